"""Negations that are not written as such.

A condition, a cut or a findall/3 may negate its goal: ``p :- ( p -> q ; true )`` does when q is false. So
goals on a loop through one are tried apart, supposing that the loop holds, and that it does not. One that
fails just when the loop holds is an odd number of negations away from it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from ...errors import PrologError
from ..frames import Frame, Procedure
from ..tables.store import WouldHaveEffect
from .ancestors import Ancestor, Supposition
from .stages import ENTER

if TYPE_CHECKING:
    from ..machine import Machine

Retry: TypeAlias = Callable[["Machine", Ancestor, Frame], Frame | None]
"""Makes an ancestor's goal an ancestor again, and tries its clauses before a frame."""

MOST_BETWEEN = 4  # goals that are tried besides the ancestor, the nearest first


def hides_negation(m: Machine, ancestor: Ancestor, depth: int, inductive: bool, retry: Retry) -> bool:
    """Whether the loop on an ancestor does. Its last goal inside a condition has that depth."""
    between: list[Ancestor] = []
    goal = m.ancestor
    while goal is not ancestor and len(between) < MOST_BETWEEN:
        if goal.depth < depth:
            between.append(goal)
        goal = goal.parent
    return any(_opposes(m, goal, ancestor, inductive, retry) for goal in (*between, ancestor))


def _opposes(m: Machine, goal: Ancestor, ancestor: Ancestor, inductive: bool, retry: Retry) -> bool:
    """What the ancestor's kind assumes comes first. An instance that is found then is the one tried after."""

    def start(rest: Frame) -> Frame:
        m.scope, m.ancestor = None, goal.parent
        frame = (Procedure(suppose), None, rest)
        return (ENTER, None, frame) if m.staged else frame

    def suppose(m: Machine, frame: Frame) -> Frame | None:
        rest = retry(m, goal, frame[2])
        m.ancestry.supposition = Supposition(m.ancestor if goal is ancestor else ancestor, supposed)
        return rest

    opposed = False
    with _unseen(m):
        try:
            for supposed in (False, True, False) if inductive else (True, False):
                if m.first(start) == supposed:
                    return False
                opposed = True
        except PrologError:
            return False  # it does not hold that way either
        except WouldHaveEffect:
            pass  # it cannot be told, so what was seen so far stands
    return opposed


@contextmanager
def _unseen(m: Machine) -> Iterator[None]:
    """What runs meanwhile has no side effect, leaves no trace, and takes over no search that is under way."""
    ancestry, tables, mark, logged = m.ancestry, m.tables, len(m.trail), len(m.log)
    before = m.tracer, m.notes, m.occurs_refused, tables.explaining, tables.usage
    tabled = len(tables.answers)
    visits = [(usage, usage.visit) for usage in tables.usage.values()]
    m.tracer, m.notes, tables.explaining, tables.usage = None, {}, True, dict(tables.usage)
    for usage, _ in visits:
        usage.visit = None
    try:
        yield
    finally:
        m.undo(mark)
        del m.log[logged:]
        while len(tables.answers) > tabled:  # their output is still to come
            tables.answers.popitem()
        ancestry.supposition = None
        m.tracer, m.notes, m.occurs_refused, tables.explaining, tables.usage = before
        for usage, visit in visits:
            usage.visit = visit
