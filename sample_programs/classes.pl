% Type classes on nested types, where no goal repeats and a lemma does.
%
% eq(T) says that values of the type T can be compared. :answer states the lemma.
%
% ?- eq(bush(int)).
%    true.             % holds coinductively
% ?- :answer
%    true
% ?- eq(perfect(pair(int,int))).
%    true.             % holds coinductively
% ?- eq(spoilt(int)).
%    false.

:- coinductive eq/1.

eq(int).
eq(pair(A, B)) :- eq(A), eq(B).

% A bush of A holds an A and a bush of bushes of A.
eq(bush(A)) :- eq(A), eq(bush(bush(A))).

% A perfect tree doubles its elements at each level.
eq(perfect(A)) :- eq(A), eq(perfect(pair(A, A))).

% Its second level holds functions, which cannot be compared.
eq(spoilt(A)) :- eq(A), eq(spoilt(function(A))).
