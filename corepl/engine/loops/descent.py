"""Recursion that cannot loop, and so needs no ancestors.

``app([H|T], L, [H|R]) :- app(T, L, R)`` takes a proper part of its first argument. If that is a finite list
when the recursion begins, no call can unify with one above it. The size analysis (``program/sizes``) finds
such *rankings* in the clauses, and this file checks a goal's arguments against them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...program.database import Program
from ...program.sizes.norms import Edge
from ...program.sizes.recursion import Ranking, rankings
from ...terms.core import Key, Var, deref
from ...terms.walk import is_cyclic

if TYPE_CHECKING:
    from .machine import LoopMachine

DESCENT_BUDGET = 256  # cells looked at when a predicate is entered
LARGE_TREE = 4_096  # nodes, after which it pays to ask whether there is an end

Edges: TypeAlias = dict[str, tuple[int, ...]]
"""For each functor name, the arguments that recursion goes down into."""


class Measure(NamedTuple):
    """The size of one argument, counted along some edges. With a single edge it is a spine's length."""

    position: int
    edges: Edges
    spine: Edge | None


class Descent:
    """One predicate's part in the rankings of its recursion."""

    __slots__ = ("_counters", "_sums")

    def __init__(self, key: Key, found: list[Ranking]) -> None:
        self._counters = [tuple(each.positions[key]) for each in found if each.edges is None]
        sums = [_measures(each.positions[key], each.edges) for each in found if each.edges is not None]
        self._sums = sorted(sums, key=lambda measures: (len(measures), measures[0].spine is None))

    def holds(self, m: LoopMachine, goal: Any, budget: int) -> bool | None:
        """Whether recursion from this goal is sure not to loop. None if a spine is longer than ``budget``."""
        for positions in self._counters:
            for position in positions:
                if type(deref(goal[position])) is not int:
                    break
            else:
                return True
        return self.ends(m, goal, budget)

    def ends(self, m: LoopMachine, goal: Any, budget: int) -> bool | None:
        """The same, by terms that shrink. A count need not end, since it may have passed its bound."""
        verdict: bool | None = False
        for measures in self._sums:
            for position, edges, spine in measures:
                term = goal[position]
                ends = _spine_ends(term, spine, budget) if spine else _tree_ends(m, term, edges, budget // 4)
                if not ends:
                    verdict = None if ends is None else verdict
                    break
            else:
                return True
        return verdict


def descent_of(program: Program, key: Key) -> Descent | None:
    known: dict[Key, Descent | None] = program.derived.setdefault("descents", {})
    if key not in known:
        found = rankings(program, key)
        known[key] = Descent(key, found) if found else None
    return known[key]


def _measures(positions: frozenset[int], used: frozenset[Edge]) -> list[Measure]:
    ordered = sorted(used)
    edges = {name: tuple(below for other, below in ordered if other == name) for name, _ in ordered}
    return [
        Measure(position, edges, ordered[0] if len(ordered) == 1 else None) for position in sorted(positions)
    ]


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
    for count, term in enumerate(queue):
        if count == LARGE_TREE and is_cyclic(queue[0]):
            return False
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
