% Sparse polynomials in two variables, ordered by compare/3.
result(N) :- power(7, [t(0-0,1),t(0-1,1),t(1-0,1)], P), length(P, N).
power(0, _, [t(0-0,1)]) :- !.
power(N, P, R) :- M is N - 1, power(M, P, Q), product(P, Q, R).
product([], _, []).
product([T|Ts], Q, R) :- scaled(Q, T, A), product(Ts, Q, B), sum(A, B, R).
scaled([], _, []).
scaled([t(I-J,C)|Ts], t(K-L,D), [t(M-N,E)|Us]) :- M is I + K, N is J + L, E is C * D, scaled(Ts, t(K-L,D), Us).
sum([], Q, Q) :- !.
sum(P, [], P) :- !.
sum([t(A,C)|P], [t(B,D)|Q], R) :- compare(Order, A, B), sum(Order, A, C, P, B, D, Q, R).
sum(<, A, C, P, B, D, Q, [t(A,C)|R]) :- sum(P, [t(B,D)|Q], R).
sum(>, A, C, P, B, D, Q, [t(B,D)|R]) :- sum([t(A,C)|P], Q, R).
sum(=, A, C, P, _, D, Q, [t(A,E)|R]) :- E is C + D, sum(P, Q, R).
