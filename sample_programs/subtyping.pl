% Subtyping of recursive types, with the coercion as the answer.
%
% A recursive type needs a recursive coercion, and "productive" says that the
% coercion is well defined.
%
% ?- subtype(nats,ints,C).
%    C = pair(widen,C).  % productive
% ?- subtype(ints,nats,C).
%    false.
% ?- subtype(zigzag,ints,C).
%    C = pair(widen,pair(keep,C))
% ?- subtype(int_eater,nat_eater,C).
%    C = fun(widen,C).  % productive

:- coinductive subtype/3, coercion/3.

subtype(S, T, C) :- shape(S, A), shape(T, B), coercion(A, B, C).

coercion(base(B), base(B), keep).
coercion(base(nat), base(int), widen).
coercion(pair(A,B), pair(C,D), pair(F,G)) :- subtype(A, C, F), subtype(B, D, G).
% The argument of a function goes the other way.
coercion(fun(A,B), fun(C,D), fun(F,G)) :- subtype(C, A, F), subtype(B, D, G).

shape(nat, base(nat)).
shape(int, base(int)).

% Streams: of nats, of ints, and of each in turn.
shape(nats, pair(nat,nats)).
shape(ints, pair(int,ints)).
shape(zigzag, pair(nat,zagzig)).
shape(zagzig, pair(int,zigzag)).

% Functions that take one more argument, for ever.
shape(int_eater, fun(int,int_eater)).
shape(nat_eater, fun(nat,nat_eater)).
