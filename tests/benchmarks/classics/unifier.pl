% Unification and copying written in Prolog, with type tests and =../2.
result(X) :- tree(6, A), tree(6, B), label(B, 0, _), twin(B, C), same(A, C), leftmost(A, X).
tree(0, leaf(_)) :- !.
tree(N, node(L,_,R)) :- M is N - 1, tree(M, L), tree(M, R).
label(X, X, N) :- integer(X), !, N is X + 1.
label(T, A, N) :- T =.. [_|As], labels(As, A, N).
labels([], N, N).
labels([T|Ts], A, N) :- label(T, A, B), labels(Ts, B, N).
twin(T, T) :- \+ compound(T), !.
twin(T, U) :- T =.. [F|As], twins(As, Bs), U =.. [F|Bs].
twins([], []).
twins([A|As], [B|Bs]) :- twin(A, B), twins(As, Bs).
same(A, B) :- var(A), !, A = B.
same(A, B) :- atomic(A), !, A == B.
same(A, B) :- functor(A, F, N), functor(B, F, N), same(N, A, B).
same(0, _, _) :- !.
same(I, A, B) :- arg(I, A, X), arg(I, B, Y), same(X, Y), J is I - 1, same(J, A, B).
leftmost(leaf(X), X).
leftmost(node(_,_,R), X) :- leftmost(R, X).
