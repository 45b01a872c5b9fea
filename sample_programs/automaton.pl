% An omega-automaton, and a run that breaks a liveness property.
%
% A client asks for a lock. Is every request granted in the end? A run is a
% circular list of events, so a counterexample is an answer like any other.
%
% ?- run(idle,W).
%    W = [request,grant,release|W]  % productive
% ?- starves(W).
%    W = [request|_A], _A = [retry|_A]
% ?- again_and_again(grant,$W).
%    false.
% ?- run(idle,W), again_and_again(retry,W), again_and_again(grant,W).
%    W = [request,retry,grant,release|W]

:- coinductive run/2, again_and_again/2, never/2.
:- inductive after/3.

move(idle, request, waiting).
move(waiting, grant, busy).
move(waiting, retry, waiting).
move(busy, release, idle).

run(State, [Event|Events]) :- move(State, Event, Next), run(Next, Events).

% "Eventually" is inductive: going round the cycle without finding it is failure.
after(Event, [Event|Rest], Rest).
after(Event, [_|Events], Rest) :- after(Event, Events, Rest).

% "Always" is coinductive: going round the cycle is success.
never(Event, [Other|Events]) :- Other \= Event, never(Event, Events).

% The Buchi condition: the event occurs infinitely often.
again_and_again(Event, [First|Events]) :-
    after(Event, [First|Events], Rest),
    again_and_again(Event, Rest).

starves(Run) :- run(idle, Run), after(request, Run, Rest), never(grant, Rest).
