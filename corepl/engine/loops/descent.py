"""Recursion that cannot loop, and so needs no ancestors.

If every recursive call takes a proper part of an argument, and that argument is finite and bound along
the way that the calls go down, then no call can unify with one above it. The same holds for arguments
that take turns to shrink, for a list that a helper is sure to shorten (``lengths.py``), and for an
integer that every call moves one way. Only a predicate whose sole recursion is direct qualifies.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...program.callgraph import call_graph
from ...program.clause import Clause
from ...program.database import Program
from ...program.goals import CONNECTIVES, calls
from ...terms.core import CONS, Key, Var, deref, key_of
from ...terms.unify import identical
from .lengths import Slacks

if TYPE_CHECKING:
    from .machine import LoopMachine

MAX_PATTERN = 200
DESCENT_BUDGET = 256  # cells looked at when a predicate is entered


Route: TypeAlias = list[tuple[str, int]]
Edges: TypeAlias = dict[str, tuple[int, ...]]
"""For each functor name, the arguments that recursion goes down into."""


class Measure(NamedTuple):
    """The size of one argument, counted along some edges. With a single edge it is a spine's length."""

    position: int
    edges: Edges
    spine: tuple[str, int] | None


def _measure(position: int, routes: list[Route]) -> Measure:
    ways = sorted({edge for route in routes for edge in route})
    edges = {name: tuple(below for other, below in ways if other == name) for name, _ in ways}
    return Measure(position, edges, ways[0] if len(ways) == 1 else None)


class Descent:
    """The integers that every recursive call moves on, and the sums of sizes that it lessens."""

    __slots__ = ("counters", "sums")

    def __init__(self, sums: list[list[Measure]], counters: list[int]) -> None:
        self.counters = counters
        self.sums = sorted(sums, key=lambda measures: (len(measures), measures[0].spine is None))

    def holds(self, m: LoopMachine, goal: Any, budget: int) -> bool | None:
        """Whether recursion from this goal is sure not to loop. None if a spine is longer than ``budget``."""
        for position in self.counters:
            if type(deref(goal[position])) is int:
                return True
        verdict: bool | None = False
        for measures in self.sums:
            for position, edges, spine in measures:
                term = goal[position]
                ends = _spine_ends(term, spine, budget) if spine else _tree_ends(m, term, edges, budget // 4)
                if not ends:
                    verdict = None if ends is None else verdict
                    break
            else:
                return True
        return verdict


def _spine_ends(term: Any, spine: tuple[str, int], budget: int) -> bool | None:
    name, below = spine
    landmark, horizon = None, 64
    try:
        while horizon <= budget:
            for _ in range(horizon):
                while type(term) is Var:
                    term = term.ref
                if type(term) is not tuple or term[0] != name:
                    return term is not None
                if term is landmark:
                    return False
                cell, term = term, term[below]
            landmark, horizon = cell, horizon * 2
    except IndexError:  # the same name with fewer arguments
        return False
    return None


def _tree_ends(m: LoopMachine, term: Any, edges: Edges, budget: int) -> bool:
    """Closed subtrees are remembered, so a tree that is updated along one path costs that path."""
    known = m.ancestry.closed_trees.setdefault(id(edges), (edges, {}))[1]
    met: dict[int, Any] = {}
    queue = [term]
    for term in queue:
        while type(term) is Var:
            term = term.ref
        if term is None:
            return False
        if type(term) is tuple and term[0] in edges and id(term) not in known:
            if len(queue) > 2 * budget or edges[term[0]][-1] >= len(term):
                return False
            met[id(term)] = term
            queue += [term[below] for below in edges[term[0]]]
    if len(met) > 4:
        m.remember(known, met)
    return True


def descent_of(program: Program, key: Key) -> Descent | None:
    known: dict[Key, Descent | None] = program.derived.setdefault("descents", {})
    if key not in known:
        known[key] = _descent(program, key)
    return known[key]


def _descent(program: Program, key: Key) -> Descent | None:
    graph, predicate = call_graph(program), program.predicate(key)
    if len(graph.component(key)) > 1 or graph.is_opaque(key) or predicate.template:
        return None
    clauses = predicate.clauses
    steps = [(c, call) for c in predicate.rules for call in calls(c.normal, program.find) if call.key == key]
    if any(call.through for _, call in steps):
        return None
    sums: list[list[Measure]] = []
    counters: list[int] = []
    sometimes: dict[int, list[Route]] = {}  # arguments that some calls shrink and the others keep
    for position in range(1, key[1] + 1):
        found = [_route(clause.head[position], call.goal[position]) for clause, call in steps]
        routes = [route for route in found if route is not None]
        if all(found):
            sums.append([_measure(position, routes)])
        elif len(routes) == len(found) and any(routes):
            sometimes[position] = routes
        elif all(Slacks(program, clause, position).shrinks() for clause, _ in steps):
            sums.append([_measure(position, [[(CONS, 2)]])])
        stops = any(clause.is_fact and type(clause.head[position]) is int for clause in clauses)
        if {_direction(clause, call.goal, position, stops) for clause, call in steps} in ({1}, {-1}):
            counters.append(position)
    if sometimes and all(map(any, zip(*sometimes.values(), strict=True))):
        sums.append([_measure(position, routes) for position, routes in sometimes.items()])
    return Descent(sums, counters) if sums or counters else None


def _route(pattern: Any, part: Any) -> Route | None:
    """The edges from a head's argument down to a part of it: no edge if that is the whole."""
    queue: list[tuple[Any, Route]] = [(pattern, [])]
    for term, route in queue:
        if identical(term, part):
            return route
        if type(term) is tuple and len(queue) < MAX_PATTERN:
            queue += [(term[i], [*route, (term[0], i)]) for i in range(1, len(term))]
    return None


def _direction(clause: Clause, call: Any, position: int, stops: bool) -> int:
    """1 or -1 if the clause counts this argument up or down towards a bound, else 0.

    Counting with no bound in sight keeps its ancestors, so that the depth limit ends it.
    """
    old, new = clause.head[position], call[position]
    direction, bounds, body = 0, {1, -1} if stops else set(), clause.normal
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
