"""call_cleanup/2: the cleanup runs once, when its goal is done.

That is when the goal fails, raises, exits for the last time, is cut, or is left behind by the query. A choice
point under the goal stands for it. Nothing reports a cut, so the machine runs watched while a goal that
has left a choice point could still be cut.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ..errors import CoreplError
from ..terms.core import Term, Var
from .control import CONTROL, Bridge
from .frames import FAILING, Choice, Frame, Procedure
from .loops.collecting import own_search

if TYPE_CHECKING:
    from .machine import Machine


class Cleanup(NamedTuple):
    goal: Term
    height: int  # of its choice point
    choice: Choice


_GOAL, _CLEANUP = Var(), Var()
_VIA = Bridge(("$call_cleanup", _GOAL, _CLEANUP), ("call", _GOAL))


def _call_cleanup(m: Machine, frame: Frame) -> Frame:
    _, goal, rest = frame
    m.push((_FAILED, None, None))
    cleanup = Cleanup(goal[2], len(m.choices) - 1, m.choices[-1])
    m.cleanups.append(cleanup)
    m.log.append(_VIA)
    return own_search(m, goal[1], (_EXITED, (cleanup, m.lazy.counting.newest), rest))


@Procedure
def _FAILED(m: Machine, frame: Frame) -> None:
    run_finished(m)


@Procedure
def _EXITED(m: Machine, frame: Frame) -> Frame:
    _, (cleanup, newest), rest = frame
    m.lazy.counting.count(newest)  # a goal that rests leaves no choice point, however many solutions it has
    if m.choices[-1] is cleanup.choice:
        m.choices.pop()
        run_finished(m)
    else:
        m.watch()
    return rest


def _is_done(m: Machine, cleanup: Cleanup) -> bool:
    return len(m.choices) <= cleanup.height or m.choices[cleanup.height] is not cleanup.choice


def run_finished(m: Machine, quietly: bool = False) -> None:
    """Run the cleanups whose choice points have gone. ``quietly``: another exception is on its way."""
    finished: list[Term] = []
    while m.cleanups and _is_done(m, m.cleanups[-1]):
        finished.append(m.cleanups.pop().goal)
    for goal in finished:
        with suppress(*[CoreplError] * quietly):
            m.once(goal)


def unwind(m: Machine, height: int) -> None:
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


def after_cut(m: Machine, frame: Frame | None) -> Frame | None:
    """The frame, with the cleanups of the goals that were just cut before it."""
    return (_CUT_OFF, None, frame or FAILING) if _is_done(m, m.cleanups[-1]) else frame


@Procedure
def _CUT_OFF(m: Machine, frame: Frame) -> Frame:
    run_finished(m)
    return frame[2]


CONTROL["$call_cleanup", 2] = _call_cleanup
