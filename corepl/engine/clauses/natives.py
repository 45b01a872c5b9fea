"""Runs the built-ins that are written in Python."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ...program.registry import Builtin
from ...terms.core import Key, Var, deref, indicator
from ..core.frames import Frame, Procedure, Run

if TYPE_CHECKING:
    from ..core.machine import BaseMachine


@cache
def direct(builtin: Builtin) -> Callable[[BaseMachine, Any], bool]:
    """Calls a deterministic built-in on a goal, and logs its success."""
    function, key = builtin.function, builtin.key

    def call(m: BaseMachine, goal: Any) -> bool:
        arguments = []
        for argument in goal[1:] if key[1] else ():
            while type(argument) is Var and argument.ref is not None:
                argument = argument.ref
            arguments.append(argument)
        try:
            succeeded = function(m, *arguments)
        except PrologError as error:
            _blame(error, key)
            raise
        if succeeded:
            m.log.append((goal, len(m.trail)))
        return succeeded

    return call


def run_of(builtin: Builtin, before_attempt: Run | None = None) -> Run:
    """``before_attempt`` is told whenever a built-in with several solutions is about to look for one."""
    function, key = builtin.function, builtin.key

    call = direct(builtin)

    def deterministic(m: BaseMachine, frame: Frame) -> Frame | None:
        succeeded = call(m, frame[1])
        if m.tracer:
            m.tracer.emit("built-in" if succeeded else "fail", frame[1])
        return frame[2] if succeeded else None

    def nondeterministic(m: BaseMachine, frame: Frame) -> Frame | None:
        _, goal, rest = frame
        solutions = function(m, *map(deref, goal[1:])) if key[1] else function(m)
        return attempt(m, (next_solution, (solutions, goal), rest))

    def attempt(m: BaseMachine, frame: Frame) -> Frame | None:
        _, (solutions, goal), rest = frame
        if before_attempt:
            before_attempt(m, frame)
        m.push(frame)
        try:
            succeeded = next(solutions)
        except StopIteration as last:
            m.choices.pop()
            succeeded = last.value
        except PrologError as error:
            _blame(error, key)
            raise
        return _exit(m, goal, rest, succeeded)

    next_solution = Procedure(attempt)
    return nondeterministic if builtin.nondeterministic else deterministic


def _exit(m: BaseMachine, goal: Any, rest: Frame, succeeded: bool) -> Frame | None:
    if m.tracer:
        m.tracer.emit("built-in" if succeeded else "fail", goal)
    if not succeeded:
        return None
    m.log_exit(goal)
    return rest


def _blame(error: PrologError, key: Key) -> None:
    """Name the built-in in an ISO error that has no context yet."""
    ball = error.term
    is_iso = type(ball) is tuple and len(ball) == 3 and ball[0] == "error"
    if is_iso and type(deref(ball[2])) is Var and not key[0].startswith("$"):
        error.term = ("error", ball[1], ("context", indicator(key), Var()))
