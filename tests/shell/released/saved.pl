:- op(700, xfx, to).
:- op(200, xf, 'a b').

:- coinductive zeros/1.
zeros([0|T]) :-
    zeros(T).

:- inductive mem/2.
mem(X, [X|_]).
mem(X, [_|T]) :-
    mem(X, T).

:- dynamic empty/2.

:- discontiguous edge/1.
:- multifile edge/1.
edge(a to "b\n").
edge('é λ' 'a b').
edge(- 1).
edge({x, y}).
edge(97).

greeting(A, B) :-
    A=[hello|C],
    name(C, B).

sign(X, S) :-
    (   X>0
    ->  S=plus
    ;   \+ X=0
    ->  S=minus
    ;   S=zero
    ),
    !.

:- dynamic count/1.
count(3).

:- set_prolog_flag(double_quotes, codes).
:- set_prolog_flag(occurs_check, false).
