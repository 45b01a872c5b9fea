% A meta-interpreter with its program in a table.
result(X) :- solve(perm([1,2,3,4,5], [5,4,3,X,1])).
solve(true) :- !.
solve((A,B)) :- !, solve(A), solve(B).
solve(A = B) :- !, A = B.
solve(Goal) :- given(Goal, Body), solve(Body).
given(perm([],[]), true).
given(perm(L,Q), (pick(X,L,R), perm(R,P), Q = [X|P])).
given(pick(X,[X|T],T), true).
given(pick(X,[H|T],[H|R]), pick(X,T,R)).
