% LTL on infinite words, whose letters are lists of propositions.
:- coinductive always/2, release/3.
:- inductive eventually/2, until/3.
sat([S|_], prop(P)) :- member(P, S).
sat(W, not(F)) :- \+ sat(W, F).
sat(W, and(F, G)) :- sat(W, F), sat(W, G).
sat(W, or(F, G)) :- ( sat(W, F) ; sat(W, G) ).
sat(W, implies(F, G)) :- sat(W, or(not(F), G)).
sat([_|W], next(F)) :- sat(W, F).
sat(W, g(F)) :- always(W, F).
sat(W, f(F)) :- eventually(W, F).
sat(W, u(F, G)) :- until(W, F, G).
sat(W, r(F, G)) :- release(W, F, G).

always([S|W], F) :- sat([S|W], F), always(W, F).
eventually(W, F) :- sat(W, F).
eventually([_|W], F) :- eventually(W, F).
until(W, _, G) :- sat(W, G).
until([S|W], F, G) :- sat([S|W], F), until(W, F, G).
release(W, F, G) :- sat(W, F), sat(W, G).
release([S|W], F, G) :- sat([S|W], G), release(W, F, G).

lights([[green], [yellow], [red]|W]) :- lights(W).
server([[request], [busy], [grant]|W]) :- idle(W).
idle([[]|W]) :- idle(W).
path(S, [L|W]) :- label(S, L), edge(S, T), path(T, W).
label(s0, [ready]).
label(s1, [working]).
label(s2, [broken]).
edge(s0, s1).
edge(s1, s0).
edge(s1, s2).
edge(s2, s2).
