"""A second proof that replay never ends: every term that might be infinite has a level.

Replay can fail only at the occurs check. Give levels so that an argument is one below its term and
unified terms are level, and no term can come to contain itself. Terms that are finite in the circular
answer need none. Each target asks only that some of its arguments stand a fixed distance apart, so
streams may advance at different speeds, where the open goals of the lifting lemma would never repeat.

An infinite parameter of a stream has no one level: it is an element of every cell. Then the cycles of
the answer are taken apart, from the innermost, and each time only the edges on those cycles must drop
a level. What the others drop is left unknown, and found by solving linear equations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from ...program.callgraph import components
from ...terms.core import Var, deref
from ...terms.rational import Graph, minimal_graph
from ...terms.unify import Bindings
from ...terms.walk import copy, infinite_parts
from ..record import Node
from ..replay import Leaf, Rule, detached
from .linear import Equations, Sum

Demand: TypeAlias = dict[int, tuple[int, Any]]
"""For an argument of a target: an earlier argument, and how many levels below that one it must be."""

Drop: TypeAlias = Callable[[int, int], Sum | int]
"""How many levels an argument stands below its term, from their nodes in the answer."""

MAX_RANK = 8
MAX_UNKNOWNS = 300  # in a larger answer, the edges off the cycles in hand drop no level


class Uneven(Exception):
    """A term would need two levels."""


class Levels:
    """Union-find over terms, which keeps each one's distance below its leader."""

    def __init__(self, equations: Equations) -> None:
        self._above: dict[int, tuple[int, Any]] = {}
        self._equations = equations

    def find(self, term: Any) -> tuple[int, Any]:
        node, distance, path = id(term), 0, []
        while node in self._above:
            path.append((node, distance))
            node, more = self._above[node]
            distance += more
        for passed, before in path:
            self._above[passed] = (node, distance - before)
        return node, distance

    def put_below(self, lower: Any, upper: Any, distance: Sum | int) -> None:
        (low, low_distance), (high, high_distance) = self.find(lower), self.find(upper)
        gap = high_distance + distance - low_distance
        if low != high:
            self._above[low] = (high, gap)
        elif not self._equations.add_zero(gap):
            raise Uneven


def check_levels(rules: dict[Node, Rule], leaves: list[Leaf]) -> bool:
    """Whether levels exist for the whole endless replay from the leaves."""
    try:
        return _check_levels(rules, detached("", leaves, copy))
    except Uneven:
        return False


def _check_levels(rules: dict[Node, Rule], root: Rule) -> bool:
    with _folded(rules, root) as answer:
        infinite = infinite_parts(answer)
        parts = [part for part in _parts([root, *rules.values()]) if id(deref(part)) in infinite]
    if _has_levels(rules, root, dict.fromkeys(map(id, parts), 0), lambda upper, lower: 1):
        return True
    with _folded(rules, root):
        graph = minimal_graph(parts)
    cycle, rank = _ranks(graph)
    for current in range(1, max(rank.values(), default=0) + 1):
        nodes = {
            id(part): node for part, node in zip(parts, graph.roots, strict=True) if rank[node] >= current
        }

        def drop(upper: int, lower: int, current: int = current) -> Sum | int:
            if cycle[upper] == cycle[lower] and rank[upper] == current:
                return 1
            return Sum({(upper, lower): 1}) if len(graph.terms) <= MAX_UNKNOWNS else 0

        if current > MAX_RANK or not _has_levels(rules, root, nodes, drop):
            return False
    return True


def _has_levels(rules: dict[Node, Rule], root: Rule, nodes: dict[int, int], drop: Drop) -> bool:
    """``nodes`` has the terms that need a level, by identity, each with its node of the answer."""
    demands: dict[Node, Demand] = {target: {} for target in rules}
    callers: dict[Node, dict[Node, None]] = {target: {} for target in rules}
    for target, rule in rules.items():
        for leaf in rule.leaves:
            callers[leaf.target][target] = None
    equations = Equations()
    try:
        levels = {target: _levels(rule, nodes, drop, equations) for target, rule in rules.items()}
        waiting = dict.fromkeys(rules)
        while waiting:  # a demand only grows, and has one entry for each argument at most
            target = waiting.popitem()[0]
            _meet(levels[target], rules[target].leaves, demands)
            demand = _demand(levels[target], rules[target].head, nodes)
            if len(demand) > len(demands[target]):
                demands[target] = demand
                waiting.update(callers[target])
        _meet(_levels(root, nodes, drop, equations), root.leaves, demands)
    except Uneven:
        return False
    return True


@contextmanager
def _folded(rules: dict[Node, Rule], root: Rule) -> Iterator[Any]:
    """For a while, make every leaf its target's head: each term of the replay has an instance there."""
    bindings = Bindings("off")
    everything = [root, *rules.values()]
    try:
        for leaf in (leaf for rule in everything for leaf in rule.leaves):
            if not bindings.unify(leaf.goal, rules[leaf.target].head):
                raise Uneven  # goals that share a step are different instances of it
        yield ("", *[atom for rule in everything for atom in _atoms(rule)])
    finally:
        bindings.undo(0)


def _ranks(graph: Graph) -> tuple[dict[int, int], dict[int, int]]:
    """Each node's strongly connected component, and the most cyclic components on a path from it."""
    cycle: dict[int, int] = {}
    rank: dict[int, int] = {}
    for members in components(graph.roots, graph.children.__getitem__):
        cycle.update(dict.fromkeys(members, members[0]))
        below = [child for member in members for child in graph.children[member]]
        cyclic = any(cycle[child] == members[0] for child in below)
        rank.update(dict.fromkeys(members, cyclic + max([rank.get(child, 0) for child in below], default=0)))
    return cycle, rank


def _parts(rules: list[Rule]) -> list[Any]:
    """The compounds and variables in the rules' arguments, each once, whatever the variables are bound to."""
    found: dict[int, Any] = {}
    stack = [argument for rule in rules for atom in _atoms(rule) for argument in atom[1:]]
    while stack:
        term = stack.pop()
        if type(term) in (tuple, Var) and id(term) not in found:
            found[id(term)] = term
            if type(term) is tuple:
                stack += term
    return list(found.values())


def _atoms(rule: Rule) -> Iterable[Any]:
    return (atom for atom in (rule.head, *[leaf.goal for leaf in rule.leaves]) if type(atom) is tuple)


def _levels(rule: Rule, nodes: dict[int, int], drop: Drop, equations: Equations) -> Levels:
    levels = Levels(equations)
    for term in _parts([rule]):
        if type(term) is tuple and id(term) in nodes:
            for argument in term:
                if id(argument) in nodes:
                    levels.put_below(argument, term, drop(nodes[id(term)], nodes[id(argument)]))
    return levels


def _meet(levels: Levels, leaves: list[Leaf], demands: dict[Node, Demand]) -> None:
    for target, goal in leaves:
        for position, (other, distance) in demands[target].items():
            levels.put_below(goal[position], goal[other], distance)


def _demand(levels: Levels, head: Any, nodes: dict[int, int]) -> Demand:
    demand: Demand = {}
    first: dict[int, tuple[int, Any]] = {}
    for position in range(1, len(head) if type(head) is tuple else 0):
        if id(head[position]) in nodes:
            leader, distance = levels.find(head[position])
            other, other_distance = first.setdefault(leader, (position, distance))
            if other != position:
                demand[position] = (other, distance - other_distance)
    return demand
