% Control predicates that are built on call/N, catch/3 and the cut.

%! once/1
once(Goal) :- call(Goal), !.

%! ignore/1
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! not/1
not(Goal) :- \+ call(Goal).

%! tnot/1
tnot(Goal) :- \+ call(Goal).

%! not_exists/1
not_exists(Goal) :- \+ call(Goal).

%! forall/2
% One call/1 for both goals, so that Action is not taken apart again for each solution.
forall(Condition, Action) :- \+ call(( Condition, \+ Action )).

%! ^/2
X ^ Quantified :- '$free_variables'(X, Quantified, _, Goal, _), call(Goal).

%! apply/2
apply(Goal, Arguments) :- '$extend'(Goal, Arguments, Extended), call(Extended).

%! $/1
% Which choice points are left depends on indexing, so only a failure is held against the goal.
$(Goal) :- ( call(Goal) *-> true ; throw(error(determinism_error(Goal, det, fail, goal), _)) ).

%! assertion/1
assertion(Goal) :-
    (   \+ \+ catch(Goal, _, fail)
    ->  true
    ;   '$assertion_failed'(Goal),
        throw(error(assertion_failed(user:Goal), _))
    ).

%! time/1 $report_time/1
time(Goal) :-
    Start is cputime,
    ( call(Goal) *-> '$report_time'(Start) ; '$report_time'(Start), fail ).

'$report_time'(Start) :- format(user_error, '% ~3f seconds of CPU time~n', [cputime - Start]).

%! >>/2 >>/3 >>/4 >>/5 >>/6 >>/7 >>/8 $call_lambda/3
'>>'(Head, Body) :- '$call_lambda'(Head, Body, []).
'>>'(Head, Body, A) :- '$call_lambda'(Head, Body, [A]).
'>>'(Head, Body, A, B) :- '$call_lambda'(Head, Body, [A, B]).
'>>'(Head, Body, A, B, C) :- '$call_lambda'(Head, Body, [A, B, C]).
'>>'(Head, Body, A, B, C, D) :- '$call_lambda'(Head, Body, [A, B, C, D]).
'>>'(Head, Body, A, B, C, D, E) :- '$call_lambda'(Head, Body, [A, B, C, D, E]).
'>>'(Head, Body, A, B, C, D, E, F) :- '$call_lambda'(Head, Body, [A, B, C, D, E, F]).

'$call_lambda'(Head, Body, Arguments) :- '$lambda'(Head, Body, Arguments, Goal), call(Goal).

%! type_error/2 domain_error/2 existence_error/2 permission_error/3 instantiation_error/1
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).

%! catch_with_backtrace/3
catch_with_backtrace(Goal, Ball, Recovery) :- catch(Goal, Ball, Recovery).

%! call_with_depth_limit/3 $within/4
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    '$tally'(Deepest),
    (   '$within'(Goal, 1, Limit, Deepest),
        '$count'(Deepest, Depth),
        ( Result is max(1, Depth) ; '$restart'(Deepest), fail )
    ;   '$count'(Deepest, Depth),
        Depth > Limit,
        Result = depth_limit_exceeded
    ).

'$within'(Goal, Depth, Limit, Deepest) :- '$descend'(Goal, Depth, Limit, Deepest, Body), call(Body).

%! main/0
main :-
    ( current_predicate(main/1) -> true ; throw(error(existence_error(procedure, main/0), main/0)) ),
    current_prolog_flag(argv, Arguments),
    Goal = main(Arguments),
    call(Goal).
