% Bisimulation: can two processes match each other move for move?
%
% The third argument is the evidence: for each move of either side, why the
% processes are still bisimilar after it. For endless processes it is circular.
%
% ?- bisimilar(clock,pendulum,Why).
%    Why = both([tick-Why],[tick-Why])
% ?- bisimilar(cafe,kiosk,Why).
%    false.
% ?- bisimilar(cafe,cafe,_).
%    true              % productive

:- coinductive bisimilar/3, matched/3.

bisimilar(P, Q, both(Forth,Back)) :-
    moves(P, Ps),
    moves(Q, Qs),
    matched(Ps, Qs, Forth),
    matched(Qs, Ps, Back).

matched([], _, []).
matched([Action-P|Ps], Qs, [Action-Why|Whys]) :-
    member(Action-Q, Qs),
    bisimilar(P, Q, Why),
    matched(Ps, Qs, Whys).

% One state against two.
moves(clock, [tick-clock]).
moves(pendulum, [tick-swung]).
moves(swung, [tick-pendulum]).

% The same traces, but the kiosk chooses your drink when it takes your coin.
moves(cafe, [coin-choosing]).
moves(choosing, [tea-cafe, coffee-cafe]).
moves(kiosk, [coin-tea_only, coin-coffee_only]).
moves(tea_only, [tea-kiosk]).
moves(coffee_only, [coffee-kiosk]).
