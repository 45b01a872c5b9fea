% Calling a goal on each element of a list. A circular list is refused unless another list ends the walk.

%! maplist/2 $map/2
maplist(Goal, As) :- '$finite'(As), '$map'(As, Goal).

'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).

%! maplist/3 $map/3
maplist(Goal, As, Bs) :- '$finite'(As, Bs), '$map'(As, Bs, Goal).

'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).

%! maplist/4 $map/4
maplist(Goal, As, Bs, Cs) :- '$finite'(As, Bs, Cs), '$map'(As, Bs, Cs, Goal).

'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).

%! maplist/5 $map/5
maplist(Goal, As, Bs, Cs, Ds) :- '$finite'(As, Bs, Cs, Ds), '$map'(As, Bs, Cs, Ds, Goal).

'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

%! foldl/4 $fold/4
foldl(Goal, As, Start, End) :- '$finite'(As), '$fold'(As, Goal, Start, End).

'$fold'([], _, End, End).
'$fold'([A|As], Goal, Now, End) :- call(Goal, A, Now, Next), '$fold'(As, Goal, Next, End).

%! foldl/5 $fold/5
foldl(Goal, As, Bs, Start, End) :- '$finite'(As, Bs), '$fold'(As, Bs, Goal, Start, End).

'$fold'([], [], _, End, End).
'$fold'([A|As], [B|Bs], Goal, Now, End) :- call(Goal, A, B, Now, Next), '$fold'(As, Bs, Goal, Next, End).

%! foldl/6 $fold/6
foldl(Goal, As, Bs, Cs, Start, End) :- '$finite'(As, Bs, Cs), '$fold'(As, Bs, Cs, Goal, Start, End).

'$fold'([], [], [], _, End, End).
'$fold'([A|As], [B|Bs], [C|Cs], Goal, Now, End) :-
    call(Goal, A, B, C, Now, Next),
    '$fold'(As, Bs, Cs, Goal, Next, End).

%! scanl/4 $scan_step/5
scanl(Goal, As, Start, [Start|Values]) :- foldl('$scan_step'(Goal), As, Values, Start, _).

'$scan_step'(Goal, A, Next, Now, Next) :- call(Goal, A, Now, Next).

%! partition/4 include/3 exclude/3 $partition/4
partition(Goal, List, Passed, Failed) :- '$finite'(List), '$partition'(List, Goal, Passed, Failed).
include(Goal, List, Passed) :- partition(Goal, List, Passed, _).
exclude(Goal, List, Failed) :- partition(Goal, List, _, Failed).

'$partition'([], _, [], []).
'$partition'([X|Xs], Goal, Passed, Failed) :-
    (   call(Goal, X)
    ->  Passed = [X|More], '$partition'(Xs, Goal, More, Failed)
    ;   Failed = [X|More], '$partition'(Xs, Goal, Passed, More)
    ).

%! partition/5 $place/4 $pile/4
partition(Goal, List, Less, Equal, Greater) :-
    foldl('$place'(Goal), List, piles(Less, Equal, Greater), piles([], [], [])).

'$place'(Goal, X, Before, After) :-
    call(Goal, X, Order),
    must_be(oneof([<, =, >]), Order),
    '$pile'(Order, X, Before, After).

'$pile'(<, X, piles([X|Less], Equal, Greater), piles(Less, Equal, Greater)).
'$pile'(=, X, piles(Less, [X|Equal], Greater), piles(Less, Equal, Greater)).
'$pile'(>, X, piles(Less, Equal, [X|Greater]), piles(Less, Equal, Greater)).

%! convlist/3 $convert/4
convlist(Goal, List, Results) :- foldl('$convert'(Goal), List, Results, []).

'$convert'(Goal, X, Results, Rest) :- ( call(Goal, X, Y) -> Results = [Y|Rest] ; Results = Rest ).

%! predsort/3 $sort_first/5 $merge/4 $merge_on/7
% A merge sort. Of two elements that compare as =, the later one is dropped.
predsort(Compare, List, Sorted) :-
    length(List, Length),
    ( Length =:= 0 -> Result = [] ; '$sort_first'(Length, Compare, List, _, Result) ),
    !,
    Sorted = Result.

'$sort_first'(1, _, [X|Rest], Rest, [X]) :- !.
'$sort_first'(Count, Compare, List, Rest, Sorted) :-
    Half is Count // 2,
    Others is Count - Half,
    '$sort_first'(Half, Compare, List, Middle, Left),
    '$sort_first'(Others, Compare, Middle, Rest, Right),
    '$merge'(Left, Right, Compare, Sorted).

'$merge'([], Ys, _, Ys) :- !.
'$merge'(Xs, [], _, Xs) :- !.
'$merge'([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y),
    '$merge_on'(Order, X, Xs, Y, Ys, Compare, Merged).

'$merge_on'(<, X, Xs, Y, Ys, Compare, [X|Merged]) :- '$merge'(Xs, [Y|Ys], Compare, Merged).
'$merge_on'(=, X, Xs, _, Ys, Compare, [X|Merged]) :- '$merge'(Xs, Ys, Compare, Merged).
'$merge_on'(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :- '$merge'([X|Xs], Ys, Compare, Merged).

%! gen_assoc/3
gen_assoc(Key, Assoc, Value) :- assoc_to_list(Assoc, Pairs), member(Key-Value, Pairs).

%! map_assoc/2 map_assoc/3
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).

map_assoc(Goal, Assoc, Mapped) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys_values(Pairs, Keys, Values),
    maplist(Goal, Values, Results),
    pairs_keys_values(MappedPairs, Keys, Results),
    list_to_assoc(MappedPairs, Mapped).

%! concurrent_maplist/2 concurrent_maplist/3 concurrent_maplist/4 $once/2 $once/3 $once/4
% There is one thread. As with more, each call gives only its first solution.
concurrent_maplist(Goal, As) :- maplist('$once'(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist('$once'(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist('$once'(Goal), As, Bs, Cs).

'$once'(Goal, A) :- call(Goal, A), !.
'$once'(Goal, A, B) :- call(Goal, A, B), !.
'$once'(Goal, A, B, C) :- call(Goal, A, B, C), !.

%! concurrent_forall/2
concurrent_forall(Condition, Action) :- forall(Condition, Action).
