"""Checks whose goals grow without repeating, which a lemma with premises may prove at once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.callgraph import call_graph
from ...program.clause import Clause
from ...program.database import Predicate, Program
from ...program.goals import calls
from ...program.kinds import kind_of
from ...terms.core import Key, Term, Var
from ...terms.unify import identical
from ...terms.walk import nodes, unbound_in
from ..core.frames import Frame, Run
from ..loops.assumptions import count_loop

if TYPE_CHECKING:
    from ..core.frames import Call
    from .machine import LazyMachine

ALWAYS_TRIED = 16  # calls; after so many misses, ever fewer are


def growing_run(program: Program, call: Call, run: Run) -> Run:
    """How a call from outside runs, given how it would with no lemma."""
    predicate = call.predicate
    kind = None if predicate.in_library else kind_of(program, predicate.key)
    if kind is None or kind.name != "coinductive":
        return run
    if not _wraps_an_argument(program, predicate) and not (kind.declared and _counts(program, predicate)):
        return run

    def try_lemma(m: LazyMachine, frame: Frame) -> Frame | None:
        _, goal, rest = frame
        lazy = m.lazy
        is_outermost = not m.ancestor.depth and m.tables.attempt is None
        if lazy.prover and m.loop_rule and is_outermost and not unbound_in(m, [goal]):
            count = lazy.misses[predicate.key] = lazy.misses.get(predicate.key, 0) + 1
            is_due = count < ALWAYS_TRIED or not count & (count - 1)
            if is_due and (lemma := lazy.prover.growing(program, goal, m.settings.verdict_work)):
                lazy.misses[predicate.key] = 0
                m.assign(lazy, "lemmas", (*lazy.lemmas, lemma))
                m.log.append((("$rests", goal), len(m.trail)))
                count_loop(m, frozenset([predicate.key]))
                return rest
        return run(m, frame)

    return try_lemma


def _counts(program: Program, predicate: Predicate) -> bool:
    graph = call_graph(program)
    return graph.is_recursive(predicate.key) and ("is", 2) in graph.called(predicate.key)


def _wraps_an_argument(program: Program, predicate: Predicate) -> bool:
    """Whether a recursive call has a compound with a variable in it that it was not given."""
    graph = call_graph(program)
    known: dict[frozenset[Key], bool] = program.derived.setdefault("wraps", {})
    component = graph.component(predicate.key)
    if component not in known:
        rules = [
            clause for key in component for clause in program.predicate(key).clauses if not clause.is_fact
        ]
        known[component] = any(
            type(part) is tuple
            and any(type(node) is Var for node in nodes(part))
            and not any(identical(part, node) for node in nodes(_given(program, clause, component)))
            for clause in rules
            for called in calls(clause.normal, program.find)
            if called.key in component and type(called.goal) is tuple
            for part in called.goal[1:]
        )
    return known[component]


def _given(program: Program, clause: Clause, component: frozenset[Key]) -> Term:
    """The head, and the goals that look terms up."""
    others = [call.goal for call in calls(clause.normal, program.find) if call.key not in component]
    return ("", clause.head, *others)
