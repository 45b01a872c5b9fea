% Equirecursive types, written with mu, and conatural numbers.
:- coinductive sub/2, conat/1, leq/2, add/3.
sub(_, top).
sub(nat, nat).
sub(even, even).
sub(even, nat).
sub(A*B, C*D) :- sub(A, C), sub(B, D).
sub(A->B, C->D) :- sub(C, A), sub(B, D).
sub(mu(X, B), T) :- unfold(mu(X, B), S), sub(S, T).
sub(S, mu(X, B)) :- S \= mu(_, _), unfold(mu(X, B), T), sub(S, T).

unfold(mu(X, B), T) :- replace(X, mu(X, B), B, T).
replace(X, S, X, S) :- !.
replace(X, _, mu(X, B), mu(X, B)) :- !.
replace(X, S, T, U) :- T =.. [F|As], maplist(replace(X, S), As, Bs), U =.. [F|Bs].

conat(z).
conat(s(N)) :- conat(N).
infinity(s(N)) :- infinity(N).
leq(z, _).
leq(s(M), s(N)) :- leq(M, N).
add(z, N, N).
add(s(M), N, s(K)) :- add(M, N, K).
