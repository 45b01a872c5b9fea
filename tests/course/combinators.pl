% Divergence with de Bruijn indices and closures, in SKI, and in a while language.
:- coinductive div/2, loops/1, forever/2.
ev(Env, v(N), V) :- nth0(N, Env, V).
ev(Env, l(B), clo(B, Env)).
ev(Env, a(F, X), V) :- ev(Env, F, clo(B, E)), ev(Env, X, A), ev([A|E], B, V).
div(Env, a(F, _)) :- div(Env, F).
div(Env, a(F, X)) :- ev(Env, F, _), div(Env, X).
div(Env, a(F, X)) :- ev(Env, F, clo(B, E)), ev(Env, X, A), div([A|E], B).

red(i*X, X) :- !.
red(k*X*_, X) :- !.
red(s*X*Y*Z, X*Z*(Y*Z)) :- !.
red(X*Y, Z*Y) :- red(X, Z), !.
red(X*Y, X*Z) :- red(Y, Z).
loops(T) :- red(T, U), loops(U).

exec(inc, N, M) :- M is N + 1.
exec(dec, N, M) :- M is N - 1.
exec((P ; Q), N, M) :- exec(P, N, K), exec(Q, K, M).
test(positive, N) :- N > 0.
forever(while(C, P), N) :- test(C, N), exec(P, N, M), forever(while(C, P), M).
