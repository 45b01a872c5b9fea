"""What the machine runs, and the layout of its tuples, which are bare for speed.

The goals still to prove are a linked list of frames. Running a frame returns the next one, or None to
fail. A choice point is a frame to run on failure, with the state to run it in.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from .clauses.linking import Call
    from .loops.ancestors import Ancestor
    from .machine import Machine

Frame: TypeAlias = tuple["Procedure", Any, Any]
"""The ``Procedure`` to run; its data, which for a call is the goal; and the next frame."""

CallFrame: TypeAlias = tuple["Call", Any, Frame]
"""A predicate's procedure; the goal; the next frame."""

Choice: TypeAlias = tuple[Frame, int, int, "Ancestor", Any]
"""The frame to run on failure; the lengths of the trail and the log; the ancestor; the staged search."""

Run: TypeAlias = Callable[["Machine", Any], Frame | None]
"""It is only ever given frames of its own procedure, whose data it knows."""


class Procedure:
    """The first part of a frame. Used as a decorator, it makes one of the machine's own operations."""

    __slots__ = ("plain", "run", "watched")

    def __init__(self, run: Run) -> None:
        self.run = run
        self.plain = run  # runs instead in a mode that closes no loops
        self.watched: Run | None = None  # runs instead while goals are parked


@Procedure
def FAIL(m: Machine, frame: Frame) -> None:
    return None


FAILING: Frame = (FAIL, None, None)


@Procedure
def CATCHER(m: Machine, frame: Frame) -> None:
    """The choice point of catch/3: its data is the goal, and a variable that is bound while that is left."""


@Procedure
def CUT(m: Machine, frame: Frame) -> Frame:
    del m.choices[frame[1] :]
    return frame[2]


@Procedure
def SOFT_CUT(m: Machine, frame: Frame) -> Frame:
    """Give up the else branch, and keep the condition's other solutions."""
    _, height, rest = frame
    if len(m.choices) == height + 1:
        m.choices.pop()
    else:
        m.choices[height] = (FAILING, *m.choices[height][1:])
    return rest


@Procedure
def UNIFY(m: Machine, frame: Frame) -> Frame | None:
    _, goal, rest = frame
    unified = m.unify(goal[1], goal[2])
    if m.tracer:
        m.tracer.emit("built-in" if unified else "fail", goal)
    return rest if unified else None


@Procedure
def NOTE(m: Machine, frame: Frame) -> Frame:
    """Put into the proof a goal that holds without being run: a condition that failed, negated."""
    m.log.append((frame[1], len(m.trail)))
    return frame[2]


def aside(m: Machine, rest: Frame) -> Frame:
    """What runs from now until the frame returned has no ancestors, and is no part of the proof."""
    frame = (_BACK, (len(m.log), m.ancestor), rest)
    m.ancestor = m.ancestry.root
    return frame


@Procedure
def _BACK(m: Machine, frame: Frame) -> Frame:
    logged, m.ancestor = frame[1]
    del m.log[logged:]
    return frame[2]
