% A game with won, lost and drawn positions, by the well-founded semantics.
%
% Two players take turns to move a token, and whoever cannot move has lost. From the mill and
% the pond, each would sooner go round for ever than lose: win/1 is undefined there.
%
% ?- win(gate).
%    true.
% ?- win(yard).
%    false.
% ?- win(mill).
%    undefined.
% ?- findall(_P-_R, result(_P,_R), L).
%    L = [barn-won,gate-won,mill-drawn,pond-drawn,well-lost,yard-lost].

:- table win/1.

win(Place) :- move(Place, Next), tnot(win(Next)).

move(gate, yard).
move(gate, well).
move(yard, gate).
move(yard, barn).
move(barn, well).
move(mill, pond).
move(pond, mill).
move(pond, barn).

result(Place, Result) :-
    member(Place, [barn, gate, mill, pond, well, yard]),
    (   call_delays(win(Place), Delays)
    ->  ( Delays == true -> Result = won ; Result = drawn )
    ;   Result = lost
    ).
