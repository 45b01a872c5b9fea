% Streams that never repeat, such as the Fibonacci numbers.
%
% No loop closes on these. Each producer rests until its output is demanded, and
% a lemma proves that it goes on for ever; :answer states it. add/3 and fibs/3
% are from Komendantskaya and Li (2017).
%
% ?- from(0,X).
%    X = [0,s(0),s(s(0))|X3], from(s(s(s(0))),X3).  % productive
% ?- hamming(_H), nth1(1691,_H,N).
%    N = 2125764000
% ?- count(7,_X), nth1(3,_X,0).
%    false.
% ?- :observe 5 fibs(0,s(0),F)
%    F = [0,s(0),s(0),s(s(0)),s(s(s(0)))|
% ?- add(X,Y,s(0)).
%    X = 0, Y = s(0)

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

% Not universal, because of Z; but add/3 determines Z.
fibs(X, Y, [X|S]) :- add(X, Y, Z), fibs(Y, Z, S).

from(X, [X|T]) :- from(s(X), T).

count(N, [N|T]) :- M is N + 1, count(M, T).

double([X|Xs], [Y|Ys]) :- add(X, X, Y), double(Xs, Ys).

% The numbers with no prime factor above 5, made from the stream itself.
hamming([1|H]) :-
    scale(2, [1|H], A), scale(3, [1|H], B), scale(5, [1|H], C),
    merge(A, B, AB), merge(AB, C, H).

scale(K, [X|Xs], [Y|Ys]) :- Y is K * X, scale(K, Xs, Ys).

merge([X|Xs], [Y|Ys], [X|Zs]) :- X < Y, merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, merge([X|Xs], Ys, Zs).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X =:= Y, merge(Xs, Ys, Zs).
