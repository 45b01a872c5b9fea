% Bisimulation: can two processes match each other move for move?
%
% The third argument is the evidence: for each move of either side, why the
% processes are still bisimilar after it. For endless processes it is circular.
%
% ?- bisimilar(clock,pendulum,Why).
%    Why = both([tick-Why],[tick-Why]).  % productive
% ?- bisimilar(cafe,kiosk,Why).
%    false.
% ?- bisimilar(cafe,diner,_).
%    true              % productive

:- coinductive bisimilar/3, matched/3.

bisimilar(P, Q, both(Forth,Back)) :-
    moves(P, Ps),
    moves(Q, Qs),
    offered(Ps, Qs),
    offered(Qs, Ps),
    matched(Ps, Qs, Forth),
    matched(Qs, Ps, Back).

% Each action of the first is one of the second. This finds most differences at once.
offered([], _).
offered([Action-_|Ps], Qs) :- member(Action-_, Qs), offered(Ps, Qs).

matched([], _, []).
matched([Action-P|Ps], Qs, [Action-Why|Whys]) :-
    member(Action-Q, Qs),
    bisimilar(P, Q, Why),
    matched(Ps, Qs, Whys).

% One state against two.
moves(clock, [tick-clock]).
moves(pendulum, [tick-swung]).
moves(swung, [tick-pendulum]).

% All three have the same traces, but the kiosk picks your drink as it takes your coin.
moves(cafe, [coin-choosing]).
moves(choosing, [tea-cafe, coffee-cafe]).
moves(diner, [coin-ordering]).
moves(ordering, [coffee-diner, tea-diner]).
moves(kiosk, [coin-tea_only, coin-coffee_only]).
moves(tea_only, [tea-kiosk]).
moves(coffee_only, [coffee-kiosk]).
