"""Seeded ordinary Prolog, with no declaration: endless generators, and tests that a circular term upsets."""

import random

from tests.proofs.impure.programs import Case

GENERATORS = {
    "nat": "nat(0). nat(s(X)) :- nat(X).",
    "even": "even(0). even(s(X)) :- odd(X). odd(s(X)) :- even(X).",
    "list": "list([]). list([_|T]) :- list(T).",
    "word": "word([]). word([C|T]) :- word(T), letter(C). letter(a). letter(b).",
    "bits": "bits([]). bits([0|T]) :- bits(T). bits([1|T]) :- bits(T).",
    "tree": "tree(leaf). tree(node(L,R)) :- tree(L), tree(R).",
    "holds": "holds(L) :- mem(a, L). mem(X, [X|_]). mem(X, [_|T]) :- mem(X, T).",
    "front": "front(L) :- app(L, _, _). app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R).",
    "again": "again(x). again(X) :- again(X).",
    "more": "more(x). more(y) :- more(_).",
    "either": "either(X) :- ( X = 0 ; X = s(Y), either(Y) ).",
    "refined": "refined(f(_,0)). refined(X) :- refined(X), X = f(s(0),_).",
    "closure": "closure(X) :- to(nil, X). to(G, X) :- call(G, X). to(G, s(X)) :- to(G, X). nil(0).",
}
HELPERS = """
size(T, 0) :- \\+ compound(T), !.
size(T, N) :- functor(T, _, A), arg(A, T, Last), size(Last, M), N is M + 1.
length_of(T, N) :- ( acyclic_term(T) -> size(T, N) ; length(T, N) ).
cautious(T, N) :- acyclic_term(T), size(T, N).
spinning(T, N) :- ( cyclic_term(T) -> repeat, fail ; size(T, N) ).
tick(_, N) :- flag(c, N, N + 1).
"""
MEASURES = ["size", "size", "length_of", "cautious", "spinning", "tick"]
AROUND = [
    *["{}"] * 6,
    *("( {} ; throw(none) )", "( {} ; repeat, fail )", "( {} ; N = 9 )", "member(K, [1,2]), {}"),
    *("catch(({}), _, fail)", "catch(({}, throw(found(N))), found(N), true)", "( {} *-> true ; N = 9 )"),
    *("member(K, [1,2]), catch(({}, throw(e)), e, true), K > 1", "write(x), {}", "{}, write(x)"),
    *("call_cleanup(({}), true)", "flag(c, _, 1), {}", "distinct(N, ({}))"),
]


def generator_program(seed):
    rng = random.Random(seed)
    names = rng.sample(list(GENERATORS), rng.choice([1, 1, 1, 2]))
    measure = rng.choice(MEASURES)
    goals = [f"{name}({variable})" for name, variable in zip(names, "XY", strict=False)]
    goals.append(f"{measure}({rng.choice('XY'[: len(names)])}, N)")
    goals.append(rng.choice(["N > {}", "N =:= {}", "N mod 3 =:= {} mod 3"]).format(rng.randrange(6)))
    goal = rng.choice(AROUND).format(rng.choice(AROUND).format(", ".join(goals)))
    return Case("\n".join([HELPERS, *[GENERATORS[name] for name in names]]), goal, True)
