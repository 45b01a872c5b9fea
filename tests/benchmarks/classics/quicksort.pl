% Partitioning with a cut, into a difference list.
result(First-Last) :- noise(120, 7, L), sorted(L, S, []), S = [First|_], final(S, Last).
noise(0, _, []) :- !.
noise(N, S, [R|L]) :- R is (S * 75 + 74) mod 65537, M is N - 1, noise(M, R, L).
sorted([], S, S).
sorted([P|L], S, T) :- split(L, P, Low, High), sorted(Low, S, [P|M]), sorted(High, M, T).
split([], _, [], []).
split([X|L], P, [X|Low], High) :- X =< P, !, split(L, P, Low, High).
split([X|L], P, Low, [X|High]) :- split(L, P, Low, High).
final([X], X) :- !.
final([_|T], X) :- final(T, X).
