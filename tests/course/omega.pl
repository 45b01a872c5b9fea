% Omega-regular words by grammar rules, partial derivatives, and rose trees.
:- coinductive covers/2, finitely_branching/1.
abs --> [a], [b], abs.
blocks --> as, [b], blocks.
as --> [].
as --> [a], as.
word(W) :- abs(W, _).

null(1).
null(R+S) :- ( null(R) -> true ; null(S) ).
null(R*S) :- null(R), null(S).
null(s(_)).
pd(A, A, 1).
pd(A, R+S, D) :- ( pd(A, R, D) ; pd(A, S, D) ).
pd(A, R*S, D) :- pd(A, R, E), cat(E, S, D).
pd(A, R*S, D) :- null(R), pd(A, S, D).
pd(A, s(R), D) :- pd(A, R, E), cat(E, s(R), D).
cat(R, S, T) :- ( R == 1 -> T = S ; T = R*S ).
after(A, Rs, Ds) :- findall(D, ( member(R, Rs), pd(A, R, D) ), All), sort(All, Ds).
covers(Rs, Ss) :-
    \+ ( member(S, Ss), null(S), \+ ( member(R, Rs), null(R) ) ),
    after(a, Rs, Ra), after(a, Ss, Sa), covers(Ra, Sa),
    after(b, Rs, Rb), after(b, Ss, Sb), covers(Rb, Sb).

bush(t(x, [A, B, t(y, [])])) :- bush(A), bush(B).
finitely_branching(t(_, Children)) :- is_list(Children), maplist(finitely_branching, Children).
unravel(S, t(S, Children)) :- findall(T, arc(S, T), Ts), maplist(unravel, Ts, Children).
arc(1, 2).
arc(2, 1).
arc(2, 3).
