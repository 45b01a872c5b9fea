"""Recursion that cannot loop, and so needs no ancestors.

If every recursive call takes a proper part of one argument, and that argument is finite and bound
along the way that the calls go down, then no call can unify with one above it. The same holds for an
integer that every call moves one way. Only predicates that call no one but themselves back qualify.
"""

from __future__ import annotations

from typing import Any

from ..program.callgraph import call_graph
from ..program.clause import Clause
from ..program.database import Program
from ..program.goals import CONNECTIVES, calls
from ..terms.core import Key, Var, key_of
from ..terms.unify import identical

MAX_PATTERN = 200


class Descent:
    """The arguments that shrink, each with the positions of each functor that it shrinks along."""

    __slots__ = ("counters", "structures")

    def __init__(self, structures: list[tuple[int, dict[str, tuple[int, ...]]]], counters: list[int]) -> None:
        self.structures = structures
        self.counters = counters

    def holds(self, goal: Any, budget: int) -> bool:
        """Whether recursion from this goal is sure not to loop, looking at about ``budget`` nodes."""
        for position in self.counters:
            term = goal[position]
            while type(term) is Var:
                term = term.ref
            if type(term) is int:
                return True
        for position, edges in self.structures:
            term, pending, landmark = goal[position], [], None
            for step in range(budget):
                while type(term) is Var:
                    term = term.ref
                if type(term) is tuple and (below := edges.get(term[0])) and below[-1] < len(term):
                    if term is landmark and not pending:
                        break
                    if not step & (step - 1):
                        landmark = term
                    if len(below) > 1:
                        pending += [term[other] for other in below[:-1]]
                    term = term[below[-1]]
                elif term is None or (type(term) is tuple and below):
                    break
                elif pending:
                    term, landmark = pending.pop(), None
                else:
                    return True
        return False


def descent_of(program: Program, key: Key) -> Descent | None:
    graph = call_graph(program)
    if len(graph.component(key)) > 1 or graph.is_opaque(key):
        return None
    clauses = program.predicate(key).clauses
    steps = [(c, call) for c in clauses if not c.is_fact for call in calls(c.body) if call.key == key]
    if any(call.through for _, call in steps):
        return None
    structures, counters = [], []
    for position in range(1, key[1] + 1):
        routes = [_route(clause.head[position], call.goal[position]) for clause, call in steps]
        if all(routes):
            edges: dict[str, tuple[int, ...]] = {}
            for name, below in (edge for route in routes for edge in route):
                edges[name] = tuple(sorted({below, *edges.get(name, ())}))
            structures.append((position, edges))
        stops = any(clause.is_fact and type(clause.head[position]) is int for clause in clauses)
        if {_direction(clause, call.goal, position, stops) for clause, call in steps} in ({1}, {-1}):
            counters.append(position)
    return Descent(structures, counters) if structures or counters else None


def _route(pattern: Any, part: Any) -> list[tuple[str, int]]:
    """The edges from a head's argument down to a proper part of it, or none."""
    queue: list[tuple[Any, list[tuple[str, int]]]] = [(pattern, [])]
    for term, route in queue:
        if route and identical(term, part):
            return route
        if type(term) is tuple and len(queue) < MAX_PATTERN:
            queue += [(term[i], [*route, (term[0], i)]) for i in range(1, len(term))]
    return []


def _direction(clause: Clause, call: Any, position: int, stops: bool) -> int:
    """1 or -1 if the clause counts this argument up or down towards a bound, else 0.

    Counting with no bound in sight keeps its ancestors, so that the depth limit ends it.
    """
    old, new = clause.head[position], call[position]
    direction, bounds, body = 0, {1, -1} if stops else set(), clause.body
    while type(old) is Var and type(body) is tuple and key_of(body) == (",", 2) and body[1] is not call:
        goal, body = body[1:]
        if type(goal) is not tuple or len(goal) != 3:
            continue
        name, left, right = goal
        if name == "is" and left is new and type(right) is tuple and key_of(right) in (("+", 2), ("-", 2)):
            if right[1] is old and type(right[2]) is int and right[2] > 0:
                direction = 1 if right[0] == "+" else -1
        elif name in ("<", "=<", ">", ">=", "=\\="):
            for side, sign in ((left, 1), (right, -1)):
                if side is old or side is new:
                    bounds |= {1, -1} if name == "=\\=" else {sign if "<" in name else -sign}
        elif key_of(goal) in CONNECTIVES:
            break
    return direction if direction in bounds else 0
