"""Decides, at a predicate's first call after a change to the program, how its calls run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..errors import PrologError
from ..program.database import Predicate, Program
from ..program.kinds import kind_of
from ..program.registry import BUILTINS, LIBRARY, nature_of
from ..syntax.writer import format_indicator
from ..terms.core import Key, indicator
from .clauses.control import CONTROL
from .clauses.natives import run_of
from .clauses.resolution import resolve
from .core.frames import Call, Frame, Run
from .effects import with_effect
from .lazy.demands import lazy_builtin, lazy_call, lazy_throw
from .lazy.starting import with_trials
from .loops.routing import loop_runs
from .store.machine import BY_CLAUSES
from .tables.negation import WITH_DELAYS
from .tables.routing import table_runs

if TYPE_CHECKING:
    from .machine import Machine


def procedure_for(program: Program, key: Key, in_library: bool) -> Call:
    predicate = program.predicate(key, in_library)
    if predicate.procedure is None:
        predicate.procedure = Call(predicate, _link, _link_watched)
    return predicate.procedure


def _link(m: Machine, frame: Any) -> Frame:
    program, predicate = m.program, frame[0].predicate
    outer, key = predicate.procedure, predicate.key
    run: Run
    inner_run: Run
    if predicate.defined:
        run, inner_run = table_runs(program, outer, *loop_runs(program, outer))
        run = with_trials(program, outer, run)
    else:
        run = inner_run = _undefined(program, key)

    def unlink() -> None:
        outer.run = outer.inner.run = outer.plain = outer.inner.plain = _link

    program.on_change.append(unlink)
    outer.run, outer.inner.run = outer.plain, outer.inner.plain = run, inner_run
    if predicate.defined and not predicate.in_library and _only_closes_loops(program, predicate):
        outer.plain = outer.inner.plain = resolve
    return frame[0].run(m, frame)


def _only_closes_loops(program: Program, predicate: Predicate) -> bool:
    """Whether its calls are plain resolution in a mode that closes none."""
    kind = kind_of(program, predicate.key)
    return kind.name == "coinductive" and not kind.declared


def _link_watched(m: Machine, frame: Any) -> Frame | None:
    call = frame[0]
    m.program.on_change.append(lambda: setattr(call, "watched", _link_watched))
    key = call.predicate.key
    if call.predicate.defined:
        call.watched = lazy_call(m, call)
    elif key == ("throw", 1):
        call.watched = lazy_throw
    elif key in BY_CLAUSES or key in WITH_DELAYS or key not in BUILTINS:
        call.watched = BY_CLAUSES.get(key)
    else:
        call.watched = lazy_builtin(key, _undefined(m.program, key))
    return (call.watched or call.run)(m, frame)


def _undefined(program: Program, key: Key) -> Run:
    """How a name runs that the user has not defined."""
    if key in CONTROL:
        return CONTROL[key]
    if key in BUILTINS:
        return (with_effect if nature_of(key) in ("effect", "output") else run_of)(BUILTINS[key])
    if key in LIBRARY:
        procedure = procedure_for(program, key, True)
        return lambda m, frame: resolve(m, (procedure, frame[1], frame[2]))

    def unknown(m: Machine, frame: Frame) -> None:
        if m.program.flags["unknown"] == "error":
            raise PrologError(("error", ("existence_error", "procedure", indicator(key)), indicator(key)))
        if m.program.flags["unknown"] == "warning":
            m.console.write_error(f"warning: unknown procedure {format_indicator(key)}\n")

    return unknown
