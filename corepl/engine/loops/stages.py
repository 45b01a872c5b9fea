"""Staged search: stage k allows k unrollings on each branch, and runs if the stage before refused one.

The query is one such search. So is every goal whose *failure* or *first answer* matters: a condition,
a negated goal, the goals before a cut, the goal of findall/3. Each runs through its own stages before
the search around it goes on, so a refusal is never mistaken for failure.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from ...errors import LimitReached
from ...settings import PLAIN
from ...terms.rational import variant_key
from ..frames import Frame, Procedure

if TYPE_CHECKING:
    from ..machine import Machine

INNER_SHARES = 6  # findall/3 of endless answers gives up after this many times stage_work


class Scope:
    """One staged search."""

    __slots__ = (
        "allowance",
        "answered",
        "base",
        "began",
        "ceiling",
        "deadline",
        "goal",
        "last_fruitful",
        "loops",
        "most",
        "outer",
        "refused",
        "seen",
        "stage",
        "watched",
    )

    def __init__(self, m: Machine, goal: Any) -> None:
        self.outer = outer = m.scope
        self.goal = goal  # answers that close a loop are told apart by it; None if they need not be
        self.seen: set[Hashable] | None = None
        self.base = m.ancestor.unrolled
        self.loops = m.loops
        self.stage = self.most = self.last_fruitful = 0
        self.refused = self.answered = False
        self.began = m.effort
        self.allowance = self.deadline = 0
        self.ceiling = float("inf")  # for a search whose answers are not shown as they come
        # The nearest search around this one that is past its first stage, and so has a bound on work.
        self.watched: Scope | None = outer if outer is None or outer.stage else outer.watched

    def may_unroll(self, m: Machine) -> bool:
        count = m.ancestor.unrolled + 1 - self.base
        if count > self.stage:
            self.refused = True
            return False
        if count > self.most:
            before, self.most = self.most, count
            m.on_undo(lambda: setattr(self, "most", before))
        return True

    def admits_first(self) -> bool:
        """Whether no earlier stage admitted the present proof."""
        return self.most == self.stage

    def credit(self, m: Machine) -> None:
        """Note a new answer: the bounds on barren stages start afresh."""
        self.last_fruitful = self.stage
        self.deadline = m.effort + m.settings.stage_work + self.allowance

    def barren(self, m: Machine, limit: str) -> LimitReached:
        advice = "" if self.answered else PLAIN + "and "
        return m.settings.reached(limit, f"no new answer by stage {self.stage} of the search", advice)

    def check(self, m: Machine) -> None:
        scope = self if self.stage else self.watched
        while scope is not None:
            if m.effort > scope.ceiling:
                raise m.settings.reached("stage_work", f"a goal still had answers at stage {scope.stage}")
            if m.effort > scope.deadline:
                raise scope.barren(m, "stage_work")
            scope = scope.watched


@Procedure
def ENTER(m: Machine, frame: Frame) -> Frame:
    _, goal, rest = frame
    m.scope = Scope(m, goal if type(goal) is tuple else None)
    m.push((NEXT_STAGE, None, rest))
    return rest


@Procedure
def NEXT_STAGE(m: Machine, frame: Frame) -> Frame | None:
    scope = m.scope
    if not scope.refused:
        return None
    if scope.last_fruitful == scope.stage:
        scope.allowance = 2 * (m.effort - scope.began)  # the next stage must first do all that again
        scope.credit(m)
    elif scope.stage - scope.last_fruitful >= m.settings.stages:
        raise scope.barren(m, "stages")
    if scope.outer is not None and not scope.stage:
        scope.ceiling = scope.deadline + INNER_SHARES * m.settings.stage_work
    scope.stage += 1
    scope.refused = False
    scope.began = m.effort
    if m.tracer:
        m.tracer.emit("stage", "true", detail=f"stage {scope.stage}")
    m.push(frame)
    return frame[2]


@Procedure
def LEAVE(m: Machine, frame: Frame) -> Frame | None:
    scope = m.scope
    if not scope.admits_first() or (scope.goal and m.loops > scope.loops and _is_repeat(m, scope)):
        return None
    if is_spent(m, m.choices[-1]):
        m.choices.pop()
    elif scope.stage:
        m.push((RESUME, m.effort, None))
    m.scope = scope.outer
    return frame[2]


@Procedure
def RESUME(m: Machine, frame: Frame) -> None:
    """Back in a search after one of its answers. What was done outside is not charged to it."""
    m.scope.began += m.effort - frame[1]
    m.scope.ceiling += m.effort - frame[1]
    m.scope.credit(m)


def is_spent(m: Machine, choice: tuple[Any, ...]) -> bool:
    """Whether a choice point is only the present search's next stage, and that stage will not run."""
    return choice[0][0] is NEXT_STAGE and choice[4] is m.scope and not m.scope.refused


def _is_repeat(m: Machine, scope: Scope) -> bool:
    key = variant_key(scope.goal)
    m.charge(4 * len(key))
    if scope.seen is None:
        scope.seen = set()
    known = key in scope.seen
    scope.seen.add(key)
    return known
