% Two vending machines with the same traces, and two clocks.
:- coinductive sim/2, bisim/2.
trans(late, coin, choose).
trans(choose, tea, late).
trans(choose, coffee, late).
trans(early, coin, only_tea).
trans(early, coin, only_coffee).
trans(only_tea, tea, early).
trans(only_coffee, coffee, early).
trans(clock, tick, clock).
trans(tick, tick, tock).
trans(tock, tick, tick).

sim(P, Q) :- forall(trans(P, A, P1), ( trans(Q, A, Q1), sim(P1, Q1) )).
bisim(P, Q) :-
    forall(trans(P, A, P1), ( trans(Q, A, Q1), bisim(P1, Q1) )),
    forall(trans(Q, A, Q1), ( trans(P, A, P1), bisim(P1, Q1) )).
traces(P, [A|As]) :- trans(P, A, Q), traces(Q, As).
