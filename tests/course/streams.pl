% Streams as infinite lists.
:- coinductive same/2, below/2.
same([X|Xs], [X|Ys]) :- same(Xs, Ys).
below([X|Xs], [Y|Ys]) :- X =< Y, below(Xs, Ys).

const(X, [X|S]) :- const(X, S).
nats(S) :- from(0, S).
from(N, [N|S]) :- N1 is N+1, from(N1, S).
iterate(F, X, [X|S]) :- call(F, X, Y), iterate(F, Y, S).
cycle(L, S) :- cycle(L, L, S).
cycle([], L, S) :- cycle(L, L, S).
cycle([X|Xs], L, [X|S]) :- cycle(Xs, L, S).

smap(F, [X|Xs], [Y|Ys]) :- call(F, X, Y), smap(F, Xs, Ys).
zip_with(F, [X|Xs], [Y|Ys], [Z|Zs]) :- call(F, X, Y, Z), zip_with(F, Xs, Ys, Zs).
interleave([X|Xs], [Y|Ys], [X,Y|Zs]) :- interleave(Xs, Ys, Zs).
sfilter(P, [X|Xs], Out) :- ( call(P, X) -> Out = [X|Ys] ; Out = Ys ), sfilter(P, Xs, Ys).
sums(S, T) :- sums(0, S, T).
sums(Acc, [X|Xs], [Y|Ys]) :- Y is Acc+X, sums(Y, Xs, Ys).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X < Y, merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, merge([X|Xs], Ys, Zs).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X =:= Y, merge(Xs, Ys, Zs).
take_while(P, [X|Xs], [X|Ys]) :- call(P, X), !, take_while(P, Xs, Ys).
take_while(_, _, []).

times(K, X, Y) :- Y is K*X.
square(X, Y) :- Y is X*X.
odd(X) :- X mod 2 =:= 1.
flip(0, 1).
flip(1, 0).

hamming([1|H]) :-
    smap(times(2), [1|H], A), smap(times(3), [1|H], B), smap(times(5), [1|H], C),
    merge(A, B, AB), merge(AB, C, H).
morse([0|T]) :- T = [1|R], smap(flip, T, F), interleave(T, F, R).
sieve([P|Xs], [P|Ps]) :- sfilter(not_multiple(P), Xs, Ys), sieve(Ys, Ps).
not_multiple(P, X) :- X mod P =\= 0.
