"""Reports each step of a search to a listener."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from ...errors import Place
from ...program.clause import Clause
from ...terms.core import Term, key_of
from ...terms.unify import match
from .frames import Frame, Procedure

if TYPE_CHECKING:
    from .machine import BaseMachine

EventKind: TypeAlias = Literal["rewriting", "substitution", "loop", "refused", "built-in", "fail", "stage"]


class TraceEvent(NamedTuple):
    """The terms are live: they change when the search goes on."""

    kind: EventKind
    depth: int
    goal: Term
    other: Term | None  # the ancestor, in a loop test
    place: Place | None
    detail: str


class Tracer:
    def __init__(self, m: BaseMachine, listener: Callable[[TraceEvent], None]) -> None:
        self._machine = m
        self._listener = listener
        self._depth = 0

    def emit(self, kind: EventKind, goal: Term, other: Term | None = None, detail: str = "") -> None:
        if not key_of(goal)[0].startswith("$"):
            self._listener(TraceEvent(kind, self._depth, goal, other, None, detail))

    def step(self, goal: Term, clause: Clause) -> None:
        """Report a resolution step that is about to succeed."""
        kind: EventKind = "substitution" if match(clause.head, goal) is None else "rewriting"
        self._listener(TraceEvent(kind, self._depth, goal, None, clause.place, ""))

    def descend(self, rest: Frame) -> Frame:
        """What runs from now until the frame returned is one level deeper."""
        depth = self._depth
        self.move_to(depth + 1)
        return (RETURN, depth, rest)

    def move_to(self, depth: int) -> None:
        self._machine.assign(self, "_depth", depth)

    def loop_test(self, goal: Term, ancestor: Term, subsumes: bool) -> None:
        m = self._machine
        mark = len(m.trail)
        unifies = m.unify_with(goal, ancestor, False)
        m.undo(mark)
        if not unifies:
            self.emit("refused", goal, ancestor, "they do not unify")
        elif not subsumes:
            self.emit("refused", goal, ancestor, "they unify, but the goal does not subsume the ancestor")
        else:
            self.emit("loop", goal, ancestor)


@Procedure
def RETURN(m: BaseMachine, frame: Frame) -> Frame:
    if m.tracer:
        m.tracer.move_to(frame[1])
    return frame[2]
