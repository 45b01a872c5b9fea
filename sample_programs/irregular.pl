% Streams that never repeat, such as the Fibonacci numbers.
%
% No loop closes on these, so they have no circular answer: :observe computes a
% prefix. add/3 and fibs/3 are from Komendantskaya and Li (2017).
%
% ?- :observe 5 fibs(0,s(0),F)
%    F = [0,s(0),s(0),s(s(0)),s(s(s(0)))|
% ?- :observe 3 from(0,X), double(X,Y)
%    X = [0,s(0),s(s(0))|
% ?- :observe 10 count(7,X)
%    X = [7,8,9,10,11,12,13,14,15,16|
% ?- add(X,Y,s(0)).
%    X = 0, Y = s(0)

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

% Not universal, because of Z; but add/3 determines Z.
fibs(X, Y, [X|S]) :- add(X, Y, Z), fibs(Y, Z, S).

from(X, [X|T]) :- from(s(X), T).

count(N, [N|T]) :- M is N + 1, count(M, T).

double([X|Xs], [Y|Ys]) :- add(X, X, Y), double(Xs, Ys).
