"""Which predicates keep ancestors, and how their calls run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.callgraph import call_graph, per_component
from ...program.database import Program
from ...program.goals import calls
from ...program.hooks import bends
from ...program.kinds import BUILDER, ENDLESS, has_base_case, has_condition, kind_of, needs_ancestors
from ...program.purity import natures_of
from ...program.stratification import odd_cycle
from ...terms.core import Key, Term
from ..clauses.resolution import resolve
from ..core.frames import Run
from .calls import (
    Looping,
    call_coinductive,
    call_descending,
    call_descending_mutually,
    call_watched,
    continue_descending,
)
from .descent import descent_of

if TYPE_CHECKING:
    from ..core.frames import Call


def loop_runs(program: Program, outer: Call) -> tuple[Run, Run]:
    """How a defined predicate's calls run: those from outside, and those from its own clauses."""
    key = outer.predicate.key
    if outer.predicate.in_library or not needs_ancestors(program, key):
        return resolve, resolve
    looping = outer.looping = outer.inner.looping = _looping(program, key)
    if looping.descent and len(looping.component) > 1:
        return call_descending_mutually, call_descending_mutually
    if looping.descent:
        return call_descending, continue_descending
    run = call_watched if looping.inductive else call_coinductive
    return run, run


def _looping(program: Program, key: Key) -> Looping:
    graph, kind = call_graph(program), kind_of(program, key)
    component = graph.component(key)
    negated = graph.is_opaque(key) or odd_cycle(program, key) is not None
    conditional = negated or has_condition(program, key)
    return Looping(
        key,
        component,
        inductive=kind.name == "inductive",
        declared=kind.declared,
        guesses=is_guessed_at(program, key),
        may_close=_has_coinductive(program, key),
        template=program.predicate(key).template,
        descent=descent_of(program, key),
        entangled=conditional or len(component) > 1,
        negated=negated,
        conditional=conditional,
        tests=not kind.declared and bool(natures_of(program, key)),
        must_repeat=not kind.declared and bool(program.coinduction_importers()),
        is_for_prolog=kind in (ENDLESS, BUILDER),
    )


@per_component
def _has_coinductive(program: Program, component: frozenset[Key]) -> bool:
    return any(kind_of(program, key).name == "coinductive" for key in component)


def is_guessed_at(program: Program, key: Key) -> bool:
    return kind_of(program, key).name == "coinductive" and _is_ordinary(program, key)


@per_component
def _is_ordinary(program: Program, component: frozenset[Key]) -> bool:
    """Whether it reads as a recursion that was written for Prolog."""
    is_special = any(kind_of(program, key).declared or bends(program, key) for key in component)
    return not is_special and has_base_case(program, min(component))


def may_loop(program: Program, goal: Term) -> bool:
    """Whether a goal might reach a coinductive predicate that can call itself."""
    graph = call_graph(program)
    called = {call.key for call in calls(goal, program.find)}
    if not all(key and program.is_known(key) for key in called):
        return True  # the query may be about to load it
    reached = graph.reachable(key for key in called if key)
    if any(graph.is_opaque(key) or program.predicate(key).dynamic for key in reached):
        reached = [predicate.key for predicate in program.predicates()]
    return any(needs_ancestors(program, k) and kind_of(program, k).name == "coinductive" for k in reached)
