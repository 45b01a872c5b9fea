% Every simple route across a grid, with negation and member/2.
result(N) :- findall(R, route(1-1, 3-3, [1-1], R), Rs), length(Rs, N).
route(To, To, Seen, Seen).
route(From, To, Seen, R) :- From \== To, next(From, P), \+ member(P, Seen), route(P, To, [P|Seen], R).
next(X-Y, U-Y) :- beside(X, U).
next(X-Y, X-V) :- beside(Y, V).
beside(A, B) :- A < 3, B is A + 1.
beside(A, B) :- A > 1, B is A - 1.
