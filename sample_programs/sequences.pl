% Streams of integers: counting, filters, the primes, and two that are equal.
%
% None of them repeats, except odometer/2. :answer says what is proved of each.
%
% ?- from(0,X).
%    X = [0,1,2|X3], from(3,X3).  % productive
% ?- naturals(_N), nth0(10,_N,X).
%    X = 10
% ?- hamming(_H), nth1(1691,_H,N).
%    N = 2125764000
% ?- from(1,_N), filter(by_seven,_N,_S), take(4,_S,L).
%    L = [7,14,21,28].  % productive
% ?- primes(_P), nth1(100,_P,N).
%    N = 541
% ?- from(0,A), naturals(B), bisim(A,B).
%    A = [0,1,2|A3], B = A, from(3,A3).  % productive

% The integers from N up.
from(N, [N|Rest]) :- Next is N + 1, from(Next, Rest).

% The same stream as from(0), made by adding ones to itself.
naturals([0|Rest]) :- ones(Ones), add([0|Rest], Ones, Rest).

ones([1|Rest]) :- ones(Rest).
add([X|Xs], [Y|Ys], [Z|Zs]) :- Z is X + Y, add(Xs, Ys, Zs).

% Two streams are bisimilar if their heads are equal and their tails are bisimilar.
bisim([Head|Xs], [Head|Ys]) :- bisim(Xs, Ys).

% The elements that pass a test. It dries up if, from some point on, none does.
filter(Test, [X|Xs], [X|Ys]) :- call(Test, X), filter(Test, Xs, Ys).
filter(Test, [X|Xs], Ys) :- \+ call(Test, X), filter(Test, Xs, Ys).

by_seven(X) :- X mod 7 =:= 0.
small(X) :- X < 3.

% The sieve keeps producing only because the primes never run out.
primes(Ps) :- from(2, Ns), sieve(Ns, Ps).
sieve([P|Ns], [P|Ps]) :- sift(P, Ns, Rest), sieve(Rest, Ps).
sift(P, [N|Ns], [N|Rest]) :- N mod P =\= 0, sift(P, Ns, Rest).
sift(P, [N|Ns], Rest) :- N mod P =:= 0, sift(P, Ns, Rest).

% The numbers with no prime factor above 5, made from the stream itself.
hamming([1|H]) :-
    scale(2, [1|H], A), scale(3, [1|H], B), scale(5, [1|H], C),
    merge(A, B, AB), merge(AB, C, H).

scale(K, [X|Xs], [Y|Ys]) :- Y is K * X, scale(K, Xs, Ys).

merge([X|Xs], [Y|Ys], [X|Zs]) :- X < Y, merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, merge([X|Xs], Ys, Zs).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X =:= Y, merge(Xs, Ys, Zs).

% It comes round after 5,000 cells, so its answer is circular.
odometer(N, [N|Rest]) :- Next is (N + 1) mod 5000, odometer(Next, Rest).
