% Collecting, counting and choosing among the solutions of a goal.
% '$each'/1 is call/1 with a staged search of its own, so that each solution is counted once.

%! $as_set/2
% Tells findall/3 that a second proof of one solution cannot matter, so tables need not look for one.
% That holds while the solutions have no variables but those of the witness, which are made one.
'$as_set'(_Witness, Goal) :- call(Goal).

%! bagof/3 setof/3 $collect/4
bagof(Template, Goal, Bag) :- '$collect'(bag, Template, Goal, Bag).
setof(Template, Goal, Set) :- '$collect'(set, Template, Goal, Set).

'$collect'(Kind, Template, Quantified, Result) :-
    '$free_variables'(Template, Quantified, Result, Goal, Free),
    ( Kind == set -> Search = '$as_set'(Free, Goal) ; Search = Goal ),
    findall(Free-Template, Search, Solutions),
    '$bags'(Kind, Solutions, Free, Result).

%! aggregate_all/3 aggregate_all/4 aggregate/3 aggregate/4 $needs_no_repeats/1
aggregate_all(Template, Goal, Result) :-
    ( nonvar(Template), '$needs_no_repeats'(Template) -> Search = '$as_set'([], Goal) ; Search = Goal ),
    findall(Template, Search, Instances),
    '$aggregate'(Template, Instances, Result).

aggregate_all(Template, Discriminator, Goal, Result) :-
    findall(Discriminator-Template, '$as_set'([], Goal), Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Instances),
    '$aggregate'(Template, Instances, Result).

aggregate(Template, Goal, Result) :-
    bagof(Template, Goal, Instances),
    '$aggregate'(Template, Instances, Result).

aggregate(Template, Discriminator, Goal, Result) :-
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Instances),
    '$aggregate'(Template, Instances, Result).

'$needs_no_repeats'(set(_)).
'$needs_no_repeats'(max(_)).
'$needs_no_repeats'(min(_)).
'$needs_no_repeats'(max(_, _)).
'$needs_no_repeats'(min(_, _)).

%! foreach/2 $prove_each/4
% Each solution of the generator instantiates a copy of the goal; the goal's other variables are shared.
foreach(Generator, Goal) :-
    term_variables(Generator, Varying),
    term_variables(Varying-Goal, All),
    append(Varying, Shared, All),
    findall(Varying, Generator, Solutions),
    '$prove_each'(Solutions, Varying, Shared, Goal).

'$prove_each'([], _, _, _).
'$prove_each'([Values|Solutions], Varying, Shared, Goal) :-
    copy_term(Varying-Shared-Goal, Values-Shared-Instance),
    call(Instance),
    '$prove_each'(Solutions, Varying, Shared, Goal).

%! limit/2
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        '$tally'(Seen),
        '$each'(Goal),
        '$tick'(Seen, N),
        ( N >= Count -> ! ; true )
    ).

%! offset/2
offset(Count, Goal) :- must_be(nonneg, Count), '$tally'(Seen), '$each'(Goal), '$tick'(Seen, N), N > Count.

%! call_nth/2
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  '$tally'(Seen), '$each'(Goal), '$tick'(Seen, Nth)
    ;   must_be(integer, Nth), Nth < 1
    ->  domain_error(not_less_than_one, Nth)
    ;   '$tally'(Seen), '$each'(Goal), '$tick'(Seen, Nth)
    ->  true
    ).

%! distinct/1 distinct/2
distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :- '$tally'(Seen), '$each'(Goal), '$unseen'(Seen, Witness).

%! findnsols/4 findnsols/5
findnsols(Size, Template, Goal, List) :- findnsols(Size, Template, Goal, List, []).

findnsols(Size, Template, Goal, List, Tail) :-
    must_be(nonneg, Size),
    copy_term(Template-Goal, Item-Search),
    '$tally'(Found),
    (   Size =:= 0
    ->  true
    ;   '$each'(Search), '$keep'(Found, Item), '$tick'(Found, N), N mod Size =:= 0
    ;   '$count'(Found, N), ( N =:= 0 -> true ; N mod Size > 0 )
    ),
    '$take'(Found, List, Tail).

%! order_by/2 $order_rows/4 $direction/2
% One stable sort for each key, the last key first.
order_by(Keys, Goal) :-
    must_be(list, Keys),
    term_variables(Goal, Variables),
    append(Keys, [Variables], Columns),
    Row =.. [row|Columns],
    findall(Row, Goal, Rows),
    '$order_rows'(Keys, 1, Rows, Ordered),
    member(Row, Ordered).

'$order_rows'([], _, Rows, Rows).
'$order_rows'([Key|Keys], Column, Rows, Ordered) :-
    ( nonvar(Key), '$direction'(Key, Order) -> true ; domain_error(order_specifier, Key) ),
    Next is Column + 1,
    '$order_rows'(Keys, Next, Rows, ByLater),
    sort(Column, Order, ByLater, Ordered).

'$direction'(asc(_), @=<).
'$direction'(desc(_), @>=).
