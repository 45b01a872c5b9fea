"""Loops and families, and that their checks refuse false ones."""

import pytest

from corepl.analysis.looping.families import Family, Move, find_family, is_closed
from corepl.analysis.looping.loops import checked_loop, semi_unify
from corepl.analysis.rewriting.patterns import to_terms
from corepl.analysis.rewriting.steps import DependencyGraph
from corepl.terms.rational import is_variant
from tests.analysis.steps import steps_of
from tests.support import source, term


@pytest.mark.parametrize(
    ("clause", "goal"),
    [
        ("p(X, Y) :- p(Y, f(X)).", "p(A, B)"),
        ("p(f(X), Y) :- p(Y, f(Y)).", "p(f(A), f(B))"),
        ("p(X, X, Y) :- p(X, Y, Y).", "p(A, A, A)"),
        ("p(f(X)) :- p(X).", None),
        ("p(X, X) :- p(X, f(X)).", None),
        ("p(X, X) :- p(X, _).", None),
    ],
)
def test_semi_unification(space, clause, goal):
    found = semi_unify(space, steps_of(space, clause)[0])
    assert is_variant(to_terms(found)[0], term(goal)) if goal else found is None


def test_a_false_loop_is_refused(space):
    links = steps_of(space, "p(f(X), Y) :- p(Y, Y).")[0].links

    def loop(text, links=links):
        return checked_loop(space, space.from_term(term(text), {}), links)

    assert loop("p(f(A), f(B))")
    assert not loop("p(f(A), B)")
    assert not loop("p(a, a)")
    assert not loop("p(f(A), f(B))", ())


def test_a_false_family_is_refused(space):
    family = find_family(DependencyGraph(space), steps_of(space, source("shuttle")))
    assert is_closed(space, family)
    assert not is_closed(space, Family({}))
    stuck = steps_of(space, "shuttle(X, Y) :- shuttle(stuck, stuck).")[0]
    for member, (_, targets) in family.moves.items():
        assert not is_closed(space, Family({**family.moves, member: Move(stuck, targets)}))
        if len(targets) == 2:
            one_case = Move(family.moves[member].how, targets[:1])
            assert not is_closed(space, Family({**family.moves, member: one_case}))
        for target in set(targets) - {member}:
            assert not is_closed(
                space, Family({m: move for m, move in family.moves.items() if m is not target})
            )
