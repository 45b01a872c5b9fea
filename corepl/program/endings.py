"""Which predicates have a way to end. On any other, Prolog can only fail, raise an error or run for ever."""

from __future__ import annotations

from typing import Any

from ..terms.core import Key, key_of
from ..terms.walk import variables
from .callgraph import call_graph, components, per_component
from .database import Predicate, Program
from .ways import may_succeed, solved_ways


def can_end(program: Program, key: Key) -> bool:
    """Whether it may have a finite proof, whatever the arguments.

    A goal of a declared kind may be a leaf of one, as it can hold by a loop of its own. So may a built-in, a
    negation, a meta-call and a dynamic goal.
    """
    known: dict[Key, bool] = program.derived.setdefault("can end", {})
    graph = call_graph(program)
    for members in components([key], graph.callees, known):
        ends = dict.fromkeys(members, False)
        callers: dict[Key, list[Key]] = {}
        for member in members:
            for callee in graph.callees(member):
                callers.setdefault(callee, []).append(member)
        pending = list(members)
        for member in pending:
            if not ends[member] and _has_a_way(program.predicate(member), ends, known):
                ends[member] = True
                pending += callers.get(member, ())
        known.update(ends)
    return known[key]


def _has_a_way(predicate: Predicate, in_cycle: dict[Key, bool], below: dict[Key, bool]) -> bool:
    def may_hold(goal: Any) -> bool:
        key = key_of(goal)
        return in_cycle.get(key, below.get(key, True))

    if not predicate.defined or predicate.declarations.keys() - {"discontiguous", "multifile"}:
        return True
    return any(may_succeed(clause.normal, may_hold) for clause in predicate.clauses)


@per_component
def builds_a_stream(program: Program, component: frozenset[Key]) -> bool:
    """Whether every way round the recursion hands on an argument, which some way wraps in a constructor."""
    wraps = False
    for member in component:
        handed, wrapped = set(range(1, member[1] + 1)), set()
        for head, goals in (
            way for clause in program.predicate(member).clauses for way in solved_ways(clause)
        ):
            if recursive := [goal for goal in goals if type(goal) is tuple and key_of(goal) in component]:
                passed = set(variables(("", *recursive)))
                handed = {place for place in handed if not passed.isdisjoint(variables(head[place]))}
                wrapped |= {place for place in handed if type(head[place]) is tuple}
        if not handed:
            return False
        wraps |= not handed.isdisjoint(wrapped)
    return wraps
