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
    ;   '$$give_up'
    ).

memberchk(X, List) :- '$$require'(list, List), member(X, List), !.

msort(List, Sorted) :- '$$require'(list, List), '$$sorted'(List, all, Result), Sorted = Result.
sort(List, Sorted) :- '$$require'(list, List), '$$sorted'(List, distinct, Result), Sorted = Result.

'$$sorted'([], _, []).
'$$sorted'([X|Xs], Keep, Sorted) :- '$$sorted'(Xs, Keep, Rest), '$$insert'(Rest, X, Keep, Sorted).

'$$insert'([], X, _, [X]).
'$$insert'([Y|Ys], X, Keep, Sorted) :-
    (   Y @< X
    ->  Sorted = [Y|Rest], '$$insert'(Ys, X, Keep, Rest)
    ;   Keep == distinct, X == Y
    ->  Sorted = [Y|Ys]
    ;   Sorted = [X,Y|Ys]
    ).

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
