"""Lemmas with premises for the fixed points of named functors."""

import random

import pytest

from corepl import Session
from corepl.proofs.lemmas import prove_growing
from tests.support import make_program, term

CONSTANTS = """
    :- coinductive eq/1.
    eq(int).
    eq(pair(A, B)) :- eq(A), eq(B).
    eq(fix(F, A)) :- eq(layer(F, F, A)).
    eq(layer(perfect, F, A)) :- eq(A), eq(fix(F, pair(A, A))).
    eq(layer(bush, F, A)) :- eq(A), eq(fix(F, fix(F, A))).
    eq(layer(spoilt, F, A)) :- eq(fix(F, function(A))), eq(A).
"""
APPLIED = """
    :- coinductive eq/1.
    eq(int).
    eq(app(app(pair, A), B)) :- eq(A), eq(B).
    eq(app(maybe, A)) :- eq(A).
    eq(app(app(mu, H), A)) :- eq(app(app(H, app(mu, H)), A)).
    eq(app(app(hptree, F), A)) :- eq(A), eq(app(F, app(app(pair, A), A))).
    eq(app(app(hbush, F), A)) :- eq(A), eq(app(F, app(F, A))).
    eq(app(app(hlam, F), A)) :- eq(A), eq(app(F, A)), eq(app(F, app(maybe, A))).
    eq(app(mu(G, H), A)) :- eq(app(app(app(G, mu(G, H)), mu(H, G)), A)).
    eq(app(app(app(h1, F), G), A)) :- eq(A), eq(app(app(pair, app(F, A)), app(G, A))).
    eq(app(app(app(h2, F), G), A)) :- eq(app(app(pair, app(F, app(maybe, A))), app(G, A))).
    eq(app(app(app(h3, F), G), A)) :- eq(app(F, app(maybe, A))), eq(app(G, app(function, A))).
"""
LOOKED_UP = """
    :- coinductive eq/1.
    eq(int).
    eq(A * B) :- eq(A), eq(B).
    eq(mu(H, A, B)) :- body(H, A, B, T), eq(T).
    body(swap, A, B, A * mu(swap, B, A * A)).
    body(ghost, A, B, A * mu(ghost, A * A, function(B))).
    body(spoilt, A, B, mu(spoilt, A * A, B) * function(A)).
"""
HELPED = """
    :- coinductive eq/1.
    eq(T) :- ( T = int ; T = pair(A, B), eq(A), eq(B) ).
    eq(fix(F, A)) :- layer(F, F, A).
    layer(N, F, A) :- N = perfect, P = pair(A, A), eq(A), eq(fix(F, P)).
    layer(bush, F, A) :- eq(fix(F, fix(F, A))), eq(A).
    layer(both(G, H), F, A) :- layer(G, F, A), layer(H, F, A).
    layer(spoilt, F, A) :- eq(fix(F, function(A))), eq(A).
"""


@pytest.mark.parametrize(
    ("text", "goal", "clause"),
    [
        (CONSTANTS, "eq(fix(perfect,int))", "eq(fix(perfect,A)) :- eq(A)."),
        (CONSTANTS, "eq(fix(perfect,fix(bush,int)))", "eq(fix(bush,A)) :- eq(A)."),
        (APPLIED, "eq(app(app(mu,hptree),int))", "eq(app(app(mu,hptree),A)) :- eq(A)."),
        (APPLIED, "eq(app(app(mu,hlam),app(app(mu,hbush),int)))", "eq(app(app(mu,hlam),A)) :- eq(A)."),
        (APPLIED, "eq(app(mu(h1,h2),int))", "eq(app(mu(h2,h1),A)) :- eq(A)."),
        (LOOKED_UP, "eq(mu(swap,int,int))", "eq(mu(swap,A,B)) :- eq(A), eq(B)."),
        (LOOKED_UP, "eq(mu(ghost,int,odd))", "eq(mu(ghost,A,B)) :- eq(A)."),
        (HELPED, "eq(fix(both(bush,perfect),int))", "eq(fix(both(bush,perfect),A)) :- eq(A)."),
    ],
    ids=lambda value: value if value.startswith("eq") else "",
)
def test_each_functor_gets_a_lemma_of_its_own(text, goal, clause):
    assert clause in next(_answers(text, goal)).lemma.clause


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        (CONSTANTS, "eq(fix(perfect,fix(spoilt,int)))"),
        (APPLIED, "eq(app(mu(h1,h3),int))"),
        (LOOKED_UP, "eq(mu(swap,int,odd))"),
        (LOOKED_UP, "eq(mu(spoilt,int,int))"),
        (HELPED, "eq(fix(spoilt,int))"),
    ],
    ids=lambda value: value if value.startswith("eq") else "",
)
def test_a_spoilt_functor_is_false_even_behind_an_endless_branch(text, goal):
    assert list(_answers(text, goal)) == []


def _answers(text, goal):
    session = Session()
    session.add(text)
    return session.query(goal)


def _random_type(chance, depth, leaf):
    if depth == 0 or chance.random() < 0.25:
        return leaf
    name = chance.choices(["pair", "fix", "function"], [4, 8, 1])[0]
    first = {"pair": [leaf], "fix": [chance.choice("FFabc")], "function": []}[name]
    return (name, *first, _random_type(chance, depth - 1, leaf))


def _text(part):
    return part if type(part) is str else f"{part[0]}({','.join(map(_text, part[1:]))})"


def _needs(bodies):
    """For each functor, whether it needs its parameter, and whether it fails anyway: a least fixed point."""
    needs = dict.fromkeys(bodies, frozenset())

    def of(part, own):
        if type(part) is str or part[0] == "function":
            return frozenset(["parameter" if type(part) is str else "failure"])
        if part[0] == "pair":
            return of(part[1], own) | of(part[2], own)
        outer = needs[own if part[1] == "F" else part[1]]
        return outer - {"parameter"} | (of(part[2], own) if "parameter" in outer else frozenset())

    for _ in range(2 * len(bodies) + 1):
        needs = {name: frozenset().union(*[of(part, name) for part in bodies[name]]) for name in bodies}
    return needs


def test_random_functors_have_a_lemma_only_if_they_hold():
    proved = 0
    for seed in range(14):
        chance = random.Random(seed)
        bodies = {name: [_random_type(chance, 2, "A") for _ in range(2)] for name in "abc"}
        clauses = [f"eq(layer({n},F,A)) :- eq({_text(x)}), eq({_text(y)})." for n, (x, y) in bodies.items()]
        program, needs = make_program(CONSTANTS + "\n".join(clauses)), _needs(bodies)["a"]
        for parameter, holds in [("int", "failure" not in needs), ("odd", not needs)]:
            found = prove_growing(program, term(f"eq(fix(a,{parameter}))"), 20_000)
            assert holds or not found, seed
            proved += bool(found)
    assert proved > 3
