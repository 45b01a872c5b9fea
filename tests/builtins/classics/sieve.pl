% The sieve of Eratosthenes on assert and retract, in failure-driven loops.
% ?- primes(100, Primes).
% ?- primes(2000, _Primes), length(_Primes, Count), last(_Primes, Last).
% ?- primes(12, _), listing(prime/1).

:- dynamic candidate/1, prime/1.

primes(Limit, Primes) :-
    retractall(prime(_)),
    forall(between(2, Limit, N), assertz(candidate(N))),
    sift(Limit),
    findall(P, prime(P), Primes).

sift(Limit) :-
    retract(candidate(P)),
    !,
    assertz(prime(P)),
    strike(P, Limit),
    sift(Limit).
sift(_).

strike(P, Limit) :-
    Most is Limit // P,
    between(P, Most, Factor),
    Multiple is P * Factor,
    retract(candidate(Multiple)),
    fail.
strike(_, _).
