% Deep recursion on integers.
result(A) :- tak(14, 9, 5, A).
tak(X, Y, Z, Z) :- X =< Y.
tak(X, Y, Z, A) :-
    X > Y, X1 is X - 1, tak(X1, Y, Z, P), Y1 is Y - 1, tak(Y1, Z, X, Q), Z1 is Z - 1, tak(Z1, X, Y, R),
    tak(P, Q, R, A).
