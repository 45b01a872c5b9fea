% Quicksort with append/3 and with a difference list. partition/4 replaces the library's.
% ?- quicksort([27, 74, 17, 33, 94, 18, 46, 83, 65, 2, 33], Sorted).
% ?- quicksort([3, 1, 2, 1], Sorted, Tail).
% ?- quicksort([2, one], Sorted).
% ?- partition([1, 5, 3], 3, Low, High), include(integer, [a, 1], Integers).

quicksort([], []).
quicksort([Pivot|Xs], Sorted) :-
    partition(Xs, Pivot, Low, High),
    quicksort(Low, Front),
    quicksort(High, Back),
    append(Front, [Pivot|Back], Sorted).

quicksort([], Tail, Tail).
quicksort([Pivot|Xs], Sorted, Tail) :-
    partition(Xs, Pivot, Low, High),
    quicksort(Low, Sorted, [Pivot|Back]),
    quicksort(High, Back, Tail).

partition([], _, [], []).
partition([X|Xs], Pivot, [X|Low], High) :- X =< Pivot, partition(Xs, Pivot, Low, High).
partition([X|Xs], Pivot, Low, [X|High]) :- X > Pivot, partition(Xs, Pivot, Low, High).
