"""A slice of the survey, and symbolic arithmetic against the real thing."""

import random
from collections import Counter
from contextlib import suppress
from itertools import product

from corepl.builtins.arithmetic.evaluation import evaluate
from corepl.errors import PrologError
from corepl.proofs.lemmas.symbolic import arithmetic
from corepl.proofs.lemmas.symbolic.integers import Impossible
from corepl.proofs.lemmas.symbolic.patterns import type_of
from corepl.proofs.lemmas.symbolic.world import Work, worlds
from corepl.proofs.lemmas.types.graphs import Stuck, Type, includes, union
from corepl.proofs.lemmas.types.ranges import HUGE, ints
from corepl.proofs.lemmas.types.sketch import leaf_type
from tests.proofs.lemmas.families import sample
from tests.proofs.lemmas.generate import DRIES_UP, FAILS
from tests.proofs.lemmas.survey import NONE, PRODUCTIVE, SOUND, WEAK, by_session, evaluated, trial
from tests.support import make_program

BINARY = ["+", "-", "*"] * 2 + ["//", "mod", "rem", "div", "/", "min", "max", "gcd", "lcm", "^"]
BINARY += ["/\\", "\\/", "xor", ">>", "<<"]
UNARY = ["-", "abs", "sign", "\\", "succ", "float", "sqrt", "floor", "round", "sin", "popcount"]


def test_no_lemma_is_wrong_and_most_sound_programs_get_one():
    tally = Counter((truth, lemma) for _, _, truth, lemma in map(trial, range(30)))
    assert tally[FAILS, NONE] and tally[DRIES_UP, WEAK]
    assert tally[SOUND, PRODUCTIVE] + tally[SOUND, WEAK] >= 9 * tally[SOUND, NONE]


def test_the_engine_unfolds_the_evaluators_cells():
    assert sum(trial(seed, by_session)[-1] == PRODUCTIVE for seed in range(30, 34)) >= 2


def test_the_evaluator_sees_the_planted_faults():
    planted = [made for made in map(sample, range(60)) if made.planted and len(made.streams) == 1]
    planted = [made for made in planted if (made.family, made.planted) != ("spigot", DRIES_UP)]  # too big
    assert len(planted) > 5
    assert all(evaluated(make_program(made.text), made)[0] == made.planted for made in planted)


def expression(chance, depth):
    if depth == 0:
        return chance.choice(["x", "y", "x", "y", chance.randint(-3, 5), chance.choice([2, 3, 0.5])])
    if chance.random() < 0.2:
        return (chance.choice(UNARY), expression(chance, depth - 1))
    return (chance.choice(BINARY), expression(chance, depth - 1), expression(chance, chance.randrange(depth)))


def filled(term, values):
    return (
        (term[0], *[filled(part, values) for part in term[1:]])
        if type(term) is tuple
        else values.get(term, term)
    )


def holds_for(seed):
    """Whether a random expression was found safe. If so, all its real values must be of its type."""
    chance = random.Random(seed)
    term, ranges, results = expression(chance, chance.randint(1, 3)), {}, []
    for name in "xy":
        low = chance.randint(-6, 4)
        ranges[name] = ints(low, low + chance.randint(2, 7), chance.choice([1, 1, 2, 3]), low)
    try:
        for world in worlds(Work(5_000)):
            with suppress(Impossible):
                unknowns = {name: world.fresh(Type(ints=values), {}) for name, values in ranges.items()}
                results.append(type_of(world, arithmetic.evaluate(world, filled(term, unknowns))))
    except Stuck:
        return False
    for x, y in product(*[range(each.low, each.high + 1, each.step or 1) for each in ranges.values()]):
        try:
            value = evaluate(filled(term, {"x": x, "y": y}))
        except PrologError as error:
            assert error.term[1][0] == "resource_error", (seed, term, x, y)
        else:
            assert abs(value) > HUGE or includes(union(results), leaf_type(value)), (seed, term, x, y, value)
    return True


def test_symbolic_arithmetic_covers_every_real_value():
    assert sum(map(holds_for, range(400))) > 150
