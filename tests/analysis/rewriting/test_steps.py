"""Patterns, and the steps that follow one another."""

import random

from corepl.analysis.rewriting.patterns import to_terms
from corepl.analysis.rewriting.steps import DependencyGraph
from corepl.terms.rational import is_variant
from corepl.terms.unify import Bindings
from tests.analysis.soundness import SIGNATURES, random_term
from tests.analysis.steps import steps_of
from tests.support import term


def test_unification_agrees_with_the_engines(space):
    rng = random.Random(1)
    unified = 0
    for _ in range(400):
        texts = [random_term(rng, SIGNATURES[2], lambda: rng.choice("XYZW"), 3) for _ in range(2)]
        pair = term("pair({}, {})".format(*texts))
        node = space.from_term(pair, {})
        unifier = space.unify(*node.args)
        assert (unifier is not None) == Bindings("on").unify(pair[1], pair[2])
        if unifier is not None:
            unified += 1
            assert is_variant(to_terms(space.substitute(node, {}, unifier))[0], pair)
    assert 50 < unified < 350


def test_narrowing_and_instantiation_keep_only_what_can_follow(space):
    graph = DependencyGraph(space)
    steps = steps_of(space, "p(X) :- q(f(X), X). q(f(f(X)), _) :- p(X).")

    def has(made, clause):
        return any(is_variant((":-", *to_terms(step.head, step.body)), term(clause)) for step in made)

    assert has(graph.narrowed(steps), "p(f(X)) :- p(X)")
    assert has(graph.instantiated(steps), "p(f(X)) :- q(f(f(X)), f(X))")
    assert has(graph.instantiated(steps), "q(f(f(X)), f(X)) :- p(X)")
