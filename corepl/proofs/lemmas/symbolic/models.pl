% Built-ins and library predicates as plain recursions, for the inputs on which the two agree.
% '$$require'(Kind, Term) gives the proof up unless Term is sure to be of that kind.

length(List, Length) :-
    '$$require'(list, List), '$$require'('$count', Length), '$$count'(List, Count), Length = Count.

'$$count'([], 0).
'$$count'([_|Tail], Count) :- '$$count'(Tail, Rest), Count is Rest + 1.

reverse(List, Reversed) :-
    '$$require'(list, List), '$$require'('$list_or_new', Reversed), '$$reversed'(List, Result), Reversed = Result.

'$$reversed'([], []).
'$$reversed'([X|Xs], Result) :- '$$reversed'(Xs, Front), append(Front, [X], Result).

sum_list(List, Sum) :- '$$require'(list, List), '$$combine'(List, +, 0, Result), Sum = Result.
sumlist(List, Sum) :- sum_list(List, Sum).
max_list(List, Max) :- '$$extreme'(List, max, Result), Max = Result.
min_list(List, Min) :- '$$extreme'(List, min, Result), Min = Result.

'$$extreme'(List, Name, Result) :-
    '$$require'(list, List), List = [X|Xs], First is X, '$$combine'(Xs, Name, First, Result).

'$$combine'([], _, Result, Result).
'$$combine'([X|Xs], Name, Now, Result) :-
    ( Name == (+) -> Next is Now + X ; Name == max -> Next is max(Now, X) ; Next is min(Now, X) ),
    '$$combine'(Xs, Name, Next, Result).

numlist(Low, High, List) :-
    '$$require'(integer, Low), '$$require'(integer, High), Low =< High,
    '$$numbers'(Low, High, Result), List = Result.

'$$numbers'(Low, High, [Low|Rest]) :-
    ( Low >= High -> Rest = [] ; Next is Low + 1, '$$numbers'(Next, High, Rest) ).

between(Low, High, X) :-
    '$$require'(integer, Low), '$$require'(integer, High), '$$require'('$integer_or_new', X),
    Low =< High, '$$upwards'(Low, High, Each), X = Each.

'$$upwards'(Low, _, Low).
'$$upwards'(Low, High, X) :- Low < High, Next is Low + 1, '$$upwards'(Next, High, X).

nth0(Index, List, X) :- '$$new'(Index), !, '$$require'(list, List), '$$places'(List, 0, I, Y), X-Index = Y-I.
nth0(Index, List, X) :-
    '$$require'(integer, Index), '$$require'('$count', Index), '$$require'('$known', List),
    '$$at'(Index, List, Found), X = Found.
nth1(Index, List, X) :- '$$new'(Index), !, '$$require'(list, List), '$$places'(List, 1, I, Y), X-Index = Y-I.
nth1(Index, List, X) :- '$$require'(integer, Index), Skip is Index - 1, nth0(Skip, List, X).

'$$at'(Skip, [Head|Tail], X) :- ( Skip =< 0 -> X = Head ; Next is Skip - 1, '$$at'(Next, Tail, X) ).

'$$places'([X|_], Index, Index, X).
'$$places'([_|Tail], Here, Index, X) :- Next is Here + 1, '$$places'(Tail, Next, Index, X).

aggregate_all(Kind, Goal, Result) :-
    (   '$$new'(Kind) -> '$$give_up'
    ;   Kind = count -> findall(x, Goal, Xs), length(Xs, Count), Result = Count
    ;   Kind = sum(X) -> findall(X, Goal, Xs), sum_list(Xs, Result)
    ;   Kind = max(X) -> findall(X, Goal, Xs), max_list(Xs, Result)
    ;   Kind = min(X) -> findall(X, Goal, Xs), min_list(Xs, Result)
    ;   Kind = bag(X) -> findall(X, Goal, Xs), Result = Xs
    ;   Kind = set(X) -> findall(X, Goal, Xs), sort(Xs, Result)
    ;   '$$give_up'
    ).

bagof(X, Quantified, Bag) :-
    '$$require'('$list_or_new', Bag), '$$unquantified'(X, Quantified, Goal),
    findall(X, Goal, Xs), Xs = [_|_], Bag = Xs.
setof(X, Quantified, Set) :- '$$require'('$list_or_new', Set), bagof(X, Quantified, Xs), sort(Xs, Set).

memberchk(X, List) :- '$$require'(list, List), member(X, List), !.

'$counted'(Count, List) :-
    must_be(nonneg, Count),
    ( '$$new'(List) -> '$$give_up' ; List = [] -> true ; List = [_|_] -> true ; '$$give_up' ).

drop(Count, List, Rest) :- '$counted'(Count, List), '$$after'(Count, List, Found), Rest = Found.

'$$after'(Count, List, Rest) :-
    (   Count =< 0 -> Rest = List
    ;   '$counted'(Count, List), List = [_|Tail], Next is Count - 1, '$$after'(Next, Tail, Rest)
    ).

flatten(Nested, Flat) :- '$$flat'(Nested, [], Result), Flat = Result.

'$$flat'(Term, Rest, Flat) :-
    (   Term == [] -> Flat = Rest
    ;   Term = [Head|Tail] -> '$$flat'(Tail, Rest, Back), '$$flat'(Head, Back, Flat)
    ;   Flat = [Term|Rest]
    ).

clumped(List, Counts) :- '$$require'(list, List), '$$require'('$list_or_new', Counts), '$$runs'(List, Runs), Counts = Runs.

'$$runs'([], []).
'$$runs'([X|Xs], Runs) :-
    '$$runs'(Xs, Later),
    ( Later = [Y-N|Rest], X == Y -> M is N + 1, Runs = [X-M|Rest] ; Runs = [X-1|Later] ).

list_to_set(List, Set) :- '$$require'(list, List), '$$firsts'(List, Result), Set = Result.

'$$firsts'([], []).
'$$firsts'([X|Xs], [X|Others]) :- '$$firsts'(Xs, Rest), exclude(==(X), Rest, Others).

msort(List, Sorted) :- '$$sort'(whole, @=<, List, Sorted).
sort(List, Sorted) :- '$$sort'(whole, @<, List, Sorted).
keysort(List, Sorted) :- '$$sort'(key, @=<, List, Sorted).
sort(Place, Order, List, Sorted) :-
    ( Place == 0 -> By = whole ; Place == 1 -> By = key ; Place == 2 -> By = value ; '$$give_up' ),
    ( ( Order == (@<) ; Order == (@=<) ; Order == (@>) ; Order == (@>=) ) -> true ; '$$give_up' ),
    '$$sort'(By, Order, List, Sorted).

'$$sort'(By, Order, List, Sorted) :- '$$require'(list, List), '$$sorted'(List, By, Order, Result), Sorted = Result.

'$$sorted'([], _, _, []).
'$$sorted'([X|Xs], By, Order, Sorted) :-
    '$$key'(By, X, _), '$$sorted'(Xs, By, Order, Rest), '$$insert'(Rest, X, By, Order, Sorted).

'$$insert'([], X, _, _, [X]).
'$$insert'([Y|Ys], X, By, Order, Sorted) :-
    '$$key'(By, X, A), '$$key'(By, Y, B),
    (   call(Order, A, B) -> Sorted = [X,Y|Ys]
    ;   A == B -> Sorted = [X|Ys]
    ;   Sorted = [Y|Rest], '$$insert'(Ys, X, By, Order, Rest)
    ).

'$$key'(whole, X, X) :- !.
'$$key'(By, X, Key) :- ( X = K-V -> ( By == key -> Key = K ; Key = V ) ; '$$give_up' ).

list_to_ord_set(List, Set) :- sort(List, Set).
ord_memberchk(X, Set) :- '$$require'('$known', X), '$$require'(list, Set), member(Y, Set), X == Y, !.
ord_union(A, B, Set) :- '$$require'(list, A), append(A, B, Both), sort(Both, Set).
ord_subtract(A, B, Set) :- '$$two_sets'(A, B, Sorted), subtract(Sorted, B, Rest), Set = Rest.
ord_intersection(A, B, Set) :- '$$two_sets'(A, B, Sorted), intersection(Sorted, B, Both), Set = Both.
ord_add_element(A, X, Set) :- ord_union(A, [X], Set).
ord_del_element(A, X, Set) :- ord_subtract(A, [X], Set).

'$$two_sets'(A, B, Sorted) :- '$$require'('$known', A-B), '$$require'(list, B), sort(A, Sorted).

succ(Before, After) :-
    '$$require'('$count', Before), '$$require'('$count', After),
    ( '$$new'(Before) -> After > 0, Before is After - 1 ; After is Before + 1 ).

plus(X, Y, Sum) :- '$$new'(X), !, '$$require'(integer, Y), '$$require'(integer, Sum), X is Sum - Y.
plus(X, Y, Sum) :- '$$new'(Y), !, '$$require'(integer, X), '$$require'(integer, Sum), Y is Sum - X.
plus(X, Y, Sum) :-
    '$$require'(integer, X), '$$require'(integer, Y), '$$require'('$integer_or_new', Sum), Sum is X + Y.

divmod(X, Y, Quotient, Remainder) :-
    '$$require'(integer, X), '$$require'(integer, Y), Quotient is X div Y, Remainder is X mod Y.

is_list(X) :- '$$require'(list, X).

must_be(Kind, X) :-
    (   Kind == nonneg -> '$$require'(integer, X), '$$require'('$count', X)
    ;   '$$require'(Kind, X)
    ).

X \= Y :- \+ X = Y.
dif(X, Y) :- X \== Y.

% What findall/3 collects.
'$$each'(Goal, Template, Result) :- call(Goal), Result = Template.
