"""Decides, at a predicate's first call after a change to the program, how its calls run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ...program.database import Predicate, Program
from ...program.registry import BUILTINS, LIBRARY, Builtin, nature_of
from ...syntax.writer import format_indicator
from ...terms.core import Key, Var, deref, indicator
from ..control import CONTROL
from ..frames import Frame, Procedure, Run
from ..loops.descent import Descent
from ..loops.routing import loop_runs
from ..tables.routing import table_runs
from ..waiting.lazy.demands import lazy_builtin, lazy_call
from ..waiting.lazy.growing import growing_run
from ..waiting.lazy.starting import starting_run
from ..waiting.watching import BY_CLAUSES
from .resolution import resolve

if TYPE_CHECKING:
    from ..machine import Machine


class Call(Procedure):
    """The procedure of a predicate. ``inner`` is the one for its calls from its own clauses."""

    __slots__ = ("descent", "inductive", "inner", "looping", "predicate", "tabling")

    def __init__(self, predicate: Predicate, inner: bool = False) -> None:
        super().__init__(_link)
        self.watched = _link_watched
        self.predicate = predicate
        self.inductive = False
        self.descent: Descent | None = None
        self.looping: Any = None  # what loops/routing.py knows of the predicate
        self.tabling: Any = None  # and tables/routing.py
        self.inner: Call = self if inner else Call(predicate, True)


def procedure_for(program: Program, key: Key, in_library: bool) -> Call:
    predicate = program.predicate(key, in_library)
    if predicate.procedure is None:
        predicate.procedure = Call(predicate)
    return predicate.procedure


def _link(m: Machine, frame: Any) -> Frame:
    program, predicate = m.program, frame[0].predicate
    outer, key = predicate.procedure, predicate.key
    run: Run
    inner_run: Run
    if predicate.defined:
        run, inner_run = table_runs(program, outer, *loop_runs(program, outer))
        run = starting_run(program, outer, growing_run(program, outer, run))
    else:
        run = inner_run = _undefined(program, key)

    def unlink() -> None:
        outer.run = outer.inner.run = _link

    program.on_change.append(unlink)
    outer.run, outer.inner.run = run, inner_run
    return frame[0].run(m, frame)


def _link_watched(m: Machine, frame: Any) -> Frame | None:
    call = frame[0]
    m.program.on_change.append(lambda: setattr(call, "watched", _link_watched))
    key = call.predicate.key
    if call.predicate.defined:
        call.watched = lazy_call(m, call)
    elif key in BY_CLAUSES or key not in BUILTINS:
        call.watched = BY_CLAUSES.get(key)
    else:
        call.watched = lazy_builtin(key, _undefined(m.program, key))
    return (call.watched or call.run)(m, frame)


def _undefined(program: Program, key: Key) -> Run:
    """How a name runs that the user has not defined."""
    if key in CONTROL:
        return CONTROL[key]
    if key in BUILTINS:
        return _builtin(BUILTINS[key])
    if key in LIBRARY:
        procedure = procedure_for(program, key, True)
        return lambda m, frame: resolve(m, (procedure, frame[1], frame[2]))

    def unknown(m: Machine, frame: Frame) -> None:
        if m.program.flags["unknown"] == "error":
            raise PrologError(("error", ("existence_error", "procedure", indicator(key)), indicator(key)))
        if m.program.flags["unknown"] == "warning":
            m.console.write_error(f"warning: unknown procedure {format_indicator(key)}\n")

    return unknown


def _builtin(builtin: Builtin) -> Run:
    function, key = builtin.function, builtin.key

    def deterministic(m: Machine, frame: Frame) -> Frame | None:
        _, goal, rest = frame
        try:
            succeeded = function(m, *map(deref, goal[1:])) if key[1] else function(m)
        except PrologError as error:
            _blame(error, key)
            raise
        return _exit(m, goal, rest, succeeded)

    def nondeterministic(m: Machine, frame: Frame) -> Frame | None:
        _, goal, rest = frame
        solutions = function(m, *map(deref, goal[1:])) if key[1] else function(m)
        return _attempt(m, (ATTEMPT, (solutions, goal, key), rest))

    run = nondeterministic if builtin.nondeterministic else deterministic

    def with_effect(m: Machine, frame: Frame) -> Frame | None:
        m.effects += 1
        return run(m, frame)

    return with_effect if builtin.nature in ("effect", "output") else run


def _attempt(m: Machine, frame: Frame) -> Frame | None:
    _, (solutions, goal, key), rest = frame
    m.push(frame)
    m.effects += nature_of(key) in ("effect", "output")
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
