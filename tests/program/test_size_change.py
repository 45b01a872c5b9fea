"""The size-change principle, on textbook cases and against its definition."""

import random

import pytest

from corepl.program.size_change import endless_chain, round_trips


def free(units):
    pass


def graph(text):
    """``x>y x=x`` has a strict arc from x to y, and a weak one from x to itself."""
    return frozenset((before, after, sign == ">") for before, sign, after in text.split())


@pytest.mark.parametrize(
    ("graphs", "ends"),
    [
        (["x>x"], True),
        (["x=x"], False),
        ([""], False),
        (["x>y"], False),
        (["x>y y=x"], True),
        (["x>x", "x=x y>y"], True),
        (["x>x", "y>y"], False),
        (["x>x x=x"], True),
    ],
)
def test_one_predicate(graphs, ends):
    assert endless_chain([("p", "p", graph(each)) for each in graphs], free) == (None if ends else "p")


def test_a_call_on_no_cycle_needs_no_measure():
    assert endless_chain(iter([(0, 1, graph("")), (1, 1, graph("x>x"))]), free) is None
    assert endless_chain([(1, 0, graph("")), (0, 0, graph(""))], free) == 0


def test_a_round_trip_names_the_measures_that_fall():
    calls = [("p", "q", graph("x>a y=b")), ("q", "p", graph("a=x b=y"))]
    assert dict(round_trips(calls, free)) == {"p": ["x"], "q": ["a"]}


def test_the_client_may_stop_the_work():
    def refuse(units):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        endless_chain([("p", "p", graph("x>x"))], refuse)


def ends_by_definition(calls):
    """Every idempotent graph of the closure has a strict arc from a measure to itself."""

    def then(first, second):
        arcs = {(a, d, x or y) for a, b, x in first for c, d, y in second if b == c}
        return frozenset(arcs | {(a, d, False) for a, d, _ in arcs})

    chains = set(calls)
    while more := {(p, s, then(g, h)) for p, q, g in chains for r, s, h in calls if q == r} - chains:
        chains |= more
    idempotent = [g for p, q, g in chains if p == q and then(g, g) == g]
    return all(any(a == b and strict for a, b, strict in g) for g in idempotent)


def test_random_graphs_agree_with_the_definition():
    rng, outcomes = random.Random(0), set()
    for _ in range(500):
        calls = []
        for _ in range(rng.randint(1, 3)):
            arcs = [
                (rng.randrange(3), rng.randrange(3), rng.random() < 0.4) for _ in range(rng.randint(1, 5))
            ]
            calls.append((rng.randrange(2), rng.randrange(2), frozenset(arcs)))
        outcomes.add(ends := endless_chain(calls, free) is None)
        assert ends == ends_by_definition(calls), calls
    assert outcomes == {True, False}
