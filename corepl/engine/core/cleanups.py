"""call_cleanup/2: the cleanup runs once, when its goal is done.

That is when the goal fails, raises, exits for the last time, is cut, or is left behind by the query. A choice
point under the goal stands for it. Nothing reports a cut, so the machine runs watched while a goal that
has left a choice point could still be cut.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ...errors import CoreplError
from ...terms.core import Term
from .frames import FAILING, Choice, Frame, Procedure

if TYPE_CHECKING:
    from .machine import BaseMachine


class Cleanup(NamedTuple):
    goal: Term
    height: int  # of its choice point
    choice: Choice


def _is_done(m: BaseMachine, cleanup: Cleanup) -> bool:
    return len(m.choices) <= cleanup.height or m.choices[cleanup.height] is not cleanup.choice


def run_finished(m: BaseMachine, quietly: bool = False) -> None:
    """Run the cleanups whose choice points have gone. ``quietly``: another exception is on its way."""
    finished: list[Term] = []
    while m.cleanups and _is_done(m, m.cleanups[-1]):
        finished.append(m.cleanups.pop().goal)
    for goal in finished:
        with suppress(*[CoreplError] * quietly):
            m.once(goal)


def unwind(m: BaseMachine, height: int) -> None:
    """An exception leaves the goals above a choice point. Each cleanup sees the bindings of its own call."""
    while m.cleanups and m.cleanups[-1].height > height:
        innermost = m.cleanups[-1]
        if not _is_done(m, innermost):
            del m.choices[innermost.height :]
            _, mark, _, m.ancestor, m.scope = innermost.choice  # the log stays, to find the error's place
            m.undo(mark)
        alarms, m.limits.alarms = m.limits.alarms, ()  # one of them may be what has rung
        try:
            run_finished(m, quietly=True)
        finally:
            m.limits.alarms = alarms


def after_cut(m: BaseMachine, frame: Frame | None) -> Frame | None:
    """The frame, with the cleanups of the goals that were just cut before it."""
    return (_CUT_OFF, None, frame or FAILING) if _is_done(m, m.cleanups[-1]) else frame


@Procedure
def _CUT_OFF(m: BaseMachine, frame: Frame) -> Frame:
    run_finished(m)
    return frame[2]
