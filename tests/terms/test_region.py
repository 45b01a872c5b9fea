"""The occurs check with its caches, against a plain walk, as terms grow, are bound and are undone."""

import random

from corepl.engine.core.memory import tidy_trail
from corepl.terms.core import CONS, Var, make_list
from corepl.terms.unify import Bindings
from corepl.terms.walk import variables


def test_the_caches_never_hide_a_variable():
    refused = with_region = 0
    for seed in range(25):
        rng, bindings = random.Random(seed), Bindings()
        pool = [Var() for _ in range(260)]
        terms, marks = [make_list(pool[:130])], []
        for _ in range(120):
            action = rng.random()
            if action < 0.1:
                marks.append(len(bindings.trail))
            elif action < 0.18 and marks:
                bindings.undo(marks.pop())
            elif action < 0.2:
                tidy_trail(bindings.trail, marks[-1] if marks else 0)
            elif (variable := rng.choice(pool)).ref is None:
                term = (CONS, rng.choice(pool), rng.choice([*terms, "[]", "[]"]))
                terms.append(term)
                occurs = variable in variables(term)
                assert bindings.unify(variable, term) is not occurs, seed
                refused += occurs
        with_region += bindings._region is not None
    assert refused > 100 and with_region > 20


def test_pushing_fresh_variables_is_linear():
    def work(count):
        bindings, stack = Bindings(), "[]"
        for _ in range(count):
            stack, before = Var(), stack
            assert bindings.unify(stack, (CONS, Var(), before))
        return bindings.visited

    assert work(4000) < 12 * work(400)
