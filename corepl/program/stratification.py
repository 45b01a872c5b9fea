"""Cycles of calls that pass through a negation, or that mix coinductive predicates with inductive ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..syntax.shapes import is_binary
from ..syntax.writer import format_indicator
from ..terms.core import NIL, Key, Term, key_of
from .callgraph import call_graph
from .database import Program
from .goals import CONNECTIVES, given_goals, unqualified
from .kinds import kind_of

MOST_NAMED = 8


def is_failure(goal: Any) -> bool:
    return type(goal) is str and goal in ("fail", "false")


def odd_cycle(program: Program, key: Key) -> list[Key] | None:
    """A chain of calls on its cycles that puts looping goals an odd number of negations apart."""
    component = call_graph(program).component(key)
    known: dict[frozenset[Key], list[Key] | None] = program.derived.setdefault("odd cycles", {})
    if component not in known:
        known[component] = _odd_chain(program, component) if call_graph(program).is_recursive(key) else None
    return known[component]


def _odd_chain(program: Program, component: frozenset[Key]) -> list[Key] | None:
    """All members reach each other, so one start finds any such chain."""
    looping = {key for key in component if kind_of(program, key).name != "plain"}
    chains = {(min(looping), False): [min(looping)]} if looping else {}
    queue = list(chains)
    for caller, odd in queue:
        for rule in program.predicate(caller).rules:
            for callee, negated in _signed_calls(program, rule.body):
                reached = (callee, odd != negated)
                if callee in component and reached not in chains:
                    chains[reached] = [*chains[caller, odd][:MOST_NAMED], callee]
                    if reached[1] and callee in looping:
                        return chains[reached]
                    queue.append(reached)
    return None


def _signed_calls(program: Program, body: Term) -> Iterator[tuple[Key, bool]]:
    """Each call, and whether an odd number of negations stand around it.

    ``( G -> fail ; ... )``, ``G, !, fail`` and ``findall(_, G, [])`` are negations too.
    """
    stack: list[tuple[Any, bool]] = [(body, False)]
    seen: dict[tuple[int, bool], Term] = {}
    while stack:
        term, odd = stack.pop()
        goal = unqualified(term)
        if type(goal) not in (tuple, str) or (id(goal), odd) in seen:
            continue
        seen[id(goal), odd] = goal
        key = key_of(goal)
        if key == (",", 2):
            parts = _conjuncts(goal)
            cuts = (i for i, part in enumerate(parts[:-1]) if part == "!" and is_failure(parts[i + 1]))
            cut = next(cuts, 0)
            stack += [(part, odd != (i < cut)) for i, part in enumerate(parts)]
        elif is_binary(goal, "->", "*->"):
            stack += [(goal[1], odd != is_failure(_conjuncts(goal[2])[0])), (goal[2], odd)]
        elif key in CONNECTIVES:
            stack += [(part, odd != (key == ("\\+", 1))) for part in goal[1:]]
        elif program.find(key):
            yield key, odd
        else:
            negates = key[0] in ("not", "tnot", "forall") or (key == ("findall", 3) and goal[3] == NIL)
            stack += [(inner, odd != (negates and not i)) for i, inner in enumerate(given_goals(goal))]


def _conjuncts(body: Term) -> list[Any]:
    parts = [unqualified(body)]
    while is_binary(parts[-1], ","):
        parts[-1:] = map(unqualified, parts[-1][1:])
    return parts


def chain_text(chain: Sequence[Key]) -> str:
    names = [format_indicator(key) for key in chain]
    return " -> ".join(names if len(names) <= MOST_NAMED else [*names[: MOST_NAMED - 1], "...", names[-1]])


def unstratified(program: Program) -> list[str]:
    """A warning for each cycle of calls that is not stratified."""
    graph, warnings = call_graph(program), []
    for component in dict.fromkeys(graph.component(predicate.key) for predicate in program.predicates()):
        if not graph.is_recursive(min(component)):
            continue
        if chain := odd_cycle(program, min(component)):
            warnings.append(
                f"not stratified: {chain_text(chain)} passes an odd number of negations on a cycle of "
                "calls, so a goal that loops there is unknown"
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
