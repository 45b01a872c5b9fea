% Regular expressions over a and b, by Brzozowski's derivatives.
:- coinductive equiv/2, included/2.
nullable(eps).
nullable(star(_)).
nullable(alt(R, S)) :- ( nullable(R) ; nullable(S) ).
nullable(seq(R, S)) :- nullable(R), nullable(S).

deriv(_, empty, empty).
deriv(_, eps, empty).
deriv(A, sym(B), D) :- ( A == B -> D = eps ; D = empty ).
deriv(A, alt(R, S), D) :- deriv(A, R, DR), deriv(A, S, DS), mk_alt(DR, DS, D).
deriv(A, seq(R, S), D) :-
    deriv(A, R, DR), mk_seq(DR, S, First),
    ( nullable(R) -> deriv(A, S, DS), mk_alt(First, DS, D) ; D = First ).
deriv(A, star(R), D) :- deriv(A, R, DR), mk_seq(DR, star(R), D).

mk_seq(empty, _, empty) :- !.
mk_seq(eps, R, R) :- !.
mk_seq(R, S, seq(R, S)).
mk_alt(R, S, D) :- summands(alt(R, S), L), sort(L, Set), sum(Set, D).
summands(empty, []) :- !.
summands(alt(R, S), L) :- !, summands(R, A), summands(S, B), append(A, B, L).
summands(R, [R]).
sum([], empty).
sum([R], R) :- !.
sum([R|Rs], alt(R, S)) :- sum(Rs, S).

matches(R, []) :- nullable(R).
matches(R, [A|W]) :- deriv(A, R, D), matches(D, W).

equiv(R, S) :-
    ( nullable(R) -> nullable(S) ; \+ nullable(S) ),
    deriv(a, R, Ra), deriv(a, S, Sa), equiv(Ra, Sa),
    deriv(b, R, Rb), deriv(b, S, Sb), equiv(Rb, Sb).
included(R, S) :-
    ( nullable(R) -> nullable(S) ; true ),
    forall(member(A, [a, b]), ( deriv(A, R, DR), deriv(A, S, DS), included(DR, DS) )).

% A language as an infinite trie.
language(R, trie(Accepts, A, B)) :-
    ( nullable(R) -> Accepts = yes ; Accepts = no ),
    deriv(a, R, Ra), language(Ra, A), deriv(b, R, Rb), language(Rb, B).
