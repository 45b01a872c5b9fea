zeros([0|T]) :- zeros(T).
blink([0,1|T]) :- blink(T).
omega(s(X)) :- omega(X).
copies(X, [X|T]) :- copies(X, T).
labelled(A, n(A,L,R)) :- labelled(A, L), labelled(A, R).
even([0|T]) :- odd(T).
odd([1|T]) :- even(T).
rows([H|T]) :- zeros(H), rows(T).
thin([A,_|X], [A|Y]) :- thin(X, Y).
stutter([A|X], [A,A|Y]) :- stutter(X, Y).
zip([A|X], [B|Y], [A,B|Z]) :- zip(X, Y, Z).
flip([A|X], [B|Y]) :- B is 1 - A, flip(X, Y).
tails([H|T], [[H|T]|R]) :- tails(T, R).
fan(c(s(X),X)) :- fan(X).
forever(L, S) :- append(L, T, S), forever(L, T).
digits(R, D, [Q|T]) :- Q is R * 10 // D, Next is R * 10 mod D, digits(Next, D, T).

ints(N, [N|T]) :- M is N + 1, ints(M, T).
squares(N, [N|T]) :- M is N * N, squares(M, T).

% Three ways to drop the multiples of P.
by_condition(P, [X|Xs], Ys) :- ( X mod P =:= 0 -> Ys = Zs ; Ys = [X|Zs] ), by_condition(P, Xs, Zs).
by_tests(P, [X|Xs], [X|Ys]) :- X mod P =\= 0, by_tests(P, Xs, Ys).
by_tests(P, [X|Xs], Ys) :- X mod P =:= 0, by_tests(P, Xs, Ys).
by_cut(P, [X|Xs], Ys) :- X mod P =:= 0, !, by_cut(P, Xs, Ys).
by_cut(P, [X|Xs], [X|Ys]) :- by_cut(P, Xs, Ys).

sieve(How, [P|Xs], [P|Ps]) :- call(How, P, Xs, Ys), sieve(How, Ys, Ps).
primes(How, Ps) :- ints(2, Ns), sieve(How, Ns, Ps).

scale(K, [A|X], [B|Y]) :- B is K * A, scale(K, X, Y).
merge([A|X], [B|Y], [A|Z]) :- A < B, merge(X, [B|Y], Z).
merge([A|X], [B|Y], [B|Z]) :- A > B, merge([A|X], Y, Z).
merge([A|X], [B|Y], [A|Z]) :- A =:= B, merge(X, Y, Z).
hamming([1|H]) :- scale(2, [1|H], A), scale(3, [1|H], B), scale(5, [1|H], C), merge(A, B, D), merge(D, C, H).

morph([0|X], [0,1|Y]) :- morph(X, Y).
morph([1|X], [1,0|Y]) :- morph(X, Y).
thue_morse([0|T]) :- morph([0|T], [0|T]).
