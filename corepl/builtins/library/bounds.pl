% Goals that run under a limit, or with something to do afterwards.

%! setup_call_cleanup/3 call_cleanup/2
setup_call_cleanup(Setup, Goal, Cleanup) :- once(Setup), call_cleanup(Goal, Cleanup).

call_cleanup(Goal, Cleanup) :- must_be(callable, Cleanup), '$call_cleanup'(Goal, Cleanup).

%! call_with_time_limit/2
call_with_time_limit(Seconds, Goal) :- '$time_alarm'(Seconds), once(Goal), '$alarm_off'.

%! call_with_inference_limit/3 $counted/4
call_with_inference_limit(Goal, Limit, Result) :-
    '$alarm_ball'(Ball),
    catch('$counted'(Goal, Limit, Ball, Found), Ball, Found = inference_limit_exceeded),
    Result = Found.

'$counted'(Goal, Limit, Ball, Result) :-
    '$inference_alarm'(Limit, Ball),
    '$choices'(Before),
    '$each'(Goal),
    '$choices'(After),
    '$alarm_off',
    ( After > Before -> Result = true ; Result = ! ).
