"""Runs the built-ins that are written in Python."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ...program.registry import Builtin, nature_of
from ...terms.core import Key, Var, deref, indicator
from ..frames import Frame, Procedure, Run

if TYPE_CHECKING:
    from ..machine import Machine

_WRITE = ("format", "normalize_space", "with_output_to")
_TEXT_SINKS = ("atom", "string", "codes", "chars")
# How the names begin of the effects that only read, or write output, or that backtracking takes back.
_LEAVE_STATE_ALONE = (
    *("b_", "$backtrackable", "nb_getval", "nb_current", "clause", "recorded", "current_"),
    *("predicate_property", "get_time", "statistics", "exists_", *_WRITE),
)


@cache
def direct(builtin: Builtin) -> Callable[[Machine, Any], bool]:
    """Calls a deterministic built-in on a goal, and logs its success."""
    function, key = builtin.function, builtin.key

    def call(m: Machine, goal: Any) -> bool:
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


def run_of(builtin: Builtin) -> Run:
    function, key = builtin.function, builtin.key

    call = direct(builtin)

    def deterministic(m: Machine, frame: Frame) -> Frame | None:
        succeeded = call(m, frame[1])
        m.builtin_calls += 1
        if m.tracer:
            m.tracer.emit("built-in" if succeeded else "fail", frame[1])
        return frame[2] if succeeded else None

    def nondeterministic(m: Machine, frame: Frame) -> Frame | None:
        _, goal, rest = frame
        solutions = function(m, *map(deref, goal[1:])) if key[1] else function(m)
        return _attempt(m, (ATTEMPT, (solutions, goal, key), rest))

    run = nondeterministic if builtin.nondeterministic else deterministic
    changes_state = builtin.nature == "effect" and not key[0].startswith(_LEAVE_STATE_ALONE)

    def with_effect(m: Machine, frame: Frame) -> Frame | None:
        if m.ancestry.supposition and builtin.nature == "effect" and not changes_state:
            return frame[2] if _writes_to_a_stream(frame[1]) else run(m, frame)  # in a trial
        if not m.tables.before_effect(builtin.nature):
            return frame[2]
        if changes_state:
            m.turns.before_effect(frame)
        m.looks += builtin.nature == "effect"
        m.effects += 1
        m.ancestor.note_effect()
        return run(m, frame)

    return with_effect if builtin.nature in ("effect", "output") else run


def _writes_to_a_stream(goal: Any) -> bool:
    return goal[0] in _WRITE and not (type(sink := deref(goal[1])) is tuple and sink[0] in _TEXT_SINKS)


def _attempt(m: Machine, frame: Frame) -> Frame | None:
    _, (solutions, goal, key), rest = frame
    if nature_of(key) in ("effect", "output") and not m.ancestry.supposition:
        if not key[0].startswith(_LEAVE_STATE_ALONE):
            m.turns.before_effect(frame)
        m.effects += 1
        m.looks += 1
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


ATTEMPT = Procedure(_attempt)


def _exit(m: Machine, goal: Any, rest: Frame, succeeded: bool) -> Frame | None:
    m.builtin_calls += 1
    if m.tracer:
        m.tracer.emit("built-in" if succeeded else "fail", goal)
    if not succeeded:
        return None
    m.log.append((goal, len(m.trail)))
    return rest


def _blame(error: PrologError, key: Key) -> None:
    """Name the built-in in an ISO error that has no context yet."""
    ball = error.term
    is_iso = type(ball) is tuple and len(ball) == 3 and ball[0] == "error"
    if is_iso and type(deref(ball[2])) is Var and not key[0].startswith("$"):
        error.term = ("error", ball[1], ("context", indicator(key), Var()))
