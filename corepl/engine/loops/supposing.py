"""Negations that are not written as such.

A condition, a cut or a findall/3 may negate its goal: ``p :- ( p -> q ; true )`` does when q is false. So
every goal on a loop through one is tried apart, supposing that the loop holds, and that it does not. One that
fails just when the loop holds is an odd number of negations away from it.

The goals are tried from the nearest up, and each is told the outcome of the one below it. So a long loop is
run once, and not once for each of its goals. A trial that supposes the contrary of the ancestor's kind may
come to loops that the search never does, and those are tried in their turn.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from ...errors import PrologError
from ...terms.unify import identical
from ...terms.walk import unbound_in
from ..core.frames import CallFrame, Frame, Procedure
from ..core.machine import WouldHaveEffect
from .ancestors import Ancestor, Outcome, Supposition

if TYPE_CHECKING:
    from .machine import LoopMachine

Retry: TypeAlias = Callable[["LoopMachine", Ancestor, Frame], Frame | None]
"""Makes an ancestor's goal an ancestor again, and tries its clauses before a frame."""


def hides_negation(m: LoopMachine, ancestor: Ancestor, depth: int, inductive: bool, retry: Retry) -> bool:
    """Whether the loop on an ancestor does. Its last goal inside a condition has that depth."""
    untried: list[Ancestor] = []
    goal, loop = m.ancestor, (ancestor, m.ancestry.supposition)
    while goal.depth >= ancestor.depth and loop not in goal.tried_for:
        if goal.depth < depth:
            goal.tried_for += (loop,)
            untried.append(goal)
        goal = goal.parent
    if not untried:
        return False
    with m.dry_run():
        return any(map(_Trials(m, ancestor, inductive, retry).opposes, untried))


class _Trials:
    """The trials of the goals on one loop."""

    def __init__(self, m: LoopMachine, ancestor: Ancestor, inductive: bool, retry: Retry) -> None:
        self._machine, self._ancestor, self._inductive, self._retry = m, ancestor, inductive, retry
        self._mark, self._outer = len(m.trail), m.ancestry.supposition
        self._below: dict[bool, Outcome] = {}  # of the last goal, for each supposition

    def opposes(self, goal: Ancestor) -> bool:
        """What the ancestor's kind assumes comes first. An instance that is found is the one tried after."""
        m, below = self._machine, self._below
        self._below = {}
        if not self._inductive and True in below and below[True].holds and self._follows(goal, below[True]):
            return False
        m.undo(self._mark)
        is_ground, opposed = not unbound_in(m, [goal.whole]), False
        try:
            for supposed in (False, True, False) if self._inductive else (True, False):
                holds = self._holds(goal, supposed, below.get(supposed) if is_ground else None)
                is_kept = holds and supposed and not self._inductive  # with its bindings
                if is_ground or is_kept:
                    self._below[supposed] = Outcome(goal, holds, is_ground)
                if holds == supposed:
                    return False
                opposed = True
        except PrologError:
            return False  # it does not hold that way either
        except WouldHaveEffect:
            pass  # it cannot be told, so what was seen so far stands
        return opposed

    def _follows(self, goal: Ancestor, below: Outcome) -> bool:
        """Whether the goal holds with the loop, on the instance for which the goal below it did."""
        try:
            holds = self._run(goal, True, below)
        except (_AnotherSolution, PrologError, WouldHaveEffect):
            return False
        if holds:
            self._below[True] = Outcome(goal, True, False)
        return holds

    def _holds(self, goal: Ancestor, supposed: bool, below: Outcome | None) -> bool:
        mark = len(self._machine.trail)
        try:
            return self._run(goal, supposed, below if below and below.was_ground else None)
        except _AnotherSolution:
            self._machine.undo(mark)
            return self._run(goal, supposed, None)

    def _run(self, goal: Ancestor, supposed: bool, below: Outcome | None) -> bool:
        m = self._machine

        def suppose(m: LoopMachine, frame: Frame) -> Frame | None:
            rest = self._retry(m, goal, frame[2])
            target = m.ancestor if goal is self._ancestor else self._ancestor
            m.ancestry.supposition = Supposition(
                target, supposed, below, supposed == self._inductive, self._outer
            )
            return rest

        return bool(m.apart(m.afresh(suppose, goal.parent), "bindings"))


def as_supposed(m: LoopMachine, ancestor: Ancestor) -> bool | None:
    """Whether a loop on the ancestor holds, if a trial that is under way has supposed either."""
    each = m.ancestry.supposition
    while each and each.ancestor is not ancestor and not identical(each.ancestor.goal, ancestor.goal):
        each = each.outer
    return each.holds if each else None


def is_told(m: LoopMachine, frame: CallFrame, below: Outcome) -> bool:
    """Whether a call in a trial is the goal whose outcome it was told."""
    return m.ancestor.depth + 1 == below.goal.depth and identical(frame[1], below.goal.whole)


def as_told(m: LoopMachine, frame: CallFrame, below: Outcome) -> Frame | None:
    if not below.holds:
        return None
    m.push((_ASKED_AGAIN, None, None))
    return frame[2]


class _AnotherSolution(Exception):
    """A trial needs more of a goal than that it holds."""


@Procedure
def _ASKED_AGAIN(m: LoopMachine, frame: Frame) -> None:
    raise _AnotherSolution
