"""Random propositional programs with conditions on their loops, against their equations."""

import random

import pytest

from corepl.errors import LimitReached
from tests.support import answers, make_program

ATOMS = 4
MONOTONE = {
    "( {}, {} )": lambda a, b, c: a and b,
    "( {} ; {} )": lambda a, b, c: a or b,
    "( {} -> true ; {} )": lambda a, b, c: a or b,
    "once(( {}, {} ))": lambda a, b, c: a and b,
    "findall(x, {}, [_|_])": lambda a, b, c: a,
}
ANY = MONOTONE | {
    "( {} -> {} ; {} )": lambda a, b, c: b if a else c,
    "( {} *-> {} ; {} )": lambda a, b, c: b if a else c,
    "aggregate_all(count, {}, 0)": lambda a, b, c: not a,
}


def body(rng, forms, depth):
    """Its text, and its value given those of the atoms."""
    if depth and rng.random() > 0.3:
        form, parts = rng.choice(list(forms)), [body(rng, forms, depth - 1) for _ in range(3)]
        return form.format(*[text for text, _ in parts]), lambda v: forms[form](*[f(v) for _, f in parts])
    atom = rng.randrange(ATOMS + 2)
    return [*[f"p({i})" for i in range(ATOMS)], "true", "1 > 2"][atom], lambda v: [*v, True, False][atom]


def run(seed, forms):
    """What the atoms come to, or None if one is unknown, and one round of the equations."""
    rng = random.Random(seed)
    bodies = [body(rng, forms, 2) for _ in range(ATOMS)]
    clauses = " ".join(f"p({i}) :- {text}." for i, (text, _) in enumerate(bodies))
    program = make_program(f":- {'co' * (seed % 2)}inductive p/1. {clauses}")
    try:
        found = [bool(answers(program, f"once(p({i}))")) for i in range(ATOMS)]
    except LimitReached:
        found = None
    return found, lambda values: [value(values) for _, value in bodies]


def test_definite_results_are_a_fixed_point():
    runs = {seed: run(seed, ANY) for seed in range(80)}
    assert [seed for seed, (found, step) in runs.items() if found and step(found) != found] == []
    assert 0 < sum(found is None for found, _ in runs.values()) < 40


def test_conditions_that_negate_nothing_leave_the_greatest_or_least_fixed_point():
    for seed in range(60):
        found, step = run(seed, MONOTONE)
        values = [bool(seed % 2)] * ATOMS
        for _ in range(ATOMS):
            values = step(values)
        assert found == values, seed


def test_a_trial_that_cannot_be_finished_decides_nothing():
    with pytest.raises(LimitReached):
        answers(":- coinductive p/0. q :- 1 > 2. p :- ( p -> q ; assertz(x) ).", "p")


@pytest.mark.parametrize("length", [1, 4, 5, 30])
def test_two_hidden_negations_are_found_however_far_apart(length):
    text = f""":- coinductive p/1. never :- 1 > 2.
    p(N) :- M is (N + 1) mod {2 * length},
        ( N mod {length} =:= 0 -> ( p(M) -> never ; true ) ; once(p(M)) )."""
    with pytest.raises(LimitReached, match="several"):
        answers(text, "p(0)")


def test_a_later_loop_on_the_same_ancestor_is_tried_too():
    text = """:- coinductive p/0, q/0, r/0, s/0. never :- 1 > 2.
    p :- once(q), ( r -> never ; true ).  q :- p.  r :- ( s -> never ; true ).  s :- p."""
    with pytest.raises(LimitReached, match="negations"):
        answers(text, "p")


@pytest.mark.parametrize(
    "clause, expected",
    [
        (":- coinductive r/2. r(S, _) :- next(S, T), ( r(T, a) -> true ).", 1),
        (":- coinductive r/2. r(S, [S|X]) :- next(S, T), r(T, X), !.", 1),
        (":- coinductive r/2. r(S, a) :- next(S, T), once(r(T, a)), S < 990.", 0),
        (":- inductive r/2. r(S, a) :- next(S, T), ( r(T, a) -> true ; S =:= 999 ).", 1),
    ],
)
def test_a_long_loop_is_not_run_once_for_each_of_its_goals(clause, expected):
    text = f"next(S, T) :- T is (S + 1) mod 1000. {clause}"
    assert len(answers(text, "r(0, _)", 1, steps=250_000)) == expected


@pytest.mark.parametrize(
    "text",
    [
        ":- coinductive p/0, q/0, r/0. p :- q. q :- ( r -> X = yes ; X = no ), X = no. r :- p. r :- q.",
        ":- inductive p/0, v/0. p :- v. v :- ( p, v -> X = yes ; X = no ), X = no.",
        ":- coinductive p/0, q/0. p :- ( p -> 1 > 2 ; q ). q :- ( q -> 1 > 2 ; true ).",
    ],
)
def test_a_second_loop_does_not_mask_the_first(text):
    with pytest.raises(LimitReached, match="negations"):
        answers(text, "p")


@pytest.mark.parametrize(
    "body",
    [
        'format(atom(_), "a", []), ( p -> B = y ; B = n ), B = n',
        "current_op(_, _, mod), ( p -> B = y ; B = n ), B = n",
        "limit(1, ( p, A = y ; A = n )), A = n",
        "findnsols(1, x, p, L), L == []",
        "catch(( p, throw(x) ; true ), x, fail)",
        "distinct(x, ( p, A = y ; A = n )), A = n",
    ],
)
def test_a_negation_is_found_in_a_count_or_a_catch_and_behind_an_effect_that_only_reads(body):
    with pytest.raises(LimitReached, match="negations"):
        answers(f":- coinductive p/0. p :- {body}.", "p")
