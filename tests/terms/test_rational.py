import itertools
import random

import pytest

from corepl.syntax.equations import equations
from corepl.terms import order
from corepl.terms.core import Var, deref, split_list
from corepl.terms.order import compare
from corepl.terms.rational import is_variant, minimal_graph
from corepl.terms.truncation import distance, first_difference, truncate
from corepl.terms.unify import identical
from corepl.terms.walk import copy, infinite_parts, is_cyclic, nodes
from tests.engine import plain
from tests.support import query, term
from tests.terms.graphs import random_terms, ring


def plain_identical(a, b):
    root, s = plain.from_engine(("", a, b))
    return plain.identical(*plain.walk(root, s)[1:], s)


def test_the_minimal_graph_has_one_node_for_each_distinct_subtree():
    rng = random.Random(4)
    for _ in range(250):
        parts = list(nodes(("", *random_terms(rng, 2, size=8, variables=1))))[1:]
        graph = minimal_graph(parts)
        for (a, node_a), (b, node_b) in itertools.combinations(zip(parts, graph.roots, strict=True), 2):
            assert (node_a == node_b) == plain_identical(a, b)
        assert len(graph.terms) == len(set(graph.roots))
        infinite = infinite_parts(("", *parts))
        for part, node in zip(parts, graph.roots, strict=True):
            assert graph.infinite[node] == is_cyclic(part) == (id(part) in infinite)


def test_variants_agree_with_the_plain_test():
    rng, found = random.Random(5), 0
    for _ in range(800):
        a, b = (random_terms(rng, 1, size=2)[0] for _ in range(2))
        assert is_variant(a, b) == plain.variants(*plain.from_engine(a), *plain.from_engine(b))
        assert is_variant(a, copy(a))
        found += is_variant(a, b)
    assert found > 20


def test_printed_answers_read_back():
    rng = random.Random(6)
    for _ in range(150):
        values = dict(zip("XYZ", random_terms(rng, 3), strict=True))
        text = ", ".join(f"{name} = {value}" for name, value in equations(values).items())
        again = next(query("", f"_ = v(X,Y,Z), {text or 'true'}", occurs="off")).values
        assert is_variant(("", *values.values()), ("", *[again[name] for name in values])), text


def test_a_long_cycle_with_a_short_period_is_minimised():
    assert len(minimal_graph([ring([0, 1] * 10_000)]).terms) == 4
    assert len(minimal_graph([ring([0] * 9_999 + [1])]).terms) == 10_002


def test_a_circular_list_is_told_from_a_proper_one():
    assert split_list(term("[a,b]")) == (["a", "b"], "[]")
    assert type(split_list(ring("abc", "[|]"))[1]) is tuple


@pytest.mark.parametrize("direct_steps", [0, 50])
def test_the_order_is_total_and_agrees_with_identity(monkeypatch, direct_steps):
    monkeypatch.setattr(order, "DIRECT_STEPS", direct_steps)
    rng = random.Random(7)
    for _ in range(120):
        terms = random_terms(rng, 5, size=7)
        table = [[compare(a, b) for b in terms] for a in terms]
        for i, j, k in itertools.product(range(5), repeat=3):
            assert table[i][j] == -table[j][i]
            assert not (table[i][j] <= 0 and table[j][k] <= 0) or table[i][k] <= 0
        assert (table[0][1] == 0) == identical(terms[0], terms[1])


@pytest.mark.parametrize("direct_steps", [0, 50])
def test_the_order_on_finite_terms_is_the_standard_one(monkeypatch, direct_steps):
    monkeypatch.setattr(order, "DIRECT_STEPS", direct_steps)
    ascending = term('t(_, 1.0, 1, 2, "s", a, b, f(z), g(a), f(a,b), f(g(a),b), f(g(b),a))')[1:]
    assert all(compare(a, b) == -1 for a, b in itertools.combinations(ascending, 2))


def test_truncation_and_distance_follow_the_paper():
    zeros = ring([0])
    assert truncate(zeros, 0) == "◇"
    assert truncate(zeros, 2) == ("c", 0, ("c", "◇", "◇"))
    assert truncate(term("f(a)"), 5) == ("f", "a")
    assert distance(zeros, ring([0, 0])) == 0
    assert distance("a", "b") == 0.5
    rng = random.Random(8)
    for _ in range(200):
        a, b = random_terms(rng, 2, size=4)
        differing = (n for n in range(12) if not identical(truncate(a, n), truncate(b, n)))
        assert first_difference(a, b) == next(differing, None)


def test_a_copy_keeps_cycles_and_outlives_its_bindings():
    variable = Var()
    variable.ref = ("f", variable, Var())
    kept = copy(variable)
    variable.ref = None
    assert deref(kept[1]) is kept
