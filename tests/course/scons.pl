% Streams of Peano numbers with a constructor of their own, and equations in the bodies. Nothing is declared.
hd(cons(H, _), H).
tl(cons(_, T), T).
zeros(S) :- S = cons(0, T), zeros(T).
upfrom(N, S) :- S = cons(N, T), upfrom(s(N), T).
inc(S, R) :- hd(S, H), tl(S, T), R = cons(s(H), U), inc(T, U).
toggle(S, R) :- S = cons(H, T), ( H == 0 -> R = cons(s(0), U) ; R = cons(0, U) ), toggle(T, U).
first(0, _, []).
first(s(N), S, [H|L]) :- hd(S, H), tl(S, T), first(N, T, L).
dedup(cons(X, cons(X, T)), R) :- !, dedup(cons(X, T), R).
dedup(cons(X, T), cons(X, R)) :- dedup(T, R).
stutter(cons(X, T), cons(X, cons(X, R))) :- stutter(T, R).
wave(cons(0, cons(s(0), T))) :- wave(T).
