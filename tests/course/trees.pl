% Infinite binary trees.
:- coinductive mirror/2, all_labels/2, infinite_path/1.
mirror(leaf, leaf).
mirror(node(L, X, R), node(R1, X, L1)) :- mirror(L, L1), mirror(R, R1).
all_labels(_, leaf).
all_labels(P, node(L, X, R)) :- call(P, X), all_labels(P, L), all_labels(P, R).
infinite_path(node(L, _, _)) :- infinite_path(L).
infinite_path(node(_, _, R)) :- infinite_path(R).

full(X, node(L, X, R)) :- full(X, L), full(X, R).
comb(node(leaf, a, R)) :- comb(R).
even_levels(node(L, 0, R)) :- odd_levels(L), odd_levels(R).
odd_levels(node(L, 1, R)) :- even_levels(L), even_levels(R).
numbered(N, node(L, N, R)) :- A is 2*N, B is 2*N+1, numbered(A, L), numbered(B, R).
calkin_wilf(A/B, node(L, A/B, R)) :- S is A+B, calkin_wilf(A/S, L), calkin_wilf(S/B, R).

label_at([], node(_, X, _), X).
label_at([l|P], node(L, _, _), X) :- label_at(P, L, X).
label_at([r|P], node(_, _, R), X) :- label_at(P, R, X).
level(0, node(_, X, _), [X]).
level(N, node(L, _, R), Xs) :- N > 0, M is N-1, level(M, L, A), level(M, R, B), append(A, B, Xs).
left_spine(node(L, X, _), [X|Xs]) :- left_spine(L, Xs).
positive(X) :- X > 0.
bit(0).
bit(1).
