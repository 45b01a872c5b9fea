% Büchi automata: `many` accepts the words with infinitely many a, and `few` those with finitely many.
:- coinductive accepts_from/3.
:- inductive reaches_final/3.
accepts(A, W) :- initial(A, Q), reaches_final(A, Q, W).
reaches_final(A, Q, W) :- final(A, Q), accepts_from(A, Q, W).
reaches_final(A, Q, [X|W]) :- delta(A, Q, X, R), reaches_final(A, R, W).
accepts_from(A, Q, [X|W]) :- delta(A, Q, X, R), reaches_final(A, R, W).

run(A, Q, [X|W], [Q|Qs]) :- delta(A, Q, X, R), run(A, R, W, Qs).
lasso(Prefix, Loop, W) :- append(Prefix, C, W), repeated(Loop, C).
repeated(Loop, W) :- append(Loop, Rest, W), repeated(Loop, Rest).

initial(many, q0).
initial(few, p0).
initial(none, r0).
final(many, q1).
final(few, p1).
final(none, r1).
delta(many, q0, a, q1).
delta(many, q0, b, q0).
delta(many, q1, a, q1).
delta(many, q1, b, q0).
delta(few, p0, a, p0).
delta(few, p0, b, p0).
delta(few, p0, b, p1).
delta(few, p1, b, p1).
delta(none, r0, a, r1).
delta(none, r1, b, r2).
delta(none, r2, b, r2).
