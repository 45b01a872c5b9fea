"""Runs the built-ins that have side effects, of which every floor must hear."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..program.registry import Builtin
from ..terms.core import deref
from .clauses.natives import run_of
from .core.frames import Frame, Run
from .core.machine import WouldHaveEffect
from .tables.delays import require_definite

if TYPE_CHECKING:
    from .machine import Machine

EFFECT_COST = 6  # steps
_WRITE = ("format", "normalize_space", "with_output_to")
_TEXT_SINKS = ("atom", "string", "codes", "chars")
# How the names begin of the effects that only read, or write output, or that backtracking takes back.
_LEAVE_STATE_ALONE = (
    *("b_", "$backtrackable", "nb_getval", "nb_current", "clause", "recorded", "current_"),
    *("predicate_property", "get_time", "statistics", "exists_", *_WRITE),
)


def with_effect(builtin: Builtin) -> Run:
    is_output = builtin.nature == "output"
    leaves_state_alone = builtin.key[0].startswith(_LEAVE_STATE_ALONE)

    def before_attempt(m: Machine, frame: Frame) -> None:
        if not m.ancestry.supposition:
            if not leaves_state_alone:
                m.turns.before_effect(frame)
            m.effects += 1
            m.seen.state += 1

    run = run_of(builtin, before_attempt)

    def call(m: Machine, frame: Frame) -> Frame | None:
        if m.ancestry.supposition and not is_output and leaves_state_alone:
            return frame[2] if _writes_to_a_stream(frame[1]) else run(m, frame)
        m.tables.before_effect()
        if m.lazy.is_inside_builtin if is_output else not leaves_state_alone:
            require_definite(m, "a side effect")
        if m.is_dry and not is_output:
            raise WouldHaveEffect
        m.seen.solutions += 1
        if m.is_dry:
            return frame[2]
        if not (is_output or leaves_state_alone):
            m.turns.before_effect(frame)
        m.seen.state += not is_output
        m.effects += 1
        m.overhead += EFFECT_COST
        m.ancestor.note_effect()
        return run(m, frame)

    return call


def _writes_to_a_stream(goal: Any) -> bool:
    return goal[0] in _WRITE and not (type(sink := deref(goal[1])) is tuple and sink[0] in _TEXT_SINKS)
