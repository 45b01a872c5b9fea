"""Deciding a goal, apart from the search that asks.

Errors, side effects, parked goals and loops through a negation are left to the ordinary search: on meeting
one the decision is given up, and leaves nothing provisional behind.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ..core.frames import Frame
from ..core.machine import Start
from .attempts import Attempt, Ways, start
from .completion import COMPLETE, Unsettled
from .goals import Goal, Remembered
from .proofs import goals_in_proof

if TYPE_CHECKING:
    from .machine import TableMachine

LOG_ROOM = 4_000_000


def decide(m: TableMachine, predicate: Remembered, name: tuple[Any, ...]) -> Goal | None:
    """The complete goal of that name, or None if it has to be searched for."""
    if name not in m.tables.subgoals:
        _to_the_end(m, lambda rest: start(m, Goal(predicate, name), rest, True))
    else:
        m.tables.hits += 1
    goal = m.tables.subgoals.get(name)
    return goal if goal and goal.place == COMPLETE else None


def is_unique(m: TableMachine, root: Goal) -> bool:
    """Whether a true goal is sure to have no other proof or, where repeats are dropped, no other answer."""
    by_answers = root.shows_a_loop and None in root.name
    field = "has_one_answer" if by_answers else "has_one_proof"
    checked: list[Goal] = []
    for goal in goals_in_proof(root, lambda g: not getattr(g, field) and (None in g.name or not by_answers)):
        is_stale = m.tables.subgoals.get(goal.name) is not goal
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
    has_ended = _to_the_end(m, lambda rest: Attempt(m, goal, rest, True, ways=ways).begin(m))
    return has_ended and len(ways.found) == 1


def _to_the_end(m: TableMachine, frames: Start) -> bool:
    """Run a decision apart, and return False if it was given up."""

    def run(m: TableMachine, frame: Frame) -> Frame:
        _, _, rest = frame
        return frames(rest)

    limit, m.log_limit = m.log_limit, len(m.log) + LOG_ROOM
    try:
        m.apart(m.afresh(run))
    except (Unsettled, PrologError):
        return False
    finally:
        m.log_limit = limit
    return True
