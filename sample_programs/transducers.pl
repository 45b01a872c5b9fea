% Stream transducers that run forwards, backwards and in a chain.
%
% A Mealy machine turns each input into an output and a new state. A repeating
% input gives a repeating output, perhaps with another period.
%
% ?- pulse(In), transduce(parity,0,In,Out).
%    In = [1,0,0|In], Out = [1,1,1,0,0,0|Out]
% ?- pulse(Out), transduce(parity,0,In,Out).
%    Out = [1,0,0|Out], In = [1,1,0|In]
% ?- pulse(In), transduce(parity,0,In,_Mid), transduce(change,0,_Mid,Out).
%    In = [1,0,0|In], Out = In
% ?- pulse(In), transduce(delay,0,In,Out).
%    In = [1,0|Out], Out = [0|In]

pulse([1,0,0|T]) :- pulse(T).

transduce(Machine, State, [In|Ins], [Out|Outs]) :-
    step(Machine, State, In, Out, Next),
    transduce(Machine, Next, Ins, Outs).

% step(Machine, State, In, Out, Next)
step(delay, Last, In, Last, In).
step(parity, Sum, In, Out, Out) :- differ(Sum, In, Out).
step(change, Last, In, Out, In) :- differ(Last, In, Out).

differ(0, 0, 0).
differ(0, 1, 1).
differ(1, 0, 1).
differ(1, 1, 0).
