"""Deciding a goal, apart from the search that asks.

Errors, side effects, parked goals and loops through a negation are left to the ordinary search: on meeting
one the decision is given up, and leaves nothing provisional behind.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ..frames import Frame, Procedure
from ..loops.stages import ENTER
from .attempts import Attempt, Ways, begin, start
from .goals import Goal, Remembered, Unsettled
from .proofs import goals_in_proof

if TYPE_CHECKING:
    from ..machine import Machine

LOG_ROOM = 4_000_000


def decide(m: Machine, predicate: Remembered, name: tuple[Any, ...]) -> Goal | None:
    """The settled goal of that name, or None if it has to be searched for."""
    if name not in m.tables.goals:
        _apart(m, lambda rest: start(m, predicate, name, rest))
    else:
        m.tables.hits += 1
    goal = m.tables.goals.get(name)
    return goal if goal and goal.place < 0 else None


def is_unique(m: Machine, root: Goal) -> bool:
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


def _has_one_way(m: Machine, goal: Goal, by_answers: bool) -> bool:
    """Whether its clauses succeed in one way only, given the results of its subgoals."""
    ways = Ways(by_answers, set())

    def count(rest: Frame) -> Frame:
        attempt = Attempt(m, goal, rest, None)
        attempt.ways = ways
        return begin(m, attempt)

    return _apart(m, count) and len(ways.found) == 1


def _apart(m: Machine, frames: Callable[[Frame], Frame]) -> bool:
    """Run frames to their end, and put the machine back. False if that was given up."""
    tables, mark, logged, limit = m.tables, len(m.trail), len(m.log), m.log_limit
    attempt, unsettled, doubts = tables.attempt, len(tables.unsettled), len(tables.doubted)
    m.log_limit = logged + LOG_ROOM

    def first(rest: Frame) -> Frame:
        m.scope, m.ancestor = None, m.ancestry.root
        return (ENTER, None, (_START, frames, rest)) if m.staged else (_START, frames, rest)

    try:
        m.first(first)
    except (Unsettled, PrologError):
        return False
    finally:
        for goal in tables.unsettled[unsettled:]:
            tables.goals.pop(goal.name, None)
        del tables.unsettled[unsettled:], tables.doubted[doubts:], m.log[logged:]
        tables.attempt, m.log_limit = attempt, limit
        m.undo(mark)
    return True


@Procedure
def _START(m: Machine, frame: Frame) -> Frame:
    return frame[1](frame[2])
