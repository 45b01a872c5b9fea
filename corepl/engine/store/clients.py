"""How a predicate is built on the store, as those of ``builtins/terms/coroutines.py`` are.

A client is one function that looks at a goal, and says that it holds, that it fails, or what it waits for. It
is asked when the goal is called, and again whenever one of those variables is bound.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ...program.database import Program
from ...program.purity import natures
from ...program.registry import control
from ...syntax.shapes import skeleton
from ...terms.core import Key, Term, Var
from ..clauses.control import CALL, CONTROL, Bridge
from ..clauses.resolution import apply
from ..core.frames import NOTE, Frame, Procedure, off_the_record
from .waiting import Waiter

if TYPE_CHECKING:
    from .machine import StoreMachine


class Wait(NamedTuple):
    """What a client says of a goal that it cannot decide yet."""

    goal: Any  # the residual goal
    variables: list[Var]
    state: Any = None  # given back to the client when it is asked again


class Client(NamedTuple):
    """A client that ``runs`` nothing is a constraint."""

    decide: Callable[[StoreMachine, Any, Any], bool | Wait]  # takes the goal, and its state or None
    runs: int = 0  # the position of the argument that is called once the goal holds
    reads: Literal["root", "difference", "whole"] = "whole"  # how much of its arguments it looks at
    is_symmetric: bool = False  # whether its two arguments may change places


CLIENTS: dict[Key, Client] = {}


def add_client(key: Key, client: Client) -> None:
    head: Any = skeleton(key)
    ready = Bridge(head, ("call", head[client.runs])) if client.runs else None

    def call(m: StoreMachine, frame: Frame) -> Frame | None:
        _, goal, rest = frame
        holds = _ask(m, client, goal, None, m.ancestor)
        if m.tracer:
            m.tracer.emit("fail" if holds is False else "built-in", goal, detail="waits" * (holds is None))
        if holds and ready:
            return apply(m, ready, goal, rest)
        return None if holds is False else (NOTE, goal, rest)

    CLIENTS[key], CONTROL[key] = client, call
    control(key, "test" if client.runs else "logical")


def is_constraint(key: Key) -> bool:
    return key in CLIENTS and not CLIENTS[key].runs


class _Suspension(Waiter):
    __slots__ = ("ancestor", "client", "is_constraint", "state")

    def __init__(self, client: Client, wait: Wait, ancestor: Any) -> None:
        self.client, self.goal, self.state, self.ancestor = client, wait.goal, wait.state, ancestor
        self.is_constraint = not client.runs

    def wake(self, m: StoreMachine, rest: Frame) -> Frame:
        return (_RESUME, (self, self.goal), rest)

    def park_copy(self, m: StoreMachine, goal: Term) -> None:
        _ask(m, self.client, goal, None, m.ancestor)

    def is_idempotent(self, program: Program) -> bool:
        return self.is_constraint or not natures(program, self.goal[self.client.runs])

    def spellings(self) -> list[Term]:
        goal = self.goal
        return [goal, (goal[0], goal[2], goal[1])] if self.client.is_symmetric else [goal]


def _ask(m: StoreMachine, client: Client, goal: Any, state: Any, ancestor: Any) -> bool | None:
    """Whether the goal holds, or None once it is parked."""
    outcome = client.decide(m, goal, state)
    if isinstance(outcome, bool):
        return outcome
    m.store.park(_Suspension(client, outcome, ancestor), dict.fromkeys(outcome.variables))
    m.after_parking(outcome.variables)
    return None


@Procedure
def _RESUME(m: StoreMachine, frame: Frame) -> Frame | None:
    """The goal is a copy if a table's consumer has kept this frame, and then the client starts afresh."""
    _, (woken, goal), rest = frame
    client = woken.client
    holds = _ask(m, client, goal, woken.state if goal is woken.goal else None, woken.ancestor)
    if holds and client.runs:
        m.store.note_woken()
        rest = off_the_record(m, m.ancestor_on_waking(woken.ancestor, rest), rest)
        return (CALL, ("call", goal[client.runs]), rest)
    if holds is False and m.tracer:
        m.tracer.emit("fail", goal, detail="woken")
    return None if holds is False else rest
