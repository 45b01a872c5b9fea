"""Deciding a goal, apart from the search that asks.

Errors, side effects, parked goals and loops through a negation are left to the ordinary search: on meeting
one the decision is given up, and leaves nothing provisional behind.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ..core.frames import Frame
from .attempts import Attempt, Ways, begin, start
from .goals import Goal, Remembered, Unsettled
from .proofs import goals_in_proof

if TYPE_CHECKING:
    from .machine import TableMachine

LOG_ROOM = 4_000_000


def decide(m: TableMachine, predicate: Remembered, name: tuple[Any, ...]) -> Goal | None:
    """The settled goal of that name, or None if it has to be searched for."""
    if name not in m.tables.goals:
        _to_the_end(m, lambda rest: start(m, predicate, name, rest))
    else:
        m.tables.hits += 1
    goal = m.tables.goals.get(name)
    return goal if goal and goal.place < 0 else None


def is_unique(m: TableMachine, root: Goal) -> bool:
    """Whether a true goal is sure to have no other proof or, where repeats are dropped, no other answer."""
    by_answers = root.shows_a_loop and None in root.name
    field = "has_one_answer" if by_answers else "has_one_proof"
    checked: list[Goal] = []
    for goal in goals_in_proof(root, lambda g: not getattr(g, field) and (None in g.name or not by_answers)):
        is_stale = m.tables.goals.get(goal.name) is not goal
        if is_stale or getattr(goal, field) is False or not _has_one_way(m, goal, by_answers):
            setattr(goal, field, False)
            setattr(root, field, False)
            return False
        checked.append(goal)
    for goal in checked:
        setattr(goal, field, True)
    return True


def _has_one_way(m: TableMachine, goal: Goal, by_answers: bool) -> bool:
    """Whether its clauses succeed in one way only, given the results of its subgoals."""
    ways = Ways(by_answers, set())

    def count(rest: Frame) -> Frame:
        attempt = Attempt(m, goal, rest, None)
        attempt.ways = ways
        return begin(m, attempt)

    return _to_the_end(m, count) and len(ways.found) == 1


def _to_the_end(m: TableMachine, frames: Callable[[Frame], Frame]) -> bool:
    """Run a decision apart. False if it was given up."""
    tables, limit = m.tables, m.log_limit
    attempt, unsettled, doubts = tables.attempt, len(tables.unsettled), len(tables.doubted)
    m.log_limit = len(m.log) + LOG_ROOM
    try:
        m.apart(m.afresh(lambda m, frame: frames(frame[2])))
    except (Unsettled, PrologError):
        return False
    finally:
        for goal in tables.unsettled[unsettled:]:
            tables.goals.pop(goal.name, None)
        del tables.unsettled[unsettled:], tables.doubted[doubts:]
        tables.attempt, m.log_limit = attempt, limit
    return True
