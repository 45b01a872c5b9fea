% CTL on a Kripke structure, with operators, and with only the greatest fixed points declared.
:- op(700, xfx, :=>).
:- op(200, fy, [ag, eg, ef, af, ~]).
:- coinductive globally_all/2, globally_some/2.
S :=> P :- atom(P), holds(S, P).
S :=> ~F :- \+ S :=> F.
S :=> ag F :- globally_all(S, F).
S :=> eg F :- globally_some(S, F).
S :=> ef F :- reach(S, T), T :=> F.
S :=> af F :- \+ globally_some(S, ~F).
globally_all(S, F) :- S :=> F, findall(T, next(S, T), Ts), all_states(Ts, F).
all_states([], _).
all_states([T|Ts], F) :- globally_all(T, F), all_states(Ts, F).
globally_some(S, F) :- S :=> F, next(S, T), globally_some(T, F).
:- table reach/2.
reach(S, S).
reach(S, U) :- reach(S, T), next(T, U).

next(idle, idle).
next(idle, trying).
next(trying, trying).
next(trying, critical).
next(critical, idle).
holds(S, S).
