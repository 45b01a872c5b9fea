% The largest element of a circular list, by flexible coinduction.
%
% Induction finds no answer, and coinduction accepts any upper bound, such as 9.
% The coclause asks that the answer also have a finite proof that may stop at an element.
%
% ?- readings(_L), largest(_L,M).
%    M = 5
% ?- readings(_L), largest(_L,9).
%    false.
% ?- largest([2,8,4],M).
%    M = 8

:- flexible largest/2.
:- coinductive readings/1.

largest([N], N).
largest([N|L], M) :- largest(L, K), M is max(N, K).

co(largest([N|_], N)).

readings([1,5,3|L]) :- readings(L).
