"""What the machine runs, and the layout of its tuples, which are bare for speed.

The goals still to prove are a linked list of frames. Running a frame returns the next one, or None to
fail. A choice point is a frame to run on failure, with the state to run it in.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from ...program.database import Predicate
    from .machine import BaseMachine

Frame: TypeAlias = tuple["Procedure", Any, Any]
"""The ``Procedure`` to run; its data, which for a call is the goal; and the next frame."""

CallFrame: TypeAlias = tuple["Call", Any, Frame]
"""A predicate's procedure; the goal; the next frame."""

Choice: TypeAlias = tuple[Frame, int, int, Any, Any]
"""The frame to run on failure; the lengths of the trail and the log; the ancestor; the staged search."""

Run: TypeAlias = Callable[[Any, Any], Frame | None]
"""It takes the machine, and a frame of its own procedure, whose data it therefore knows."""


class Procedure:
    """The first part of a frame. Used as a decorator, it makes one of the machine's own operations."""

    __slots__ = ("plain", "run", "watched")

    def __init__(self, run: Run) -> None:
        self.run = run
        self.plain = run  # runs instead in a mode that closes no loops
        self.watched: Run | None = None  # runs instead while goals are parked


class Call(Procedure):
    """The procedure of a predicate. ``inner`` is the one for its calls from its own clauses."""

    __slots__ = ("inner", "looping", "predicate")

    def __init__(self, predicate: Predicate, run: Run, watched: Run, is_inner: bool = False) -> None:
        super().__init__(run)
        self.watched = watched
        self.predicate = predicate
        self.looping: Any = None  # what loops/routing.py knows of the predicate
        self.inner: Call = self if is_inner else Call(predicate, run, watched, True)


@Procedure
def FAIL(m: BaseMachine, frame: Frame) -> None:
    return None


FAILING: Frame = (FAIL, None, None)


@Procedure
def CATCHER(m: BaseMachine, frame: Frame) -> None:
    """The choice point of catch/3, which has nothing to try on failure."""


@Procedure
def CUT(m: BaseMachine, frame: Frame) -> Frame:
    del m.choices[frame[1] :]
    return frame[2]


@Procedure
def SOFT_CUT(m: BaseMachine, frame: Frame) -> Frame:
    """Give up the else branch, and keep the condition's other solutions."""
    _, height, rest = frame
    if len(m.choices) == height + 1:
        m.choices.pop()
    else:
        m.choices[height] = (FAILING, *m.choices[height][1:])
    return rest


@Procedure
def UNIFY(m: BaseMachine, frame: Frame) -> Frame | None:
    _, goal, rest = frame
    unified = m.unify(goal[1], goal[2])
    if m.tracer:
        m.tracer.emit("built-in" if unified else "fail", goal)
    return rest if unified else None


@Procedure
def NOTE(m: BaseMachine, frame: Frame) -> Frame:
    """Put into the proof a goal that holds without being run: a condition that failed, negated."""
    m.log_exit(frame[1])
    return frame[2]


@Procedure
def RAISE(m: BaseMachine, frame: Frame) -> None:
    raise frame[1]


def frames_from(frame: Frame | None) -> Iterator[Frame]:
    """A frame, and those that are to run after it."""
    while frame is not None:
        yield frame
        frame = frame[2]


def off_the_record(m: BaseMachine, ancestor: Any, rest: Frame) -> Frame:
    """What runs from now until the frame returned has this nearest ancestor, and is left out of the log."""
    frame = (_ON_THE_RECORD, (len(m.log), m.ancestor), rest)
    m.ancestor = ancestor
    return frame


@Procedure
def _ON_THE_RECORD(m: BaseMachine, frame: Frame) -> Frame:
    logged, m.ancestor = frame[1]
    del m.log[logged:]
    return frame[2]
