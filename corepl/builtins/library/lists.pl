% Relations on lists and pairs. They are pure clauses where they can be, so that a proof which reads a
% stream through them can be replayed. '$finite', '$ahead', '$splits', '$index', '$counted' and '$room' are
% guides (see cycle_guards.py): the clauses are true without them, and they only check an argument or stop an
% endless walk.
% Helpers look one cell ahead, so that the last element leaves no choice point.

%! member/2 $member/3
member(X, [Head|Tail]) :- '$member'(Tail, Head, X).

'$member'(_, X, X).
'$member'([Head|Tail], _, X) :- '$ahead'(X, [Head|Tail]), '$member'(Tail, Head, X).

%! append/3
append([], Back, Back).
append([X|Front], Back, [X|Whole]) :- '$splits'(Front, Back, Whole), append(Front, Back, Whole).

%! append/2 $append_all/2
append(Lists, Whole) :- must_be(list, Lists), '$append_all'(Lists, Whole).

'$append_all'([], []).
'$append_all'([List|Lists], Whole) :- append(List, Rest, Whole), '$append_all'(Lists, Rest).

%! prefix/2
prefix(Part, Whole) :- append(Part, _, Whole).

%! select/3 $select/4
select(X, [Head|Tail], Rest) :- '$select'(Tail, Head, X, Rest).

'$select'(Rest, X, X, Rest).
'$select'([Next|Tail], Head, X, [Head|Rest]) :- '$ahead'(X, [Next|Tail]), '$select'(Tail, Next, X, Rest).

%! select/4
select(X, [X|Tail], Y, [Y|Tail]).
select(X, [Head|Xs], Y, [Head|Ys]) :- '$ahead'(X, Xs), '$ahead'(Y, Ys), select(X, Xs, Y, Ys).

%! selectchk/3
selectchk(X, List, Rest) :- select(X, List, Others), !, Rest = Others.

%! nextto/3
nextto(X, Y, List) :- append(_, [X, Y|_], List).

%! nth0/3 nth1/3 $nth/4 $element/3 $position/5
nth0(Index, List, X) :- '$nth'(Index, 0, List, X).
nth1(Index, List, X) :- '$nth'(Index, 1, List, X).

'$nth'(Index, Base, List, X) :-
    integer(Index),
    !,
    Skip is Index - Base,
    Skip >= 0,
    ( Skip =< 200 -> '$element'(Skip, List, X) ; '$drop'(Skip, List, [X|_]) ).
'$nth'(Index, Base, List, X) :- '$index'(Index), List = [Head|Tail], '$position'(Tail, Head, X, Base, Index).

'$element'(0, [Head|_], X) :- !, X = Head.
'$element'(Skip, List, X) :- Skip >= 4, !, List = [_, _, _, _|Tail], Next is Skip - 4, '$element'(Next, Tail, X).
'$element'(Skip, [_|Tail], X) :- Next is Skip - 1, '$element'(Next, Tail, X).

'$position'(_, X, X, Index, Index).
'$position'([Head|Tail], _, X, Here, Index) :-
    '$ahead'(X, [Head|Tail]),
    Next is Here + 1,
    '$position'(Tail, Head, X, Next, Index).

%! nth0/4 nth1/4 $nth_rest/5 $position_rest/5
nth0(Index, List, X, Rest) :- '$nth_rest'(Index, 0, List, X, Rest).
nth1(Index, List, X, Rest) :- '$nth_rest'(Index, 1, List, X, Rest).

'$nth_rest'(Index, Base, List, X, Rest) :-
    (   var(Index)
    ->  '$position_rest'(List, X, Rest, Base, Index)
    ;   must_be(nonneg, Index),
        Skip is Index - Base,
        Skip >= 0,
        '$drop'(Skip, List, _),
        length(Front, Skip),
        append(Front, [X|Back], List),
        append(Front, Back, Rest)
    ).

'$position_rest'([X|Rest], X, Rest, Index, Index).
'$position_rest'([Head|Tail], X, [Head|Rest], Here, Index) :-
    '$ahead'(X, Tail),
    Next is Here + 1,
    '$position_rest'(Tail, X, Rest, Next, Index).

%! take/3 $front/3
take(Count, List, Prefix) :- '$counted'(Count, List), '$room'(Count), '$front'(Count, List, Prefix).

'$front'(0, _, Prefix) :- !, Prefix = [].
'$front'(Count, [X|Tail], [X|Prefix]) :- Next is Count - 1, '$front'(Next, Tail, Prefix).

%! drop/3
drop(Count, List, Rest) :- '$counted'(Count, List), '$drop'(Count, List, Rest).

%! last/2 $last/3
last([Head|Tail], X) :- '$finite'([Head|Tail]), '$last'(Tail, Head, X).

'$last'([], X, X).
'$last'([Head|Tail], _, X) :- '$last'(Tail, Head, X).

%! reverse/2 $reverse/4
% The second list is also walked, so that the search ends when only it is known.
reverse(Xs, Ys) :- '$finite'(Xs), '$finite'(Ys), '$reverse'(Xs, Ys, [], Ys).

'$reverse'([], [], Reversed, Reversed).
'$reverse'([X|Xs], [_|Bound], Done, Reversed) :- '$reverse'(Xs, Bound, [X|Done], Reversed).

%! same_length/2 $same_length/2
same_length(Xs, Ys) :- '$finite'(Xs, Ys), '$same_length'(Xs, Ys).

'$same_length'([], []).
'$same_length'([_|Xs], [_|Ys]) :- '$same_length'(Xs, Ys).

%! proper_length/2
proper_length(List, Length) :- is_list(List), length(List, Length).

%! permutation/2 $permutation/2
permutation(Xs, Ys) :-
    must_be(list_or_partial_list, Xs),
    must_be(list_or_partial_list, Ys),
    '$same_length'(Xs, Ys),
    '$permutation'(Xs, Ys).

'$permutation'([], []).
'$permutation'([X|Xs], [Y|Ys]) :- '$select'(Xs, X, Y, Rest), '$permutation'(Rest, Ys).

%! delete/3
delete(List, X, Kept) :- include(\=(X), List, Kept).

%! subtract/3 intersection/3 union/3 subset/2 $is_in/2
subtract(Set, Unwanted, Rest) :- exclude('$is_in'(Unwanted), Set, Rest).
intersection(Xs, Ys, Both) :- include('$is_in'(Ys), Xs, Both).
union(Xs, Ys, Either) :- subtract(Xs, Ys, New), append(New, Ys, Either).
subset(Part, Whole) :- maplist('$is_in'(Whole), Part), !.

'$is_in'(List, X) :- memberchk(X, List).

%! is_set/1
is_set(List) :- is_list(List), sort(List, Set), '$same_length'(List, Set).

%! max_member/2 min_member/2
max_member(Greatest, List) :- sort(0, @>=, List, [First|_]), Greatest = First.
min_member(Least, List) :- msort(List, [First|_]), Least = First.

%! max_member/3 min_member/3 $greater/4 $lesser/4
max_member(Order, Greatest, [First|Rest]) :- foldl('$greater'(Order), Rest, First, Greatest).
min_member(Order, Least, [First|Rest]) :- foldl('$lesser'(Order), Rest, First, Least).

'$greater'(Order, X, Best, Next) :- ( call(Order, X, Best) -> Next = Best ; Next = X ).
'$lesser'(Order, X, Best, Next) :- ( call(Order, Best, X) -> Next = Best ; Next = X ).

%! ord_union/4 ord_selectchk/3 ord_seteq/2
ord_union(Old, Added, Union, New) :- ord_union(Old, Added, Union), ord_subtract(Added, Old, New).
ord_selectchk(X, Set, Rest) :- ord_memberchk(X, Set), ord_del_element(Set, X, Rest).
ord_seteq(A, B) :- A == B.

%! clumped/2 $count_run/2
clumped(Items, Counts) :-
    pairs_keys(Pairs, Items),
    group_pairs_by_key(Pairs, Runs),
    maplist('$count_run', Runs, Counts).

'$count_run'(Item-Run, Item-Count) :- length(Run, Count).

%! pairs_keys_values/3 pairs_keys/2 pairs_values/2 $zip/3
pairs_keys_values(Pairs, Keys, Values) :- '$finite'(Pairs, Keys, Values), '$zip'(Pairs, Keys, Values).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

'$zip'([], [], []).
'$zip'([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- '$zip'(Pairs, Keys, Values).

%! transpose_pairs/2
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values),
    pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

%! map_list_to_pairs/3
map_list_to_pairs(Function, Values, Pairs) :-
    maplist(Function, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).

%! group_pairs_by_key/2 $groups/2 $group/4
group_pairs_by_key(Pairs, Groups) :- must_be(list, Pairs), '$groups'(Pairs, Groups).

'$groups'([], []).
'$groups'([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$group'(Pairs, Key, Values, Rest),
    '$groups'(Rest, Groups).

'$group'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Other-Value|More], Other == Key
    ->  Values = [Value|Others],
        '$group'(More, Key, Others, Rest)
    ;   Values = [],
        Rest = Pairs
    ).

%! option/2 option/3 $option/3
option(Option, Options) :- '$option'(Option, Options, Found), Option = Found.

option(Option, Options, Default) :-
    ( '$option'(Option, Options, Found) -> Option = Found ; arg(1, Option, Default) ).

'$option'(Option, Options, Found) :-
    compound_name_arity(Option, Name, Arity),
    compound_name_arity(Found, Name, Arity),
    ( memberchk(Found, Options) -> true ; Found =.. [_, Value], memberchk(Name = Value, Options) ).
