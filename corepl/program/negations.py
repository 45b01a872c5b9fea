"""Which calls on a cycle stand under an odd number of negations, and which goals may be undefined."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..syntax.shapes import is_binary
from ..terms.core import NIL, Key, Term, key_of
from ..terms.walk import nodes
from .callgraph import call_graph
from .database import Program
from .goals import CONNECTIVES, calls, conjuncts, given_goals, is_failure, names_the_library, unqualified

MOST_NAMED = 8


def negated_from(program: Program, start: Key) -> dict[Key, list[Key]]:
    """The predicates on its cycles that it calls through an odd number of negations, nearest first.

    Each has the chain of calls, with its middle left out if that is long.
    """
    known: dict[Key, dict[Key, list[Key]]] = program.derived.setdefault("negated", {})
    if start not in known:
        component = call_graph(program).component(start)
        chains = {(start, False): [start]}
        queue = list(chains)
        for caller, odd in queue:
            for rule in program.predicate(caller).rules:
                for callee, negated in _signed_calls(program, rule.normal):
                    if callee in component and (reached := (callee, odd != negated)) not in chains:
                        chains[reached] = [*chains[caller, odd][:MOST_NAMED], callee]
                        queue.append(reached)
        known[start] = {key: chain for (key, odd), chain in chains.items() if odd}
    return known[start]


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
            parts = list(conjuncts(goal))
            bare = list(map(unqualified, parts))
            cuts = (i for i, part in enumerate(bare[:-1]) if part == "!" and is_failure(bare[i + 1]))
            cut = next(cuts, 0)
            stack += [(part, odd != (i < cut)) for i, part in enumerate(parts)]
        elif is_binary(goal, "->", "*->"):
            fails = is_failure(unqualified(next(conjuncts(goal[2]), "true")))
            stack += [(goal[1], odd != fails), (goal[2], odd)]
        elif key in CONNECTIVES:
            stack += [(part, odd != (key == ("\\+", 1))) for part in goal[1:]]
        elif program.find(key) and not names_the_library(term):
            yield key, odd
        else:
            negates = key[0] in ("not", "tnot", "not_exists", "forall") or (
                key == ("findall", 3) and goal[3] == NIL
            )
            stack += [(inner, odd != (negates and not i)) for i, inner in enumerate(given_goals(goal))]


def may_be_undefined(program: Program, goal: Term) -> bool:
    """Whether it may reach undefined/0 or a table, which can have answers that are neither true nor false."""
    if "tabled" not in program.derived:
        program.derived["tabled"] = {
            each.key for each in program.predicates() if "table" in each.declarations
        }
    tabled, graph = program.derived["tabled"], call_graph(program)
    called = {call.key for call in calls(goal, program.find)}
    reached = graph.reachable(key for key in called if key)
    is_opaque = None in called or any(map(graph.is_opaque, reached))
    called = called.union(*map(graph.called, reached))
    if ("undefined", 0) in called or not tabled.isdisjoint(called):
        return True
    if not is_opaque or tabled:
        return is_opaque
    terms = [goal, *[rule.body for key in reached for rule in program.predicate(key).rules]]
    return any(type(node) is str and node == "undefined" for node in nodes(("", *terms)))  # as a closure
