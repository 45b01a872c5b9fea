% Streams from textbooks. `proved(Goals)` must get a productive lemma, `weak(Goals)` a weak one, and
% `refused(Goals)` none.
:- discontiguous proved/1, weak/1, refused/1.

% Counting.
count(N, [N|T]) :- M is N + 1, count(M, T).
from(X, [X|T]) :- from(s(X), T).
fibonacci(A, B, [A|T]) :- C is A + B, fibonacci(B, C, T).
factorials(N, F, [F|T]) :- M is N + 1, G is F * M, factorials(M, G, T).
triangles(N, [X|T]) :- X is N * (N + 1) / 2, 0 is X mod 1, succ(N, M), triangles(M, T).
powers(N, [P|T]) :- P is 2 ** N, M is N + 1, powers(M, T).
shares(N, [Q|T]) :- Q is 100 // N, M is N + 1, shares(M, T).
falling(N, [Q|T]) :- Q is 100 // N, M is N - 1, falling(M, T).
falling2(N, [Q|T]) :- Q is 100 // N, M is N - 2, falling2(M, T).
catalan(N, C, [C|T]) :- D is C * 2 * (2 * N + 1) // (N + 2), M is N + 1, catalan(M, D, T).
fuse(N, [N|T]) :- N < 100000000, M is N + 1, fuse(M, T).
capped(N, [C|T]) :- C is min(N, 100000000), M is N + 1, capped(M, T).
upto(N, Max, []) :- N > Max.
upto(N, Max, [N|T]) :- N =< Max, M is N + 1, upto(M, Max, T).
random_bits(S, [B|T]) :- B is (S >> 16) /\ 1, R is (S * 1103515245 + 12345) mod 2 ** 31, random_bits(R, T).
wild(Y, s(X)) :- wild(f(Y), X).
later(N, Out) :- Out = [N|T], M is N + 1, later(M, T).
afterwards(N, [S|T]) :- M is N + 1, afterwards(M, T), S is N * N.
signs(N, S, [X|T]) :- X is N // S, R is -S, M is N + 1, signs(M, R, T).
squares1(N, [Q|T]) :- Q is 7 mod (N * N + 1), M is N - 3, squares1(M, T).
proved([count(3, _)]). proved([from(s(s(0)), _)]). proved([from(_, _)]). proved([fibonacci(0, 1, _)]).
proved([factorials(0, 1, _)]). proved([triangles(0, _)]). proved([powers(0, _)]). proved([shares(1, _)]).
proved([falling(-1, _)]). proved([falling2(100001, _)]). proved([catalan(0, 1, _)]). proved([random_bits(42, _)]).
proved([wild(f(_), _)]). proved([later(0, _)]). proved([afterwards(0, _)]). proved([signs(0, 1, _)]).
proved([squares1(50, _)]).
refused([falling(100000000, _)]). refused([falling2(100000, _)]). refused([shares(-100000000, _)]).
refused([fuse(0, _)]). refused([count(0, X), capped(0, X)]). refused([upto(0, 100000000, _)]).
refused([count(a, _)]). refused([count(_, _)]). refused([triangles(-5000, _)]).

% Cases.
collatz(N, [N|T]) :- ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ), collatz(M, T).
hail(N, [N|T]) :- 0 is N mod 2, M is N / 2, hail(M, T).
hail(N, [N|T]) :- 1 is N mod 2, M is 3 * N + 1, hail(M, T).
fizz(N, [fizzbuzz|T]) :- N mod 15 =:= 0, !, M is N + 1, fizz(M, T).
fizz(N, [fizz|T]) :- N mod 3 =:= 0, !, M is N + 1, fizz(M, T).
fizz(N, [buzz|T]) :- N mod 5 =:= 0, !, M is N + 1, fizz(M, T).
fizz(N, [N|T]) :- M is N + 1, fizz(M, T).
pairs(I, J, [I-J|T]) :- ( J =:= 0 -> K is I + 1, pairs(0, K, T) ; A is I + 1, B is J - 1, pairs(A, B, T) ).
stairs(I, N, [I|T]) :- I < N, J is I + 1, stairs(J, N, T).
stairs(N, N, [N|T]) :- M is N + 1, stairs(1, M, T).
integers(N, [N|T]) :- N > 0, M is -N, integers(M, T).
integers(N, [N|T]) :- N =< 0, M is 1 - N, integers(M, T).
gap(N, [N|T]) :- N < 100000000, M is N + 1, gap(M, T).
gap(N, [N|T]) :- N > 100000000, M is N + 1, gap(M, T).
next(red, green). next(green, amber). next(amber, red). next(broken, off).
lights(C, N, [C-N|T]) :- next(C, D), M is N + 1, lights(D, M, T).
jump(1, 5). jump(5, 12). jump(12, 2). jump(2, 1).
jumps(S, N, [N|T]) :- jump(S, R), M is N + S, jumps(R, M, T).
ping(N, [ping(N)|T]) :- M is N + 1, pong(M, T).
pong(N, [pong(N)|T]) :- M is N * 2, ping(M, T).
clock(H, D, [Q|T]) :- Q is D // (24 - H), ( H < 23 -> I is H + 1, E = D ; I = 0, E is D + 1 ), clock(I, E, T).
committed(N, [N|T]) :- N > 5, !, N < 100000000, M is N + 1, committed(M, T).
committed(N, [N|T]) :- M is N + 1, committed(M, T).
emit(N, [X|T]) :- element(N, X, T).
element(N, X, T) :- X is N * N, M is N + 1, emit(M, T).
evens(N, [N|T]) :- N mod 2 =:= 0, M is N + 1, evens(M, T).
evens(N, T) :- N mod 2 =\= 0, M is N + 1, evens(M, T).
proved([collatz(27, _)]). proved([hail(27, _)]). proved([fizz(1, _)]). proved([pairs(0, 0, _)]).
proved([stairs(1, 1, _)]). proved([integers(0, _)]). proved([lights(red, 0, _)]). proved([jumps(1, 0, _)]).
proved([ping(0, _)]). proved([clock(0, 0, _)]). proved([emit(0, _)]). proved([evens(0, _)]).
refused([gap(0, _)]). refused([lights(broken, 0, _)]). refused([committed(0, _)]). refused([stairs(3, 1, _)]).

% Floats.
newton(A, X, [X|T]) :- Y is (X + A / X) / 2, newton(A, Y, T).
halves(X, [X|T]) :- Y is X / 2, halves(Y, T).
harmonic(N, [X|T]) :- X is 1 / N, M is N + 1, harmonic(M, T).
doubling(X, [X|T]) :- Y is X * 2, doubling(Y, T).
cosines(X, [X|T]) :- Y is cos(X), cosines(Y, T).
proved([newton(2, 1.0, _)]). proved([halves(1.0, _)]). proved([halves(1, _)]). proved([harmonic(1, _)]).
proved([doubling(1, _)]). proved([cosines(1.0, _)]).
refused([doubling(1.0, _)]). refused([harmonic(-100000, _)]).

% Side goals.
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
times(0, _, 0).
times(s(X), Y, Z) :- times(X, Y, W), add(W, Y, Z).
fibs(X, Y, [X|S]) :- add(X, Y, Z), fibs(Y, Z, S).
peano_square(X, Y) :- times(X, X, Y).
ackermann(0, N, s(N)).
ackermann(s(M), 0, R) :- ackermann(M, s(0), R).
ackermann(s(M), s(N), R) :- ackermann(s(M), N, Q), ackermann(M, Q, R).
diagonal(N, R) :- ackermann(N, N, R).
fact(0, 1).
fact(N, F) :- M is N - 1, fact(M, G), F is N * G.
slow_fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, slow_fib(A, X), slow_fib(B, Y), F is X + Y ).
digit_sum(N, N) :- N < 10.
digit_sum(N, S) :- N >= 10, M is N // 10, digit_sum(M, R), S is R + N mod 10.
euclid(A, 0, A) :- !.
euclid(A, B, G) :- R is A mod B, euclid(B, R, G).
binary(0, []).
binary(N, [B|Bs]) :- N > 0, B is N mod 2, M is N // 2, binary(M, Bs).
no_divisor(N, D) :- D * D > N, !.
no_divisor(N, D) :- N mod D =\= 0, E is D + 1, no_divisor(N, E).
primality(N, yes) :- no_divisor(N, 2).
primality(N, no) :- \+ no_divisor(N, 2).
divisors(N, Ds) :- findall(D, (between(1, N, D), N mod D =:= 0), Ds).
rough(N, R) :- ( forall(between(2, 9, D), N mod D > 0) -> R = yes ; R = no ).
even(0).
even(s(N)) :- odd(N).
odd(s(N)) :- even(N).
parity(N, P) :- ( even(N) -> P = even ; P = odd ).
steps(1, 0) :- !.
steps(N, S) :- ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ), steps(M, R), S is R + 1.
small_fact(N, F) :- fact(N, F), F < 10 ** 30, !.
small_fact(_, big).
predecessor(s(X), X).
down(X, [X|T]) :- predecessor(X, Y), down(Y, T).
proved([fibs(0, s(0), _)]). proved([from(0, X), map(peano_square, X, _)]). proved([from(0, X), map(diagonal, X, _)]).
proved([count(0, X), map(fact, X, _)]). proved([count(0, X), map(slow_fib, X, _)]).
proved([count(0, X), map(digit_sum, X, _)]). proved([count(0, X), map(euclid(360), X, _)]).
proved([count(0, X), map(binary, X, _)]). proved([count(2, X), map(primality, X, _)]).
proved([count(1, X), map(divisors, X, _)]). proved([count(1, X), map(rough, X, _)]).
proved([from(0, X), map(parity, X, _)]).
refused([count(1, X), map(steps, X, _)]). refused([falling(-1, X), map(fact, X, _)]).
refused([count(0, X), map(small_fact, X, _)]). refused([down(s(s(s(s(s(0))))), _)]). refused([fibs(a, 0, _)]).

% Lists as elements.
pascal(Row, [Row|T]) :- append(Row, [0], Right), add_rows([0|Row], Right, Next), pascal(Next, T).
add_rows([], [], []).
add_rows([X|Xs], [Y|Ys], [Z|Zs]) :- Z is X + Y, add_rows(Xs, Ys, Zs).
pascal2(Row, [Row|T]) :- neighbours(Row, Rest), pascal2([1|Rest], T).
neighbours([X], [X]).
neighbours([X,Y|R], [Z|S]) :- Z is X + Y, neighbours([Y|R], S).
pascal3(Row, [Row|T]) :- append([0], Row, A), append(Row, [0], B), maplist(plus, A, B, Next), pascal3(Next, T).
ragged(Row, [Row|T]) :- append(Row, Row, Right), add_rows([0|Row], Right, Next), ragged(Next, T).
prefixes(Seen, [X|Xs], [P|Ps]) :- append(Seen, [X], P), prefixes(P, Xs, Ps).
summary(L, s(N, S, M, R, Last, O)) :- length(L, N), sum_list(L, S), max_list(L, M), reverse(L, R), last(L, Last), msort(L, O).
mean(L, M) :- sum_list(L, S), length(L, N), M is S // N.
say(L, [L|T]) :- runs(L, M), say(M, T).
runs([], []).
runs([X|Xs], [N,X|R]) :- run(X, Xs, 1, N, Rest), runs(Rest, R).
run(X, [X|Xs], K, N, Rest) :- !, J is K + 1, run(X, Xs, J, N, Rest).
run(_, Rest, N, N, Rest).
words(A, B, [A|T]) :- append(B, A, C), words(B, C, T).
recaman(N, A, Seen, [A|T]) :-
    B is A - N, ( B > 0, \+ member(B, Seen) -> C = B ; C is A + N ), M is N + 1, recaman(M, C, [C|Seen], T).
window([A,B,C], [A|T]) :- D is A + B + C, window([B,C,D], T).
rotations([X|Xs], N, [X-N|T]) :- append(Xs, [X], Ys), M is N + 1, rotations(Ys, M, T).
days(N, [N-D|T]) :- I is N mod 7, nth0(I, [mon,tue,wed,thu,fri,sat,sun], D), M is N + 1, days(M, T).
odd_days(N, [N-D|T]) :- I is N mod 8, nth0(I, [mon,tue,wed,thu,fri,sat,sun], D), M is N + 1, odd_days(M, T).
increment([], [1]).
increment([0|Bs], [1|Bs]).
increment([1|Bs], [0|Cs]) :- increment(Bs, Cs).
iterate(G, X, [X|T]) :- call(G, X, Y), iterate(G, Y, T).
queue([X|Q], [X|T]) :- append(Q, [[a|X], [b|X]], R), queue(R, T).
drain([X|Q], [X|T]) :- drain(Q, T).
quicksort([], []).
quicksort([P|Xs], S) :- partition(>(P), Xs, A, B), quicksort(A, C), quicksort(B, D), append(C, [P|D], S).
flat([Row|Rows], Out) :- append(Row, Rest, Out), flat(Rows, Rest).
names(N, [A|T]) :- atom_concat(x, N, A), M is N + 1, names(M, T).
proved([pascal([1], _)]). proved([pascal2([1], _)]). proved([pascal3([1], _)]). proved([say([1], _)]).
proved([count(0, X), prefixes([], X, P), map(summary, P, _), map(mean, P, _), map(quicksort, P, _)]).
proved([words([a], [a,b], _)]). proved([recaman(1, 0, [0], _)]). proved([window([0,0,1], _)]).
proved([rotations([a,b,c], 0, _)]). proved([days(0, _)]). proved([iterate(increment, [], _)]).
proved([queue([[]], _)]). proved([count(1, X), map(numlist(1), X, R), flat(R, _)]). proved([names(0, _)]).
proved([pascal2([1], R), flat(R, _)]).
refused([ragged([1], _)]). refused([odd_days(0, _)]). refused([drain([a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r], _)]).
refused([count(0, X), map(upto(1000), X, R), map(mean, R, _)]). weak([falling(-1, X), map(upto(1), X, R), flat(R, _)]).

% Pipelines.
map(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), map(G, Xs, Ys).
map_any(_, [], []).
map_any(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), map_any(G, Xs, Ys).
square(X, Y) :- Y is X * X.
zip_with(G, [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, X, Y, Z), zip_with(G, Xs, Ys, Zs).
product(X, Y, Z) :- Z is X * Y.
sums(S, [X|Xs], [T|Ts]) :- T is S + X, sums(T, Xs, Ts).
scale(K, [X|Xs], [Y|Ys]) :- Y is K * X, scale(K, Xs, Ys).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X < Y, merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, merge([X|Xs], Ys, Zs).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X =:= Y, merge(Xs, Ys, Zs).
strict_merge([X|Xs], [Y|Ys], [X|Zs]) :- X < Y, strict_merge(Xs, [Y|Ys], Zs).
strict_merge([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, strict_merge([X|Xs], Ys, Zs).
union([X|Xs], [Y|Ys], Zs) :- compare(O, X, Y), union(O, X, Xs, Y, Ys, Zs).
union(<, X, Xs, Y, Ys, [X|Zs]) :- union(Xs, [Y|Ys], Zs).
union(=, X, Xs, _, Ys, [X|Zs]) :- union(Xs, Ys, Zs).
union(>, X, Xs, Y, Ys, [Y|Zs]) :- union([X|Xs], Ys, Zs).
at_most(0, _).
at_most(s(X), s(Y)) :- at_most(X, Y).
peano_merge([X|Xs], [Y|Ys], [X|Zs]) :- at_most(X, Y), peano_merge(Xs, [Y|Ys], Zs).
peano_merge([X|Xs], [Y|Ys], [Y|Zs]) :- at_most(s(Y), X), peano_merge([X|Xs], Ys, Zs).
differences([X,Y|T], [D|Ds]) :- D is Y - X, differences([Y|T], Ds).
alternate([X,_|Xs], [X|Ys]) :- alternate(Xs, Ys).
deal([X|Xs], [X|As], Bs) :- deal(Xs, Bs, As).
weave([X|Xs], Ys, [X|Zs]) :- weave(Ys, Xs, Zs).
take(0, S, [], S).
take(N, [X|Xs], [X|Ys], S) :- N > 0, M is N - 1, take(M, Xs, Ys, S).
chunks(N, S, [C|Cs]) :- take(N, S, C, R), M is N + 1, chunks(M, R, Cs).
without(P, [N|Ns], [N|Rest]) :- N mod P =\= 0, without(P, Ns, Rest).
without(P, [N|Ns], Rest) :- N mod P =:= 0, without(P, Ns, Rest).
sieve([P|Ns], [P|Ps]) :- without(P, Ns, Rest), sieve(Rest, Ps).
positive([X|Xs]) :- X > 0, positive(Xs).
stalls([X|Xs]) :- stalls([X|Xs]).
multiples(K, [X|Xs], [Ms|T]) :- maplist([A,B]>>(B is A * X), K, Ms), multiples(K, Xs, T).
proved([count(1, X), map(square, X, Y), sums(0, Y, _)]). proved([sums(0, Y, _), map_any(square, X, Y), count(1, X)]).
proved([count(1, X), fibonacci(1, 1, Y), zip_with(product, X, Y, Z), differences(Z, D), alternate(D, _)]).
proved([count(1, X), scale(2, X, A), scale(3, X, B), union(A, B, _)]).
proved([from(0, X), fibs(0, s(0), Y), peano_merge(X, Y, _)]). proved([count(0, X), deal(X, A, B), weave(B, A, _)]).
proved([count(0, X), chunks(1, X, _)]). proved([count(1, X), positive(X)]). proved([count(1, X), multiples([1,2], X, _)]).
proved([count(1, X), map([A,B]>>(B is A * A + 1), X, _)]). proved([count(1, X), maplist(square, X, _)]).
refused([count(1, X), scale(2, X, A), scale(3, X, B), strict_merge(A, B, _)]). refused([map(square, _, _)]).
weak([count(0, X), scale(2, X, E), without(2, E, _)]). weak([count(2, X), sieve(X, _)]).
refused([falling(-1, X), positive(X)]). refused([count(1, X), stalls(X)]). refused([from(0, X), sums(0, X, _)]).

% Trees, and streams of streams.
heap(N, node(N, Left, Right)) :- L is 2 * N, R is L + 1, heap(L, Left), heap(R, Right).
rationals(A/B, t(L, A/B, R)) :- S is A + B, rationals(A/S, L), rationals(S/B, R).
paths(P, rose(P, [L,R])) :- paths([l|P], L), paths([r|P], R).
mirror(node(N, L, R), node(N, A, B)) :- mirror(R, A), mirror(L, B).
levels([node(N, L, R)|Q], [N|T]) :- append(Q, [L,R], P), levels(P, T).
rows(N, [Row|Rows]) :- count(N, Row), M is N + 1, rows(M, Rows).
firsts([[X|_]|Rows], [X|Xs]) :- firsts(Rows, Xs).
suffixes([X|Xs], [[X|Xs]|T]) :- suffixes(Xs, T).
withers(N, node(N, L, R)) :- M is N + 1, withers(M, L), fuse(N, R).
proved([heap(1, _)]). proved([rationals(1/1, _)]). proved([paths([], _)]). proved([heap(1, T), mirror(T, _)]).
proved([heap(1, T), levels([T], _)]). proved([rows(0, R), firsts(R, _)]). proved([count(0, X), suffixes(X, _)]).
proved([rows(1, R), map(sums(0), R, _)]).
refused([withers(0, _)]).

% Streams that read themselves.
fib([0,1|F]) :- zip_with(plus, [0,1|F], [1|F], F).
hamming([1|H]) :- scale(2, [1|H], A), scale(3, [1|H], B), scale(5, [1|H], C), merge(A, B, D), merge(D, C, H).
doubled([0|Xs], [0,1|Ys]) :- doubled(Xs, Ys).
doubled([1|Xs], [1,0|Ys]) :- doubled(Xs, Ys).
naturals([0|T]) :- naturals(S), map(succ, S, T).
kolakoski([1|Xs], S, [S|Ys]) :- R is 3 - S, kolakoski(Xs, R, Ys).
kolakoski([2|Xs], S, [S,S|Ys]) :- R is 3 - S, kolakoski(Xs, R, Ys).
repeated(0, _, T, T).
repeated(N, X, T, [X|R]) :- N > 0, M is N - 1, repeated(M, X, T, R).
golomb([K|Ks], N, Out) :- repeated(K, N, Rest, Out), M is N + 1, golomb(Ks, M, Rest).
stern([A,B|T], [S,B|U]) :- S is A + B, stern([B|T], U).
rabbits([a|Xs], [a,b|Ys]) :- rabbits(Xs, Ys).
rabbits([b|Xs], [a|Ys]) :- rabbits(Xs, Ys).
hungry([0|T]) :- hungry(S), differences(S, T).
twos(P) :- P = [1|T], map_any(product(2), P, T).
proved([fib(_)]). proved([hamming(_)]). proved([doubled([1|T], T)]). proved([naturals(_)]). proved([twos(_)]).
proved([merge(D, C, H), merge(A, B, D), scale(5, [1|H], C), scale(3, [1|H], B), scale(2, [1|H], A)]).
proved([kolakoski([2|T], 1, T)]). proved([golomb([2|T], 3, T)]). proved([stern([1,1|T], T)]).
proved([rabbits([b|T], T)]). proved([count(0, X), weave(X, P, P)]). proved([sums(0, [1|T], T)]).
refused([zip_with(plus, T, [1|T], T)]). refused([alternate([1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18|T], T)]).
refused([differences([1|T], T)]). refused([count(0, X), weave(P, X, P)]). refused([hungry(_)]).
refused([scale(2, T, T)]). refused([append([1], T, T)]). refused([suffixes([a|T], T)]). refused([golomb([0|T], 0, T)]).

% Other ways of writing them.
positive_any([]).
positive_any([X|Xs]) :- X > 0, positive_any(Xs).
unfold(G, S, [X|T]) :- call(G, S, X, R), unfold(G, R, T).
fib_step(A-B, A, B-C) :- C is A + B.
by_closure(G, S, Out) :- call(G, S, Out).
closure_step(N, [N|T]) :- M is N + 1, by_closure(closure_step, M, T).
numerals(N) --> [N], { M is N + 1 }, numerals(M).
leibniz(K, S, [S|T]) :- R is S + 4 * (-1) ** K / (2 * K + 1), J is K + 1, leibniz(J, R, T).
reduced(A, B, [P/Q|T]) :- G is gcd(A, B), P is A // G, Q is B // G, C is A + B, reduced(B, C, T).
bell(Row, [B|T]) :- last(Row, B), foldl([X,S-L,R-[R|L]]>>(R is S + X), Row, B-[B], _-Back), reverse(Back, Next), bell(Next, T).
bell2([B|Row], [B|T]) :- last([B|Row], L), scanl(plus, [B|Row], L, Next), bell2(Next, T).
lindenmayer(W, [W|T]) :- maplist(rule, W, Parts), append(Parts, V), lindenmayer(V, T).
app([], L, L).
app([X|Xs], L, [X|Ys]) :- app(Xs, L, Ys).
expand([], []).
expand([X|Xs], Out) :- rule(X, R), app(R, Rest, Out), expand(Xs, Rest).
rule(a, [a,b]). rule(b, [a]).
cells(Row, [Row|T]) :- append([0,0|Row], [0,0], Wide), rule90(Wide, Next), cells(Next, T).
rule90([_,_], []).
rule90([A,B,C|R], [X|Xs]) :- X is A xor C, rule90([B,C|R], Xs).
gray(N, [G|T]) :- G is N xor (N >> 1), M is N + 1, gray(M, T).
bits(N, [B|T]) :- B is popcount(N) mod 2, M is N + 1, bits(M, T).
account(B, N, [Op|T]) :- ( B >= 10 -> Op = take(10), C is B - 10 ; Op = put(N), C is B + N ), M is N + 1, account(C, M, T).
state(up(N, N), [N|T]) :- !, M is N + 1, state(down(N, M), T).
state(up(I, N), [I|T]) :- J is I + 1, state(up(J, N), T).
state(down(0, N), [0|T]) :- !, state(up(0, N), T).
state(down(I, N), [I|T]) :- J is I - 1, state(down(J, N), T).
grow(T, [T|Ts]) :- grow(node(T, T), Ts).
height(leaf, 0).
height(node(L, R), H) :- height(L, A), height(R, B), H is max(A, B) + 1.
insert(X, nil, t(nil, X, nil)).
insert(X, t(L, Y, R), t(A, Y, R)) :- X < Y, insert(X, L, A).
insert(X, t(L, Y, R), t(L, Y, B)) :- X >= Y, insert(X, R, B).
trees(T, [X|Xs], [U|Us]) :- insert(X, T, U), trees(U, Xs, Us).
averages(S, N, [X|Xs], [A|As]) :- R is S + X, M is N + 1, A is R // M, averages(R, M, Xs, As).
unzip([X-Y|Ps], [X|Xs], [Y|Ys]) :- unzip(Ps, Xs, Ys).
pair_up([X|Xs], [Y|Ys], [X-Y|Ps]) :- pair_up(Xs, Ys, Ps).
tail([_|T], T).
nested([X|Xs], [X|Ys]) :- map(square, Xs, Zs), nested(Zs, Ys).
ruler(N, [N|T]) :- M is N + 1, ruler(M, S), same_for_ever(N, C), weave(S, C, T).
same_for_ever(X, [X|T]) :- same_for_ever(X, T).
diagonal_of([[X|_]|Rows], [X|Xs]) :- map(tail, Rows, Tails), diagonal_of(Tails, Xs).
choice(N, [N|T]) :- member(D, [1,2]), M is N + D, choice(M, T).
binomials(N, [Row|T]) :- findall(C, (between(0, N, K), choose(N, K, C)), Row), M is N + 1, binomials(M, T).
choose(_, 0, 1) :- !.
choose(N, N, 1) :- !.
choose(N, K, C) :- M is N - 1, J is K - 1, choose(M, J, A), choose(M, K, B), C is A + B.
odd_part(N, M) :- ( N mod 2 =:= 0 -> H is N // 2, odd_part(H, M) ; M = N ).
peeks([X|Xs], [X|Ys]) :- ( var(Xs) -> fail ; peeks(Xs, Ys) ).
guarded(N, [N|T]) :- M is N + 1, guarded(M, T), \+ T = [_|_].
severed(N, [N|T]) :- M is N + 1, once(severed(M, T)).
noisy(N, [N|T]) :- write(N), M is N + 1, noisy(M, T).
roots(N, [R|T]) :- R is sqrt(N), M is N - 1, roots(M, T).
either(N, [X|T]) :- ( K = 1 ; K = 0 ), parity_of([K], X), X == even, _ is 1 // K, M is N + 1, either(M, T).
parity_of([K], P) :- ( K =< 0 -> P = even ; J is K - 1, parity_of([J], Q), ( Q == even -> P = odd ; P = even ) ).
twice(N, _) :- between(0, 1, A), A > 0, between(0, 1, B), B > N, fail.
twice(N, [N|T]) :- between(0, 1, A), between(0, 1, B), A > B, _ is 1 // B, !, twice(N, T).
twice(N, [N|T]) :- twice(N, T).
van_eck(X, Seen, [X|T]) :- ( nth1(I, Seen, X) -> Y = I ; Y = 0 ), van_eck(Y, [X|Seen], T).
sigma(N, C-S) :- aggregate_all(count, (between(1, N, D), N mod D =:= 0), C), aggregate_all(sum(E), between(1, N, E), S).
old_map(F, [X|Xs], [Y|Ys]) :- G =.. [F,X,Y], G, old_map(F, Xs, Ys).
parities(N, [e|T]) :- even(N), parities(s(N), T).
parities(N, [o|T]) :- odd(N), parities(s(N), T).
third(0).
third(s(s(s(N)))) :- third(N).
thirds(N, [e|T]) :- third(N), thirds(s(N), T).
thirds(N, [o|T]) :- third(s(N)), thirds(s(N), T).
tails(N, [Tail|T]) :- count(N, [_,_|Tail]), M is N + 1, tails(M, T).
wrong_tails(N, [Tail|T]) :- count(N, [_,1|Tail]), M is N + 1, wrong_tails(M, T).
swallow([_|Xs], Ys) :- swallow(Xs, Ys).
doomed(X, [X|T]) :- doomed(s(X), T), next(no, _).
proved([positive_any(Y), map(succ, X, Y), count(0, X)]). proved([unfold(fib_step, 0-1, _)]).
proved([closure_step(0, _)]). proved([numerals(0, _, _)]). proved([leibniz(0, 0.0, _)]). proved([reduced(1, 1, _)]).
proved([bell([1], _)]). proved([bell2([1], _)]). proved([lindenmayer([a], _)]). proved([cells([1], _)]).
proved([iterate(expand, [a], _)]). proved([gray(0, _)]). proved([bits(0, _)]). proved([account(0, 0, _)]). proved([state(up(0, 1), _)]).
proved([grow(leaf, X), map(height, X, _)]). proved([random_bits(1, X), trees(nil, X, _)]).
proved([count(0, X), averages(0, 0, X, _)]). proved([pairs(0, 0, P), unzip(P, A, B), pair_up(B, A, _)]).
proved([count(0, X), nested(X, _)]). proved([ruler(0, _)]). proved([rows(0, R), diagonal_of(R, _)]).
proved([van_eck(0, [], _)]). proved([count(1, X), old_map(sigma, X, _)]).
proved([parities(0, _)]). proved([tails(0, _)]). refused([thirds(0, _)]). refused([wrong_tails(0, _)]).
refused([swallow(X, X)]).
refused([count(0, X), swallow(X, Y), alternate(Y, _)]). proved([choice(0, _)]). proved([binomials(0, _)]). proved([count(1, X), map(odd_part, X, _)]).
proved([count(1, X), map(lists:numlist(1), X, _)]). proved([upto(1, 5000, _), count(0, _)]).
weak([count(0, X), map(odd_part, X, _)]). refused([count(0, X), peeks(X, _)]). refused([guarded(0, _)]).
refused([severed(0, _)]). refused([noisy(0, _)]). refused([roots(100000000, _)]). refused([either(0, _)]).
refused([doomed(0, _)]). refused([twice(0, _)]). refused([averages(0, -100000, X, _), count(0, X)]).
