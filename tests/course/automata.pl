% In the style of the papers on co-logic programming, with SWI-Prolog's library.
:- use_module(library(coinduction)).
:- coinductive automaton/3, comember/2, same_language/2.
automaton(Q, [X|Xs], [Q|Qs]) :- trans(Q, X, R), automaton(R, Xs, Qs).
trans(s0, a, s1).
trans(s1, b, s2).
trans(s2, c, s3).
trans(s2, e, s0).
trans(s3, d, s0).
comember(X, L) :- drop(X, L, Rest), comember(X, Rest).
:- table drop/3.
drop(X, [X|T], T).
drop(X, [_|T], Rest) :- drop(X, T, Rest).

% Two deterministic automata for an even number of a.
dfa(e, yes, [a-o, b-e]).
dfa(o, no, [a-e, b-o]).
dfa(0, yes, [a-1, b-0]).
dfa(1, no, [a-2, b-1]).
dfa(2, yes, [a-3, b-2]).
dfa(3, no, [a-0, b-3]).
same_language(P, Q) :- dfa(P, Out, Ps), dfa(Q, Out, Qs), maplist(same_move, Ps, Qs).
same_move(A-P, A-Q) :- same_language(P, Q).
