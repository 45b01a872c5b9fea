% Streams that skip, search or compute on lists. `proved(Goals)` must get a productive lemma, `weak(Goals)` a
% weak one, and `refused(Goals)` none.
:- discontiguous proved/1, weak/1, refused/1.

from(N, [N|T]) :- M is N + 1, from(M, T).
by(K, N, [N|T]) :- M is N + K, by(K, M, T).
fib(A, B, [A|T]) :- C is A + B, fib(B, C, T).
map(F, [X|Xs], [Y|Ys]) :- call(F, X, Y), map(F, Xs, Ys).
add([X|Xs], [Y|Ys], [Z|Zs]) :- Z is X + Y, add(Xs, Ys, Zs).
scale(K, [X|Xs], [Y|Ys]) :- Y is K * X, scale(K, Xs, Ys).
sums(S, [X|Xs], [T|Ts]) :- T is S + X, sums(T, Xs, Ts).
square(X, Y) :- Y is X * X.
triangle(X, Y) :- Y is X * (X + 1) // 2.

% Filters.
filter(P, [X|Xs], [X|Ys]) :- call(P, X), filter(P, Xs, Ys).
filter(P, [X|Xs], Ys) :- \+ call(P, X), filter(P, Xs, Ys).
cut_filter(P, [X|Xs], [X|Ys]) :- call(P, X), !, cut_filter(P, Xs, Ys).
cut_filter(P, [_|Xs], Ys) :- cut_filter(P, Xs, Ys).
if_filter(_, [], []).
if_filter(P, [X|Xs], Out) :- ( call(P, X) -> Out = [X|Ys] ; Out = Ys ), if_filter(P, Xs, Ys).
by_next(P, Xs, [Y|Ys]) :- next(P, Xs, Y, Rest), by_next(P, Rest, Ys).
next(P, [X|Xs], Y, Rest) :- ( call(P, X) -> Y = X, Rest = Xs ; next(P, Xs, Y, Rest) ).
split(P, [X|Xs], As, Bs) :- ( call(P, X) -> As = [X|A], Bs = B ; As = A, Bs = [X|B] ), split(P, Xs, A, B).
drop_while(P, [X|Xs], Ys) :- ( call(P, X) -> drop_while(P, Xs, Ys) ; Ys = [X|Xs] ).
unique([X,Y|T], Out) :- ( X =:= Y -> Out = U ; Out = [X|U] ), unique([Y|T], U).
multiple(K, X) :- X mod K =:= 0.
odd(X) :- 1 is X /\ 1.
even(X) :- X // 2 * 2 =:= X.
fizz(X) :- ( X mod 3 =:= 0 ; X mod 5 =:= 0 ).
buzz(X) :- 0 is X rem 3.
buzz(X) :- 0 is X rem 5.
listed(X) :- member(D, [3,5]), X mod D =:= 0.
coprime(X) :- gcd(X, 30) =:= 1.
small(X) :- X < 3.
positive([X|Xs]) :- X > 0, positive(Xs).
skipping(K, I, S) :- J is I + 1, ( I mod K =:= 0 -> S = [I|T], skipping(K, J, T) ; skipping(K, J, S) ).
proved([from(0, N), filter(multiple(7), N, _)]). proved([from(-9, N), cut_filter(fizz, N, _)]).
proved([from(1, N), if_filter(buzz, N, _)]). proved([by(3, 2, N), filter(odd, N, _)]).
proved([by(-4, 1, N), filter(multiple(7), N, _)]). proved([fib(0, 1, N), filter(even, N, _)]).
proved([from(0, N), map(square, N, S), filter(multiple(9), S, _)]). proved([from(1, N), include(coprime, N, _)]).
proved([from(0, N), map(triangle, N, S), filter(odd, S, _)]). proved([from(0, N), sums(0, N, S), exclude(odd, S, _)]).
proved([from(0, N), filter(fizz, N, S), filter(multiple(7), S, _)]). proved([from(0, N), split(odd, N, A, B), add(A, B, _)]).
proved([from(0, N), filter([X]>>(X mod 10 =:= 3), N, _)]). proved([skipping(12, 1, _)]).
proved([from(0, N), filter(listed, N, _)]). proved([from(0, N), by_next(fizz, N, _)]).
proved([from(1, N), filter(multiple(100), N, _)]).
weak([from(0, N), filter(small, N, _)]). weak([from(5, N), cut_filter(small, N, _)]). weak([from(0, N), if_filter(small, N, _)]).
weak([by(2, 0, N), filter(odd, N, _)]). weak([by(14, 3, N), filter(multiple(7), N, _)]). weak([from(0, N), by_next(small, N, _)]).
weak([from(0, N), filter(odd, N, S), filter(multiple(6), S, _)]). weak([from(0, N), split(small, N, _, _)]).
weak([from(0, N), map(square, N, S), filter([X]>>(X mod 4 =:= 3), S, _)]). weak([from(0, N), unique(N, _)]).
weak([from(0, N), drop_while(small, N, _)]). weak([from(1, N), filter(small, N, S), positive(S)]).
refused([from(0, N), filter(small, N, S), positive(S)]). refused([from(0, N), filter(multiple(0), N, _)]).
refused([from(0, N), filter(small, N, S), from(0, S)]). refused([from(5, N), filter(small, N, S), filter(odd, N, S)]).

palindrome(X) :- number_codes(X, Codes), reverse(Codes, Codes).
perfect(X) :- findall(D, ( between(1, X, D), D < X, X mod D =:= 0 ), Ds), sum_list(Ds, X).
factors(N, Out) :- findall(D, ( between(2, N, D), D < N, N mod D =:= 0 ), Ds), append(Ds, T, Out), M is N + 1, factors(M, T).
weak([from(0, N), filter(palindrome, N, _)]). weak([from(1, N), filter(perfect, N, _)]). weak([factors(1, _)]).

% A stream that stalls needs a value, and one that reads itself must not wait for a filter.
never([_|Xs], Ys) :- never(Xs, Ys).
never([X|Xs], [X|Ys]) :- X > X, never(Xs, Ys).
impossible([X|_]) :- X > X.
deeper(N, [N|T]) :- N < 0, M is N + 1, deeper(M, T).
deeper(N, S) :- N >= 0, M is N + 1, deeper(M, T), map(grown, T, S).
grown(X, Y) :- Y is X * X + 1.
refused([from(0, N), never(N, S), impossible(S)]). refused([deeper(-1, _)]).
refused([filter(odd, [1,2|S], T), map(succ, T, S)]). refused([filter(small, [1|S], T), map(succ, T, S)]).

% Primes.
sieve([P|Ns], [P|Ps]) :- filter(indivisible(P), Ns, Rest), sieve(Rest, Ps).
indivisible(P, X) :- X mod P =\= 0.
sieve2([P|Ns], [P|Ps]) :- exclude([X]>>(0 is X mod P), Ns, Rest), sieve2(Rest, Ps).
sieve3([P|Ns], [P|Ps]) :- Q is P * P, strike(P, Q, Ns, Rest), sieve3(Rest, Ps).
strike(P, M, [N|Ns], Out) :-
    (   N < M -> Out = [N|T], strike(P, M, Ns, T)
    ;   K is M + P, ( N =:= M -> strike(P, K, Ns, Out) ; strike(P, K, [N|Ns], Out) )
    ).
prime(N) :- N > 1, \+ has_factor(N, 2).
has_factor(N, D) :- D * D =< N, ( N mod D =:= 0 -> true ; E is D + 1, has_factor(N, E) ).
prime2(N) :- N > 1, M is N - 1, \+ ( between(2, M, D), N mod D =:= 0 ).
prime3(N) :- N > 1, R is floor(sqrt(N)), forall(between(2, R, D), N mod D =\= 0).
primes(N, [P|T]) :- next_prime(N, P), M is P + 1, primes(M, T).
next_prime(N, N) :- prime(N), !.
next_prime(N, P) :- M is N + 1, next_prime(M, P).
known(Seen, N, S) :-
    M is N + 1,
    ( member(P, Seen), N mod P =:= 0 -> known(Seen, M, S) ; S = [N|T], append(Seen, [N], More), known(More, M, T) ).
sifted(Seen, [N|Ns], [N|T]) :- \+ ( member(P, Seen), N mod P =:= 0 ), sifted([N|Seen], Ns, T).
sifted(Seen, [N|Ns], T) :- member(P, Seen), N mod P =:= 0, sifted(Seen, Ns, T).
weak([from(2, N), sieve(N, _)]). weak([from(2, N), sieve2(N, _)]). weak([from(2, N), sieve3(N, _)]).
weak([from(2, N), filter(prime, N, _)]). weak([from(0, N), include(prime2, N, _)]). weak([primes(2, _)]).
weak([from(0, N), filter(prime2, N, _)]). weak([from(2, N), sifted([], N, _)]).
weak([known([], 2, _)]). refused([from(0, N), sieve(N, _)]). refused([from(2, N), filter(prime3, N, _)]).

% A side goal that may not end must hand its outputs on as they are.
counted(N, [S|T]) :- distance(N, S), M is N + 1, counted(M, T).
distance(N, S) :- ( N =:= 3 -> S = 0 ; M is N + 1, distance(M, R), S is R + 1 ).
tested(N, [P|T]) :- upwards(N, P), P < 9, !, M is N + 1, tested(M, T).
upwards(N, N).
upwards(N, P) :- M is N + 1, upwards(M, P).
:- inductive least/2.
by_least(N, [P|T]) :- least(N, P), M is P + 1, by_least(M, T).
least(N, P) :- ( prime(N) -> P = N ; M is N + 1, least(M, P) ).
refused([counted(0, _)]). refused([tested(0, _)]). refused([by_least(2, _)]).

% Spigots.
pi(Q, R, T, K, N, L, [N|Ds]) :-
    4 * Q + R - T < N * T, !,
    A is 10 * Q, B is 10 * (R - N * T), M is 10 * (3 * Q + R) // T - 10 * N, pi(A, B, T, K, M, L, Ds).
pi(Q, R, T, K, _, L, Ds) :-
    A is Q * K, B is (2 * Q + R) * L, C is T * L, J is K + 1, M is (Q * (7 * K + 2) + R * L) // (T * L), I is L + 2,
    pi(A, B, C, J, M, I, Ds).
digits(Z, [X|Xs], Out) :-
    extract(Z, 3, Y),
    (   extract(Z, 4, Y)
    ->  Out = [Y|T], W is -10 * Y, compose(m(10, W, 0, 1), Z, Next), digits(Next, [X|Xs], T)
    ;   compose(Z, X, Next), digits(Next, Xs, Out)
    ).
extract(m(Q, R, S, T), X, Y) :- Y is (Q * X + R) div (S * X + T).
compose(m(Q, R, S, T), m(U, V, W, X), m(A, B, C, D)) :-
    A is Q * U + R * W, B is Q * V + R * X, C is S * U + T * W, D is S * V + T * X.
pi_term(K, m(K, R, 0, T)) :- R is 4 * K + 2, T is 2 * K + 1.
decimal(A, B, C, D, [X|Xs], Out) :-
    (   C > 0, D > 0, Q is A // C, Q =:= B // D
    ->  Out = [Q|T], E is 10 * (A - Q * C), F is 10 * (B - Q * D), decimal(E, F, C, D, [X|Xs], T)
    ;   E is A * X + B, G is C * X + D, decimal(E, A, G, C, Xs, Out)
    ).
e(N, D, K, Out) :-
    Low is N // D, High is (N + 1) // D,
    ( Low =:= High -> Out = [Low|T], M is 10 * (N - Low * D), e(M, D, K, T) ; J is K + 1, M is N * J + 1, E is D * J, e(M, E, J, Out) ).
root(P, C, [D|T]) :- root_digit(P, C, 9, D), E is (C - (20 * P + D) * D) * 100, Q is 10 * P + D, root(Q, E, T).
root_digit(P, C, D, X) :- ( (20 * P + D) * D =< C -> X = D ; E is D - 1, root_digit(P, C, E, X) ).
root2(P, C, [D|T]) :-
    between(0, 9, I), D is 9 - I, (20 * P + D) * D =< C, !, E is (C - (20 * P + D) * D) * 100, Q is 10 * P + D, root2(Q, E, T).
jarvis(A, B, N, Out) :-
    ( A >= B -> C is A - B, D is B + 10, M is N + 1, jarvis(C, D, M, Out) ; Out = [N|T], C is A * 100, D is 10 * B - 45, jarvis(C, D, 0, T) ).
gosper(Q, R, T, I, [Y|Ds]) :-
    U is 3 * (3 * I + 1) * (3 * I + 2), Y is (Q * (27 * I - 12) + 5 * R) // (5 * T),
    A is 10 * Q * I * (2 * I - 1), B is 10 * U * (Q * (5 * I - 2) + R - Y * T), C is T * U, J is I + 1, gosper(A, B, C, J, Ds).
weak([pi(1, 0, 1, 1, 3, 3, _)]). weak([from(1, K), map(pi_term, K, Ts), digits(m(1, 0, 0, 1), Ts, _)]).
weak([from(1, K), decimal(1, 0, 0, 1, K, _)]). weak([e(2, 1, 1, _)]). weak([root(0, 2, _)]). proved([jarvis(10, 5, 0, _)]).
proved([root2(0, 2, _)]). proved([gosper(1, 180, 60, 2, _)]). refused([pi(1, 0, 1, 1, 3, -100000, _)]).

% Steps that compute on lists.
life(Cells, [Cells|T]) :- generation(Cells, Next), life(Next, T).
generation(Cells, Next) :-
    findall(N, ( member(C, Cells), neighbour(C, N) ), All), sort(All, Near), include(lives(Cells), Near, Next).
neighbour(X-Y, A-B) :- member(I, [-1,0,1]), member(J, [-1,0,1]), \+ ( I =:= 0, J =:= 0 ), A is X + I, B is Y + J.
lives(Cells, C) :-
    findall(N, ( neighbour(C, N), memberchk(N, Cells) ), Ns), length(Ns, K), ( K =:= 3 ; K =:= 2, memberchk(C, Cells) ).
life2(Cells, [Cells|T]) :-
    findall(N, ( member(C, Cells), around(C, N) ), All), msort(All, Sorted), clumped(Sorted, Counts),
    findall(C, ( member(C-K, Counts), ( K = 3 ; K = 2, memberchk(C, Cells) ) ), Next), life2(Next, T).
around((X,Y), (A,B)) :- between(-1, 1, I), between(-1, 1, J), (I,J) \= (0,0), A is X + I, B is Y + J.
life3(Cells, [Cells|T]) :- ( setof(C, born(Cells, C), Next) -> true ; Next = [] ), life3(Next, T).
born(Cells, C) :-
    member(D, Cells), around(D, C), aggregate_all(count, ( around(C, N), member(N, Cells) ), K),
    ( K == 3 -> true ; K == 2, memberchk(C, Cells) ).
life4(Cells, [Cells|T]) :-
    findall(C, ( member(D, Cells), around(D, C), include([N]>>around(C, N), Cells, Ns), length(Ns, K),
                 findall(x, member(C, Cells), Here), ( K =:= 3 ; K =:= 2, Here = [_|_] ) ), All),
    sort(All, Next), life4(Next, T).
rule30(Row, [Row|T]) :- append([0,0|Row], [0,0], Wide), findall(X, ( append(_, [A,B,C|_], Wide), X is A xor (B \/ C) ), Next), rule30(Next, T).
rule(R, Row, [Row|T]) :- append([0,0|Row], [0,0], Wide), windows(Wide, R, Next), rule(R, Next, T).
windows([A,B,C|Cs], R, [X|Xs]) :- !, X is (R >> (4 * A + 2 * B + C)) /\ 1, windows([B,C|Cs], R, Xs).
windows(_, _, []).
pascal(Row, [Row|T]) :- findall(S, ( nextto(A, B, Row), S is A + B ), Inner), append([1|Inner], [1], Next), pascal(Next, T).
say(L, [L|T]) :- clumped(L, Runs), findall([N,X], member(X-N, Runs), Pairs), flatten(Pairs, M), say(M, T).
say2(L, [L|T]) :- clumped(L, Runs), foldl([X-N,A,B]>>append(A, [N,X], B), Runs, [], M), say2(M, T).
step(G, L, [L|T]) :- call(G, L, M), step(G, M, T).
sorted(L, [S|M]) :- partition(odd, L, A, B), exclude(small, A, C), append(B, C, M), foldl(plus, L, 1, S).
sets(L, [N|M]) :- list_to_set(L, A), subtract(A, [1], B), union(B, [2], C), intersection(C, L, D), delete(D, 7, M), length(L, N).
ordered(L, M) :- sort(0, @>=, [1|L], A), list_to_ord_set(A, B), ord_union(B, [3], C), ord_subtract(C, [9], D), maplist(succ_or_zero, D, M).
succ_or_zero(X, Y) :- Y is X + 1.
keyed(L, M) :- findall(K-X, ( nth1(K, L, X) ), Ps), keysort(Ps, Qs), pairs_keys_values(Qs, Ks, Vs), append(Ks, Vs, M).
gathered(L, [A,B|S]) :- aggregate_all(max(X), member(X, [0|L]), A), aggregate_all(bag(X), member(X, L), Bag), sum_list(Bag, B), aggregate_all(set(X), member(X, L), S).
extremes(L, [C|L]) :- max_member(A, [0|L]), min_member(B, [0|L]), C is A - B + 1.
proved([life([0-1,1-2,2-0,2-1,2-2], _)]). proved([life2([(0,1),(1,2),(2,0),(2,1),(2,2)], _)]). proved([life3([(0,1),(1,1),(2,1)], _)]).
proved([life4([(0,1),(1,1),(2,1)], _)]). proved([rule30([1], _)]). proved([rule(30, [1], _)]). proved([pascal([1], _)]). proved([say([1], _)]). proved([say2([1], _)]).
proved([step(sorted, [1], _)]). proved([step(sets, [1], _)]). proved([step(ordered, [1], _)]). proved([step(keyed, [1], _)]).
proved([step(gathered, [1], _)]). proved([step(extremes, [1], _)]).
refused([life([0-1,1-a], _)]).

% Power series.
times([F|Fs], [G|Gs], [H|Hs]) :- H is F * G, scale(F, Gs, A), times(Fs, [G|Gs], B), add(A, B, Hs).
convolve(Fs, Gs, Hs) :- convolve(Fs, Gs, [], [], Hs).
convolve([F|Fs], [G|Gs], As, Bs, [H|Hs]) :- append(As, [F], Cs), dot(Cs, [G|Bs], H), convolve(Fs, Gs, Cs, [G|Bs], Hs).
dot([], [], 0).
dot([X|Xs], [Y|Ys], S) :- dot(Xs, Ys, R), S is R + X * Y.
cauchy([F|Fs], Gs, Seen, [H|Hs]) :- inner([F|Seen], Gs, 0, H), cauchy(Fs, Gs, [F|Seen], Hs).
inner([], _, S, S).
inner([X|Xs], [Y|Ys], S, H) :- R is S + X * Y, inner(Xs, Ys, R, H).
folded([F|Fs], [G|Gs], As, Bs, [H|Hs]) :-
    reverse([G|Bs], Rs), foldl([X,Y,S,R]>>(R is S + X * Y), [F|As], Rs, 0, H), folded(Fs, Gs, [F|As], [G|Bs], Hs).
indexed(N, Fs, Gs, [H|Hs]) :-
    findall(P, ( between(0, N, I), J is N - I, nth0(I, Fs, F), nth0(J, Gs, G), P is F * G ), Ps), sum_list(Ps, H),
    M is N + 1, indexed(M, Fs, Gs, Hs).
proved([from(1, F), from(1, G), times(F, G, _)]). proved([from(1, F), convolve(F, F, _)]). proved([from(1, F), cauchy(F, F, [], _)]).
proved([from(1, F), folded(F, F, [], [], _)]). proved([from(1, F), indexed(0, F, F, _)]).
proved([times([1|C], [1|C], C)]). proved([convolve([1|C], [1|C], C)]). refused([times(C, [1|C], C)]).

% Cases that a solution which stands for all must not hide.
has_positive(L) :- member(X, L), X > 0.
has_negative(L) :- member(X, L), X < 0.
one_sign(L, up) :- has_positive(L), \+ has_negative(L).
one_sign(L, down) :- has_negative(L), \+ has_positive(L).
one_sign(L, none) :- \+ has_positive(L), \+ has_negative(L).
signs(N, L, [S|T]) :- once(one_sign(L, S)), M is N - 1, signs(M, [N|L], T).
unmixed(L) :- ( member(Y, L), Y > 0 *-> fail ; true ), !.
unmixed(L) :- \+ ( member(Z, L), Z < 0 ).
softly(N, L, [N|T]) :- unmixed(L), M is N - 1, softly(M, [N|L], T).
refused([signs(3, [], _)]). refused([softly(2, [], _)]).

% An endless branch through an inductive goal is no proof, even behind a closure.
:- inductive via/3.
via(G, N, X) :- call(G, N, X).
seek(N, X) :- ( N =:= 3 -> X = N ; M is N + 1, via(seek, M, X) ).
sought(N, [X|T]) :- seek(N, X), M is N + 1, sought(M, T).
relayed(N, [N|T]) :- M is N + 1, via(relayed, M, T).
refused([sought(0, _)]). refused([relayed(0, _)]).
