"""Random programs give the same answers, in order and with duplicates, whenever they turn to their tables."""

import os
import re
from collections import Counter
from itertools import islice
from random import Random

import pytest

from corepl.errors import LimitReached
from tests.support import answers, make_program, query, shown

SEEDS = range(int(os.environ.get("SEEDS", 24)))
NEVER = 10**9
MOST = 16


def program_text(random):
    """Three predicates over a few states, some goals, and whether a cycle may pass once/1 or forall/2."""
    states, evidence = random.randint(2, 5), random.random() < 0.35
    acyclic, commits = random.random() < 0.4, not evidence and random.random() < 0.3
    lines = [":- dynamic edge/2, mark/1."]
    for name in "pqr":
        if kind := random.choice(["coinductive", "inductive", "coinductive", "inductive", None]):
            lines.append(f":- {kind} {name}/{1 + evidence}.")
    for name in "pqr":
        for number in range(random.randint(1, 3)):
            goals, outputs = [], []
            for position in range(random.randint(0, 2) if number else random.randint(1, 2)):
                call = f"{random.choice('pqr')}(T{position}{f', W{position}' * evidence})"
                step, form = f"edge(S, T{position})", random.random()
                if form < 0.7 or not commits:
                    goals += [step, call]
                    outputs.append(f"W{position}")
                else:
                    goals.append(random.choice([f"forall({step}, {call})", f"once(({step}, {call}))"]))
            if not goals or random.random() < 0.3:
                goals.insert(random.randint(0, len(goals)), random.choice(["mark(S)", r"\+ mark(S)"]))
            head = f"{name}(S, by{number}({', '.join(['S', *outputs])}))" if evidence else f"{name}(S)"
            lines.append(f"{head} :- {', '.join(goals)}.")
    for state in range(states):
        targets = range(state + 1, states) if acyclic else range(states)
        lines += [
            f"edge({state}, {t})." for t in random.sample(targets, min(len(targets), random.randint(0, 2)))
        ]
    lines += [f"mark({state})." for state in range(states) if random.random() < 0.5]
    extra = ", W" * evidence
    goals = [f"p(0{extra})", f"p(S{extra})", f"member(S, [0,1]), q(S{extra}), p(S{', _' * evidence})"]
    flounders = any("\\+" in line for line in lines)  # on an unbound state
    goals += [] if evidence or commits or flounders else ["setof(_S, p(_S), L)"]
    return "\n".join(lines), goals[:: 1 + commits], commits and not acyclic


def outcome(program, goal):
    """The answers with how they hold, and whether those are all."""
    found = []
    try:
        for solution in islice(
            query(program, goal, steps=6_000, stage_work=2_000, depth=40, fair_work=8), MOST
        ):
            found.append((shown(solution.values), solution.holds))
    except LimitReached:
        return found, False
    return found, len(found) < MOST


@pytest.mark.parametrize("seed", SEEDS)
def test_tables_change_no_answer(seed, table_after):
    random = Random(seed)
    text, goals, commits = program_text(random)
    program = make_program(text)
    for goal in goals:
        table_after(NEVER)
        expected, whole = outcome(program, goal)
        for calls in (0, random.randint(2, 12)):
            table_after(calls)
            found, also_whole = outcome(program, goal)
            context = f"{text}\n{goal} after {calls} calls"
            if commits:  # which proof is committed to, and so whether it loops, depends on the ancestors
                assert not whole or dict(found).keys() == dict(expected).keys(), context
                continue
            if whole:
                assert also_whole and Counter(found) == Counter(expected), context
            size = min(len(found), len(expected))
            assert found[:size] == expected[:size], context


COUNTS = [
    "aggregate_all(count, p(0), N)",
    "findall(_S, ( member(_S, [0,1]), q(_S), p(_S) ), L)",
    "findall(_N, call_nth(p(0), _N), L)",
    "findall(x, ( p(0) *-> true ), L)",
    "( p(0), flag(c, _N, _N + 1), fail ; flag(c, N, 0) )",
    "setof(_S-_Free, ( member(_S, [0,1]), p(_S) ), L)",
]


@pytest.mark.parametrize("seed", [*range(3 * len(SEEDS)), 63, 375, 462])
def test_tables_change_no_count(seed, table_after):
    random = Random(seed)
    text, _, commits = program_text(random)
    open_goals = [] if commits else ["aggregate_all(count, p(_), N)", "setof(_S-_Free, p(_S), L)"]
    for goal in COUNTS + open_goals:
        goal = re.sub(r"\b([pq]\(\w+)\)", r"\1, _)", goal) if "by0" in text else goal
        table_after(NEVER)
        expected, whole = outcome(make_program(text), goal)
        for calls in (0, random.randint(2, 12)) if whole else ():
            table_after(calls)
            found, also_whole = outcome(make_program(text), goal)
            assert not also_whole or dict(found).keys() == dict(expected).keys(), f"{text}\n{goal}"


def test_setof_keeps_the_variables_of_each_solution_apart(table_after):
    text = ":- inductive p/2. p(a, _). p(a, _). p(X, Y) :- e(X, Z), p(Z, Y). e(b, a). e(a, c)."
    found = []
    for calls in (NEVER, 0):
        table_after(calls)
        found.append(outcome(make_program(text), "setof(_X-_Y, p(_X, _Y), _L), length(_L, N)"))
    assert found[0] == found[1] == ([("N = 4", "inductively")], True)


def test_a_count_through_a_cut_on_an_inductive_cycle_is_the_same_after_many_calls():
    program = make_program(
        """:- inductive p/1, q/1.  e(0,0). e(2,0). e(2,3). e(2,1). e(0,2).
        p(X) :- e(X,Y), p(Y), !.  p(X) :- e(X,Y), q(Y).  q(X) :- forall(e(X,Y), q(Y))."""
    )
    goal = "findall(_X, ( between(0, 3, _X), p(_X) ), L)"
    assert answers(program, goal) == answers(program, f"between(1, 300, _), p(0), fail ; {goal}") != []
