% Loops that check, loops that build, and loops that get no verdict.
%
% ?- once(alike(a,b)).
%    true.             % holds coinductively
% ?- once(run(a,X)).
%    X = [a,b|X].      % productive
% ?- once(picky([a|X])).
%    X = [a|X].        % unverified
% ?- once(climb(a,P,0)).
%    P = [a,b|P].      % unverified

:- coinductive live/1, alike/2, run/2, picky/1, stamps/1, climb(+, +, -).

edge(a, b).
edge(b, a).

% These two only check something, so they have nothing to compute.
live(S) :- edge(S, T), live(T).
alike(S, T) :- edge(S, U), edge(T, V), alike(U, V).

% This one builds a stream, and the check in it does no harm.
run(S, [S|Rest]) :- live(S), edge(S, T), run(T, Rest).

% A real run would come to the cut, which the loop passes by.
picky([b|_]) :- !, fail.
picky([_|T]) :- picky(T).

% Each round has a side effect.
stamps([N|T]) :- flag(stamp, N, N + 1), stamps(T).

% The template lets the loop close, though the count does not come round.
climb(S, [S|Path], Steps) :- edge(S, T), More is Steps + 1, climb(T, Path, More).
