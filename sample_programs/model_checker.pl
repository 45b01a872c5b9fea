% A model checker for CTL: does a property hold in a state of a protocol?
%
% "Always" is coinductive, and "eventually" is inductive. Each goal is decided
% once, however many paths lead to it. After false, :why shows the way to the fault.
%
% ?- always(exclusive, idle-idle).
%    true.  % holds coinductively
% ?- possibly(first_works, idle-idle).
%    true
% ?- always(possibly(first_works), idle-idle).
%    false.
% ?- never_stuck(idle-idle).
%    false.
% ?- :why
%    1  never_stuck(idle-idle)              model_checker.pl:22
%    2  never_stuck(has(pen)-idle)          model_checker.pl:22
%    3  never_stuck(has(pen)-has(ink))      model_checker.pl:22

:- coinductive never_stuck/1, always/2.
:- inductive possibly/2, eventually/2.

never_stuck(S) :- can_move(S), forall(move(S, T), never_stuck(T)).

% A property is a predicate on states, so these nest.
always(P, S) :- once(call(P, S)), forall(move(S, T), always(P, T)).

possibly(P, S) :- call(P, S).
possibly(P, S) :- move(S, T), possibly(P, T).

eventually(P, S) :- call(P, S).
eventually(P, S) :- can_move(S), forall(move(S, T), eventually(P, T)).

exclusive(S) :- S \== working-working.
first_works(working-_).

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
