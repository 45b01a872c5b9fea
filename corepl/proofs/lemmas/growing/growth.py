"""A static test for clauses whose recursive goals may grow."""

from __future__ import annotations

from typing import Any

from ....program.callgraph import call_graph
from ....program.database import Program
from ....program.goals import calls
from ....program.kinds import kind_of
from ....terms.core import Key, Term, Var, key_of
from ....terms.unify import identical
from ....terms.walk import is_ground, nodes, variables

_MAKERS = {("is", 2), ("=", 2), ("succ", 2), ("plus", 3)}


def reaches_growth(program: Program, key: Key) -> bool:
    """Whether the predicate is coinductive, and a clause on a cycle through it may grow."""
    known: dict[Key, bool] = program.derived.setdefault("growth", {})
    if key not in known:
        graph = call_graph(program)
        members = graph.component(key) if program.find(key) and graph.is_recursive(key) else frozenset()
        rules = [rule for member in members for rule in program.predicate(member).rules]
        grows = any(clause_grows(program, rule.head, rule.body) for rule in rules)
        known[key] = grows and kind_of(program, key).name == "coinductive"
    return known[key]


def clause_grows(program: Program, head: Any, body: Term) -> bool:
    """Whether a recursive call gets a term or a number that is made from the head's.

    A predicate that is coinductive only by default is most likely ordinary Prolog. So its call must be
    built from the head alone, and take no argument apart.
    """
    if type(head) is not tuple:
        return False
    component, declared = call_graph(program).component(key_of(head)), kind_of(program, key_of(head)).declared
    parts, goals = list(nodes(head)), list(calls(body, program.find))
    inner = {part for each in head[1:] if type(each) is tuple for part in variables(each)}
    computed = set(variables(("", *[call.goal for call in goals if call.key in _MAKERS])))
    for call in goals:
        if call.key in component and type(call.goal) is tuple:
            new = [each for each in call.goal[1:] if not any(identical(each, part) for part in parts)]
            builds = any(type(each) is tuple and not is_ground(each) for each in new)
            counts = any(type(each) is Var and each in computed for each in new)
            shrinks = any(type(each) is Var and each in inner for each in call.goal[1:])
            if declared and (builds or (counts and not shrinks)):
                return True
            if builds and not shrinks and set(variables(head)).issuperset(variables(call.goal)):
                return True
    return False
