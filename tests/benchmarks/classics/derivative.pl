% Symbolic differentiation: large heads, each with a cut.
result(N) :- d(log(x*x+1)/(x^3-exp(2*x))*(x+4)/x, x, A), d(A, x, B), d(B, x, C), functor(C, _, N).
d(F+G, X, A+B) :- !, d(F, X, A), d(G, X, B).
d(F-G, X, A-B) :- !, d(F, X, A), d(G, X, B).
d(F*G, X, A*G+F*B) :- !, d(F, X, A), d(G, X, B).
d(F/G, X, (A*G-F*B)/G^2) :- !, d(F, X, A), d(G, X, B).
d(F^N, X, N*A*F^M) :- !, integer(N), M is N - 1, d(F, X, A).
d(exp(F), X, A*exp(F)) :- !, d(F, X, A).
d(log(F), X, A/F) :- !, d(F, X, A).
d(X, X, 1) :- !.
d(_, _, 0).
