% TWO + TWO = FOUR, by generate and test.
result(N) :- findall(T, sum(T), Ts), length(Ts, N).
sum([T,W,O]) :-
    digit(O), R is 2 * O mod 10, R =\= O, C is 2 * O // 10,
    digit(W), apart(W, [O,R]), U is (2 * W + C) mod 10, apart(U, [W,O,R]), D is (2 * W + C) // 10,
    digit(T), apart(T, [U,W,O,R]), 2 * T + D =:= 10 + O, apart(1, [T,U,W,O,R]).
digit(0). digit(1). digit(2). digit(3). digit(4). digit(5). digit(6). digit(7). digit(8). digit(9).
apart(_, []).
apart(X, [Y|Ys]) :- X =\= Y, apart(X, Ys).
