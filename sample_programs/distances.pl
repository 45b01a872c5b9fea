% Distances in a graph with cycles, in two ways.
%
% distance/3 says that a distance is one more than the least from a neighbour. Its
% coclause lets a finite proof stop at "none", so what cannot be reached is none away.
% shortest/3 is tabled, and keeps the least of the lengths of all paths.
%
% ?- distance(a,d,D).
%    D = 2
% ?- distance(b,e,D).
%    D = none
% ?- shortest(a,d,D).
%    D = 2

:- flexible distance/3.
:- table shortest(_,_,min).

distance(X, X, 0).
distance(X, Z, D) :- X \== Z, neighbours(X, Ys), nearest(Ys, Z, N), further(N, D).

co(distance(X, Z, none)) :- X \== Z.

nearest([], _, none).
nearest([Y|Ys], Z, D) :- distance(Y, Z, A), nearest(Ys, Z, B), least(A, B, D).

% A number comes before an atom in the standard order.
least(A, B, A) :- A @=< B.
least(A, B, B) :- B @< A.

% No shortest path is longer than the graph is large, which keeps the finite proofs few.
further(none, none).
further(N, D) :- integer(N), N < 5, D is N + 1.

shortest(X, X, 0).
shortest(X, Z, D) :- shortest(X, Y, N), neighbours(Y, Zs), member(Z, Zs), D is N + 1.

neighbours(a, [b,c]).
neighbours(b, [a,c]).
neighbours(c, [d]).
neighbours(d, [b]).
neighbours(e, [a]).
