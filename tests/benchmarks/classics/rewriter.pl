% Rewrites a term to normal form, walking it with functor/3 and arg/3.
result(Size) :- normal(times(plus(s(s(o)), s(o)), power(s(s(o)), len(join(c(a,c(b,nil)), rev(c(d,c(e,nil))))))), N), size(N, 0, Size).

normal(Term, Term) :- atomic(Term), !.
normal(Term, Normal) :-
    functor(Term, Name, Arity), functor(Inner, Name, Arity), arguments(Arity, Term, Inner),
    ( rule(Inner, Next), normal(Next, Normal) ; Normal = Inner ), !.

arguments(0, _, _) :- !.
arguments(I, Term, Inner) :- arg(I, Term, A), arg(I, Inner, B), normal(A, B), J is I - 1, arguments(J, Term, Inner).

rule(plus(o,Y), Y).
rule(plus(s(X),Y), s(plus(X,Y))).
rule(times(o,_), o).
rule(times(s(X),Y), plus(Y,times(X,Y))).
rule(power(_,o), s(o)).
rule(power(X,s(Y)), times(X,power(X,Y))).
rule(join(nil,Y), Y).
rule(join(c(H,T),Y), c(H,join(T,Y))).
rule(rev(nil), nil).
rule(rev(c(H,T)), join(rev(T),c(H,nil))).
rule(len(nil), o).
rule(len(c(_,T)), s(len(T))).

size(o, N, N).
size(s(X), A, N) :- B is A + 1, size(X, B, N).
