% N queens: each is placed in a row that no earlier queen attacks.
% ?- queens(6, Rows).
% ?- once(queens(8, Rows)).
% ?- queens(3, Rows).

queens(N, Rows) :- numlist(1, N, Free), place(Free, [], Rows).

place([], Rows, Rows).
place(Free, Placed, Rows) :-
    pick(Row, Free, Others),
    safe(Placed, Row, 1),
    place(Others, [Row|Placed], Rows).

pick(X, [X|Xs], Xs).
pick(X, [Y|Xs], [Y|Ys]) :- pick(X, Xs, Ys).

safe([], _, _).
safe([Other|Placed], Row, Distance) :-
    abs(Other - Row) =\= Distance,
    Next is Distance + 1,
    safe(Placed, Row, Next).
