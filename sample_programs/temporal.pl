% Linear temporal logic on infinite words, by flexible coinduction.
%
% "always" may go round a loop, and "until" may not: it must come to its end.
% One coclause says so, within one predicate.
%
% ?- word(_W), sat(_W, always(eventually(green))).
%    true
% ?- word(_W), sat(_W, eventually(always(green))).
%    false.
% ?- word(_W), sat(_W, until(not(green),amber)).
%    true
% ?- word(_W), sat(_W, always(eventually(off))).
%    false.

:- flexible sat/2.
:- coinductive lights/1.

sat(_, true).
sat([Letter|_], Letter) :- atom(Letter).
sat([Letter|_], not(Other)) :- Letter \== Other.
sat(W, and(F,G)) :- sat(W, F), sat(W, G).
sat([_|W], next(F)) :- sat(W, F).
sat(W, always(F)) :- sat(W, F), sat(W, next(always(F))).
sat(W, eventually(G)) :- sat(W, until(true,G)).
% once/1 asks that G really hold. Without it, the coclause could stand in for an "always" in G.
sat(W, until(_,G)) :- once(sat(W, G)).
sat(W, until(F,G)) :- sat(W, F), sat(W, next(until(F,G))).

co(sat(_, always(_))).

word([off|W]) :- lights(W).
lights([red,amber,green,amber|W]) :- lights(W).
