% Goals that differ in their spelling only. Each fact says what the prover must find:
% stream/1 a lemma and one solution, streams/1 a lemma and several, stalls/1 a weak lemma,
% broken/1 no lemma, holds/1 a lemma for a check, and unheld/1 none.
:- discontiguous stream/1, streams/1, stalls/1, broken/1, holds/1, unheld/1, eq/1.

% Declarations and hooks of other predicates.
:- dynamic seen/1.
:- table path/2.
:- coinductive zeros/1.
seen(0).
path(a, b).
zeros([0|T]) :- zeros(T).
coinductive_success_hook(zeros(_)).

% Steps.
count(N, [N|T]) :- M is N + 1, count(M, T).
by_succ(N, [N|T]) :- succ(N, M), by_succ(M, T).
by_plus(N, [N|T]) :- plus(1, N, M), by_plus(M, T).
by_minus(N, [N|T]) :- plus(M, 1, N), by_minus(M, T).
by_minus_too(N, [N|T]) :- plus(-1, M, N), by_minus_too(M, T).
by_library(N, [N|T]) :- system:succ(N, M), user:by_library(M, T).
by_closure(G, N, [N|T]) :- call(G, N, M), H = by_closure(G), call(H, M, T).
built(N, [X|T]) :- G = ( N > 5 -> X = a | X = b ), G, S = once(succ(N, M)), S, built(M, T).
ignoring(N, [N|T]) :- ignore(N > 5), not(N < 0), M is N + 1, ignoring(M, T).
falling(N, [N|T]) :- succ(M, N), falling(M, T).
stream(count(0, _)). stream(count(1000000, _)). stream(by_succ(0, _)). stream(by_succ(1000000, _)).
stream(by_succ(10000000000000000000000000000000000000000000, _)).
stream(by_plus(-1000000, _)). stream(by_minus(0, _)). stream(by_minus_too(0, _)). stream(by_library(0, _)).
stream(by_closure(succ, 0, _)). stream(by_closure(plus(2), 0, _)). stream(built(0, _)). stream(ignoring(0, _)).
stream(count(10**6, _)).
broken(by_succ(-1, _)). broken(by_succ(10**6, _)). broken(falling(1000000, _)). broken(by_minus(a, _)).

% Base clauses that are never reached.
guarded(N, []) :- N < 0.
guarded(N, [N|T]) :- N >= 0, M is N + 1, guarded(M, T).
open_end(N, _) :- N < 0.
open_end(N, [N|T]) :- M is N + 1, open_end(M, T).
stopped(stop, []).
stopped(N, [N|T]) :- M is N + 1, stopped(M, T).
last_base(N, [N|T]) :- N >= 0, M is N + 1, last_base(M, T).
last_base(N, []) :- N < 0.
above(N, []) :- N < 1000000, !.
above(N, [N|T]) :- M is N + 1, above(M, T).
below(N, []) :- N > 1000000, !.
below(N, [N|T]) :- M is N + 1, below(M, T).
high(N, []) :- N < 10 ** 6.
high(N, [N|T]) :- M is N + 1, high(M, T).
rows(N, [R|Rs]) :- guarded(N, R), M is N + 1, rows(M, Rs).
stream(guarded(0, _)). stream(guarded(1000000, _)). stream(open_end(0, _)). stream(stopped(0, _)).
stream(last_base(0, _)). stream(above(1000000, _)). stream(high(1000000, _)). stream(rows(0, _)).
broken(guarded(-1, _)). broken(open_end(-1, _)). broken(stopped(stop, _)). broken(above(999999, _)).
broken(below(0, _)). broken(high(999999, _)).

% Conditions.
barred(N, [X|T]) :- ( N > 5 -> X = a | X = b ), M is N + 1, barred(M, T).
big(N) :- N > 5.
soft(N, [X|T]) :- ( big(N) *-> X = a ; X = b ), M is N + 1, soft(M, T).
softer(N, [X|T]) :- ( member(X, [a,b]) *-> true ; X = c ), M is N + 1, softer(M, T).
retried(N, [X|T]) :- ( ( X = 0 ; X = 1 ) *-> X > 0 ; X = c ), M is N + 1, retried(M, T).
no_else(N, [N|T]) :- ( big(N) *-> N < 1000000 ; true ), M is N + 1, no_else(M, T).
second(N, [X|T]) :- ( ( K = 1 ; K = 0 ) *-> X is 1 // K, N < 1000000 ; X = 0 ), M is N + 1, second(M, T).
inner_cut(N, [X|T]) :- ( ( !, big(N) ) *-> X = a ; X = b ), M is N + 1, inner_cut(M, T).
soft_step(N, [N|T]) :- ( succ(N, M) *-> soft_step(M, T) ; T = [] ).
soft_rest(N, [N|T]) :- M is N + 1, ( soft_rest(M, T) *-> true ; T = [] ).
evens(N, S) :- ( N mod 2 =:= 0 -> S = [N|T] ; S = T ), M is N + 1, evens(M, T).
stream(barred(0, _)). stream(soft(0, _)). stream(inner_cut(0, _)). stream(soft_step(0, _)). stream(evens(0, _)).
streams(softer(0, _)). stream(retried(0, _)).
broken(no_else(0, _)). broken(second(0, _)). broken(soft_rest(0, _)).

% Appending to an open end.
app(A, B, C) :- A = [X|Xs], C = [X|Zs], app(Xs, B, Zs).
app(A, B, C) :- A = [], B = C.
twice(N, S) :- app([N,N], T, S), M is N + 1, twice(M, T).
expand([], []).
expand([X|Xs], Out) :- app([X,X], Rest, Out), Ys = Xs, expand(Ys, Rest).
words(W, [W|T]) :- expand(W, V), words(V, T).
never(N, S) :- app([], T, S), M is N + 1, never(M, T).
cut_app([], L, L) :- !.
cut_app([X|Xs], L, [X|Ys]) :- cut_app(Xs, L, Ys).
if_app(A, B, C) :- ( A = [] -> C = B ; A = [X|Xs], C = [X|Zs], if_app(Xs, B, Zs) ).
short_app(A, B, C) :- !, A = [], B = C.
short_app([X|Xs], L, [X|Ys]) :- short_app(Xs, L, Ys).
closed_app([], L, L) :- \+ L = [x].
closed_app([X|Xs], L, [X|Ys]) :- closed_app(Xs, L, Ys).
expand(_, [], []).
expand(G, [X|Xs], Out) :- call(G, [X,X], Rest, Out), expand(G, Xs, Rest).
words(G, W, [W|T]) :- expand(G, W, V), words(G, V, T).
empty([]).
cut_off :- short_app([a], T, _), !, empty(T).
cut_off :- throw(late).
closed :- closed_app([a], T, _), empty(T).
late(G, N, [N|T]) :- ( N < 1000000 -> true ; G ), M is N + 1, late(G, M, T).
stream(words(cut_app, [a], _)). stream(words(if_app, [a], _)).
broken(late(\+ cut_off, 0, _)). broken(late(closed, 0, _)).
stream(twice(0, _)). stream(words([a], _)).
stalls(never(0, _)).

% Checks.
:- coinductive safe/1, safe_too/1, based/1, ping/1, risky/1, far/1.
safe(N) :- N >= 0, next(N, M), safe(M).
safe_too(N) :- N >= 0, succ(N, M), safe_too(M).
based(N) :- N < 0.
based(N) :- N >= 0, next(N, M), based(M).
ping(N) :- \+ N < 0, pong(N).
pong(N) :- plus(N, 2, M), call(ping, M).
far(N) :- N >= 1000000, next(N, M), far(M).
risky(N) :- ( big(N) *-> N < 100000000 ; true ), next(N, M), risky(M).
next(N, M) :- M is N + 2.
holds(safe(0)). holds(safe(1000000)). holds(safe_too(0)). holds(based(0)). holds(ping(0)). holds(far(1000000)).
unheld(safe(-1)). unheld(risky(0)). unheld(far(999999)).

:- coinductive eq/1, same/1, via/1, wrapped/1, bad/1, ring/1.
eq(int).
eq(bush(A)) :- eq(A), B = bush(bush(A)), eq(B).
same(T) :- ( T = int | T = bush(A), call(same, A), user:same(bush(T)) ).
via(int).
via(bush(A)) :- via(A), deeper(A).
deeper(A) :- via(bush(bush(A))).
wrapped(int).
wrapped(T) :- wrap(A, T), wrapped(A), wrap(T, B), wrapped(B).
wrap(A, bush(A)).
bad(int).
bad(T) :- T = bush(A), bad(A), B = function(T), bad(B).
ring(T) :- T = f(T), ring(g(T)).
:- coinductive alike/2.
alike(A, B) :- related(A, B, _), alike(f(A), f(B)).
related(A, A, equal).
related(a, b, near).
holds(alike(a, a)).
holds(eq(bush(int))). holds(same(bush(int))). holds(via(bush(int))). holds(wrapped(bush(int))).
unheld(eq(bush(bool))). unheld(same(bush(bool))). unheld(via(bush(bool))). unheld(wrapped(bush(bool))).
unheld(bad(bush(int))). unheld(ring(a)).
