% A model checker for CTL: does a property hold in a state of a protocol?
%
% "Always" is coinductive, and "eventually" is inductive. Each goal is decided
% once, however many paths lead to it. After false, :why shows the way to the fault.
%
% ?- holds(idle-idle, always(not(and(first(working),second(working))))).
%    true
% ?- holds(idle-idle, possibly(first(working))).
%    true
% ?- never_stuck(idle-idle).
%    false.
% ?- :why
%    1  never_stuck(idle-idle)

:- coinductive never_stuck/1, always/2.
:- inductive possibly/2, eventually/2.

never_stuck(S) :- can_move(S), forall(move(S, T), never_stuck(T)).

holds(P-_, first(P)).
holds(_-Q, second(Q)).
holds(S, not(F)) :- \+ holds(S, F).
holds(S, and(F,G)) :- holds(S, F), holds(S, G).
holds(S, always(F)) :- always(S, F).
holds(S, possibly(F)) :- once(possibly(S, F)).
holds(S, eventually(F)) :- once(eventually(S, F)).

always(S, F) :- holds(S, F), forall(move(S, T), always(T, F)).

possibly(S, F) :- holds(S, F).
possibly(S, F) :- move(S, T), possibly(T, F).

eventually(S, F) :- holds(S, F).
eventually(S, F) :- can_move(S), forall(move(S, T), eventually(T, F)).

% Two clerks need both the pen and the ink, and pick them up in opposite orders.
move(P-Q, P1-Q) :- step(pen, ink, P, Q, P1).
move(P-Q, P-Q1) :- step(ink, pen, Q, P, Q1).

can_move(S) :- once(move(S, _)).

step(First, _, idle, Other, has(First)) :- leaves(Other, First).
step(First, Second, has(First), Other, working) :- leaves(Other, Second).
step(_, _, working, _, idle).

leaves(idle, _).
leaves(has(pen), ink).
leaves(has(ink), pen).
