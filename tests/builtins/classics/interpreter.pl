% Meta-interpreters: the plain one, and one that returns the proof.
% ?- solve(ancestor(ann, Who)).
% ?- solve(join(Front, Back, [1, 2])).
% ?- explain(ancestor(ann, cy), Proof).
% ?- solve(size([a, b, c], N)).

:- op(700, xfx, because).
:- dynamic parent/2, ancestor/2, join/3, size/2.

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(Goal) :- predicate_property(Goal, built_in), !, call(Goal).
solve(Goal) :- clause(Goal, Body), solve(Body).

explain(true, true).
explain((A, B), (First, Second)) :- explain(A, First), explain(B, Second).
explain(Goal, Goal because Proof) :- Goal \= true, Goal \= (_, _), clause(Goal, Body), explain(Body, Proof).

parent(ann, bo).
parent(bo, cy).
parent(bo, di).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

size([], 0).
size([_|Xs], N) :- size(Xs, M), N is M + 1.
