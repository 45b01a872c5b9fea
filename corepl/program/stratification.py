"""Cycles of calls that pass through a negation, or that mix coinductive predicates with inductive ones."""

from __future__ import annotations

from collections.abc import Sequence

from ..syntax.writer import format_indicator
from ..terms.core import Key
from .callgraph import call_graph, per_component
from .database import Program
from .kinds import kind_of, needs_ancestors
from .negations import MOST_NAMED, negated_from


@per_component
def odd_cycle(program: Program, component: frozenset[Key]) -> list[Key] | None:
    """A chain of calls on the cycles that puts looping goals an odd number of negations apart."""
    looping = {member for member in component if needs_ancestors(program, member)}
    negated = negated_from(program, min(looping)) if looping else {}  # any start finds one
    return next((chain for callee, chain in negated.items() if callee in looping), None)


def chain_text(chain: Sequence[Key]) -> str:
    names = [format_indicator(key) for key in chain]
    return " -> ".join(names if len(names) <= MOST_NAMED else [*names[: MOST_NAMED - 1], "...", names[-1]])


def unstratified(program: Program, tabled_too: bool = True) -> list[str]:
    """A warning for each cycle of calls that is not stratified. A tabled one has a meaning all the same."""
    graph, warnings = call_graph(program), []
    for component in dict.fromkeys(graph.component(predicate.key) for predicate in program.predicates()):
        if not graph.is_recursive(min(component)):
            continue
        if chain := odd_cycle(program, min(component)):
            looping = [member for member in component if needs_ancestors(program, member)]
            is_tabled = all(kind_of(program, member).reason == "tabled" for member in looping)
            if tabled_too or not is_tabled:
                warnings.append(
                    f"not stratified: {chain_text(chain)} passes an odd number of negations on a cycle of "
                    f"calls, so a goal that loops there {'may be undefined' if is_tabled else 'is unknown'}"
                )
            continue
        kinds = {key: kind_of(program, key) for key in sorted(component, reverse=True)}
        first = {kind.name: format_indicator(key) for key, kind in kinds.items() if kind.declared}
        if len(first) > 1:
            warnings.append(
                f"not stratified: {first['coinductive']} (coinductive) and {first['inductive']} (inductive) "
                "call each other, so an endless branch holds only if it keeps passing a coinductive goal"
            )
    return warnings
