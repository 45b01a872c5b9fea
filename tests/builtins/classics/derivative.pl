% Symbolic differentiation, and a simplifier that works from the leaves up.
% ?- d(x * x + 3 * x, x, D).
% ?- slope(sin(x ^ 2) / x, D), print(D), nl.
% ?- slope(log(log(x)) - exp(2 * x), D), print(D), nl.

d(X, X, 1) :- !.
d(C, _, 0) :- atomic(C), !.
d(U + V, X, DU + DV) :- d(U, X, DU), d(V, X, DV).
d(U - V, X, DU - DV) :- d(U, X, DU), d(V, X, DV).
d(U * V, X, DU * V + U * DV) :- d(U, X, DU), d(V, X, DV).
d(U / V, X, (DU * V - U * DV) / V ^ 2) :- d(U, X, DU), d(V, X, DV).
d(U ^ N, X, N * U ^ M * DU) :- integer(N), M is N - 1, d(U, X, DU).
d(sin(U), X, cos(U) * DU) :- d(U, X, DU).
d(exp(U), X, exp(U) * DU) :- d(U, X, DU).
d(log(U), X, DU / U) :- d(U, X, DU).

simplify(Term, Simple) :-
    Term =.. [Name|Parts],
    maplist(simplify, Parts, Simpler),
    Rebuilt =.. [Name|Simpler],
    ( law(Rebuilt, Simple) -> true ; Simple = Rebuilt ).

law(0 + X, X).
law(X + 0, X).
law(0 * _, 0).
law(_ * 0, 0).
law(1 * X, X).
law(X * 1, X).
law(X ^ 1, X).

slope(Function, Slope) :- d(Function, x, Raw), simplify(Raw, Slope).
