% The sieve of Eratosthenes in the database.
:- dynamic open_number/1.
result(N) :- forall(between(2, 500, I), assertz(open_number(I))), sift(0, N).
sift(A, N) :- retract(open_number(P)), !, Start is P * P, strike(Start, P), B is A + 1, sift(B, N).
sift(N, N).
strike(I, _) :- I > 500, !.
strike(I, P) :- ( retract(open_number(I)) -> true ; true ), J is I + P, strike(J, P).
