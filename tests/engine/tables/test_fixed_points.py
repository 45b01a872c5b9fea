"""Textbook definitions on random graphs, against fixed points computed directly. SEEDS=500 runs more."""

import os
from random import Random

import pytest

from corepl.terms.core import deref, split_list
from tests.engine.tables.graphs import Graph
from tests.support import make_program, query

SEEDS = range(int(os.environ.get("SEEDS", 6)))


@pytest.fixture(params=SEEDS)
def case(request, table_after):
    """Small graphs turn to the table at some early call, and large ones when they see fit."""
    random = Random(request.param)
    size = 200 if request.param % 10 == 0 else random.choice([4, 8, 16, 40])
    if size < 40:
        table_after(random.randrange(12))
    graph = Graph(random, size)
    return random, graph, make_program(graph.text())


def those(program, test):
    return set(split_list(next(query(program, f"those({test}, L)")).values["L"])[0])


def test_deadlock_freedom(case):
    _, graph, program = case
    for name in ("never_stuck", "never_stuck_all", "never_stuck_map", "never_stuck_own"):
        assert those(program, name) == graph.never_stuck(), name


def test_bisimulation(case):
    random, graph, program = case
    block, state = graph.classes(), random.choice(graph.states)
    for name in ("bisimilar", "alike", "committed")[: 1 if len(block) > 100 else 3]:
        assert those(program, f"{name}({state})") == {s for s in block if block[s] == block[state]}, name


def test_evidence_is_a_bisimulation(case):
    random, graph, program = case
    block, state = graph.classes(), random.randrange(len(graph.states) // 2)
    twin = state + len(block) // 2
    solution = next(query(program, f"witnessed({state}, {twin}, W)"), None)
    assert (solution is not None) == (block[state] == block[twin])
    pairs = [(state, twin, solution.values["W"])] if solution else []
    seen = set()
    for p, q, evidence in pairs:
        _, left, right, *sides = map(deref, deref(evidence))
        assert (left, right) == (p, q)
        if id(deref(evidence)) not in seen:
            seen.add(id(deref(evidence)))
            for mover, other, side in zip((p, q), (q, p), sides, strict=True):
                for (action, target), (_, label, below) in zip(
                    graph.moves[mover], split_list(side)[0], strict=True
                ):
                    reply = deref(deref(below)[2])
                    assert deref(label) == action and (action, reply) in graph.moves[other]
                    pairs.append((target, reply, below))
    if solution:
        assert solution.verdict.name in ("productive", "finite")


def test_ctl(case):
    random, graph, program = case
    for _ in range(3):
        text, states = graph.formula(random, 3)
        assert those(program, f"satisfies({text})") == states, text


def test_buchi(case):
    _, graph, program = case
    assert those(program, "again") == graph.again()
