% Streams that are equal, or nearly so, though they are made in different ways.
from(N, [N|T]) :- M is N + 1, from(M, T).
by(N, D, [N|T]) :- M is N + D, by(M, D, T).
ones([1|T]) :- ones(T).
blink([0,1|T]) :- blink(T).
toggle(B, [B|T]) :- C is 1 - B, toggle(C, T).
iterate(F, X, [X|T]) :- call(F, X, Y), iterate(F, Y, T).
peano(N, [N|T]) :- peano(s(N), T).
dice(S, [S|T]) :- R is (S * 48271) mod 2147483647, dice(R, T).
pairs(N, [N,M|T]) :- M is N + 1, K is N + 2, pairs(K, T).

map(F, [X|Xs], [Y|Ys]) :- call(F, X, Y), map(F, Xs, Ys).
add([X|Xs], [Y|Ys], [Z|Zs]) :- Z is X + Y, add(Xs, Ys, Zs).
sums(S, [X|Xs], [T|Ts]) :- T is S + X, sums(T, Xs, Ts).
steps([X,Y|Xs], [D|Ds]) :- D is Y - X, steps([Y|Xs], Ds).
zip([X|Xs], Ys, [X|Zs]) :- zip(Ys, Xs, Zs).
even([X,_|Xs], [X|Ys]) :- even(Xs, Ys).
odd([_|Xs], Ys) :- even(Xs, Ys).
unzip([X,Y|T], [X|Xs], [Y|Ys]) :- unzip(T, Xs, Ys).
twice([X|Xs], [X,X|Ys]) :- twice(Xs, Ys).
filter(P, [X|Xs], Ys) :- ( call(P, X) -> Ys = [X|Zs] ; Ys = Zs ), filter(P, Xs, Zs).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X < Y, !, merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, !, merge([X|Xs], Ys, Zs).
merge([X|Xs], [_|Ys], [X|Zs]) :- merge(Xs, Ys, Zs).

naturals([0|T]) :- ones(O), add([0|T], O, T).
successors([0|T]) :- successors(N), map(succ, N, T).
fib(A, B, [A|T]) :- C is A + B, fib(B, C, T).
fibs([0,1|T]) :- add([0,1|T], [1|T], T).
factorials(N, F, [F|T]) :- M is N + 1, G is F * M, factorials(M, G, T).
products(P, [X|Xs], [P|Ps]) :- Q is P * X, products(Q, Xs, Ps).
hamming([1|H]) :-
    map(times(2), [1|H], A), map(times(3), [1|H], B), map(times(5), [1|H], C),
    merge(A, B, AB), merge(AB, C, H).

heap(N, node(N, L, R)) :- A is 2 * N, B is A + 1, heap(A, L), heap(B, R).
mirror(node(X, L, R), node(X, A, B)) :- mirror(R, A), mirror(L, B).

same([X|Xs], [X|Ys]) :- same(Xs, Ys).
alike([X|Xs], [Y|Ys]) :- X == Y, alike(Xs, Ys).
below([X|Xs], [Y|Ys]) :- X < Y, below(Xs, Ys).
rising([X,Y|T]) :- X < Y, rising([Y|T]).

times(K, X, Y) :- Y is K * X.
square(X, Y) :- Y is X * X.
triangle(X, Y) :- Y is X * (X + 1) // 2.
power(X, Y) :- Y is 2 ** X.
parity(X, Y) :- Y is X mod 2.
wrap(X, s(X)).
flip(0, 1).
flip(1, 0).
divides(K, X) :- X mod K =:= 0.
fizz(X) :- ( X mod 3 =:= 0 -> true ; X mod 5 =:= 0 ).
small(X) :- X < 3.

% These leave the count at cell K, by a value, a failure or an error.
skips(K, N, [X|T]) :- ( N =:= K -> X = 0 ; X = N ), M is N + 1, skips(K, M, T).
capped(K, N, [X|T]) :- X is min(N, K), M is N + 1, capped(K, M, T).
wraps(K, N, [N|T]) :- M is (N + 1) mod K, wraps(K, M, T).
stops(K, N, [N|T]) :- N < K, M is N + 1, stops(K, M, T).
divides_by_zero(K, N, [N|T]) :- _ is 1 // (K - N), M is N + 1, divides_by_zero(K, M, T).

% This has two ways to go on at each cell.
wander(N, [N|T]) :- member(D, [1,2]), M is N + D, wander(M, T).
