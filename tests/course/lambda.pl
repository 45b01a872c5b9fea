% Call by value, with closed arguments, so that substitution captures nothing.
:- coinductive diverges/1, reduces_forever/1, coeval/2.
subst(var(X), X, V, V).
subst(var(Y), X, _, var(Y)) :- X \== Y.
subst(lam(X, B), X, _, lam(X, B)).
subst(lam(Y, B), X, V, lam(Y, B1)) :- X \== Y, subst(B, X, V, B1).
subst(app(M, N), X, V, app(M1, N1)) :- subst(M, X, V, M1), subst(N, X, V, N1).

eval(lam(X, B), lam(X, B)).
eval(app(M, N), V) :- eval(M, lam(X, B)), eval(N, A), subst(B, X, A, T), eval(T, V).
coeval(lam(X, B), lam(X, B)).
coeval(app(M, N), V) :- coeval(M, lam(X, B)), coeval(N, A), subst(B, X, A, T), coeval(T, V).
diverges(app(M, _)) :- diverges(M).
diverges(app(M, N)) :- eval(M, _), diverges(N).
diverges(app(M, N)) :- eval(M, lam(X, B)), eval(N, A), subst(B, X, A, T), diverges(T).

value(lam(_, _)).
step(app(lam(X, B), V), T) :- value(V), subst(B, X, V, T).
step(app(M, N), app(M1, N)) :- step(M, M1).
step(app(V, N), app(V, N1)) :- value(V), step(N, N1).
reduces_forever(T) :- step(T, U), reduces_forever(U).
reductions(T, [T|Ts]) :- step(T, U), reductions(U, Ts).

term(id, lam(x, var(x))).
term(omega, app(D, D)) :- D = lam(x, app(var(x), var(x))).
term(omega3, app(D, D)) :- D = lam(x, app(app(var(x), var(x)), var(x))).
term(discard, app(lam(y, I), O)) :- term(id, I), term(omega, O).
