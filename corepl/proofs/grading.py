"""A second proof that replay never ends: every term that might be infinite has a level.

Replay can fail only at the occurs check. Give levels so that an argument is one below its term and
unified terms are level, and no term can come to contain itself. Terms that are finite in the circular
answer need none. Each target asks only that some of its arguments stand a fixed distance apart, so
streams may advance at different speeds, where the open goals of the lifting lemma would never repeat.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from ..terms.core import Var, deref
from ..terms.unify import Bindings
from ..terms.walk import copy, infinite_parts
from .record import Node
from .replay import Leaf, Rule, detached

Demand: TypeAlias = dict[int, tuple[int, int]]
"""For an argument of a target: an earlier argument, and how many levels below that one it must be."""


class Uneven(Exception):
    """A term would need two levels."""


class Levels:
    """Union-find over terms, which keeps each one's distance below its leader."""

    def __init__(self) -> None:
        self._above: dict[int, tuple[int, int]] = {}

    def find(self, term: Any) -> tuple[int, int]:
        node, distance, path = id(term), 0, []
        while node in self._above:
            path.append((node, distance))
            node, more = self._above[node]
            distance += more
        for passed, before in path:
            self._above[passed] = (node, distance - before)
        return node, distance

    def put_below(self, lower: Any, upper: Any, distance: int) -> None:
        (low, low_distance), (high, high_distance) = self.find(lower), self.find(upper)
        gap = high_distance + distance - low_distance
        if low != high:
            self._above[low] = (high, gap)
        elif gap:
            raise Uneven


def check_levels(rules: dict[Node, Rule], leaves: list[Leaf]) -> bool:
    """Whether levels exist for the whole endless replay from the leaves."""
    root = detached("", leaves, copy)
    infinite = _infinite_in_answer(rules, root)
    demands: dict[Node, Demand] = {target: {} for target in rules}
    callers: dict[Node, set[Node]] = {target: set() for target in rules}
    for target, rule in rules.items():
        for leaf in rule.leaves:
            callers[leaf.target].add(target)
    try:
        levels = {target: _levels(rule, infinite) for target, rule in rules.items()}
        waiting = dict.fromkeys(rules)
        while waiting:  # a demand only grows, and has one entry for each argument at most
            target = waiting.popitem()[0]
            _meet(levels[target], rules[target].leaves, demands)
            demand = _demand(levels[target], rules[target].head, infinite)
            if demand != demands[target]:
                demands[target] = demand
                waiting.update(dict.fromkeys(callers[target]))
        _meet(_levels(root, infinite), root.leaves, demands)
    except Uneven:
        return False
    return True


def _infinite_in_answer(rules: dict[Node, Rule], root: Rule) -> set[int]:
    """The identities of the rules' terms that are infinite once every leaf is its target's head."""
    bindings = Bindings("off")
    everything = [root, *rules.values()]
    try:
        for leaf in (leaf for rule in everything for leaf in rule.leaves):
            if not bindings.unify(leaf.goal, rules[leaf.target].head):
                raise AssertionError("the circular answer solves these equations")
        found = infinite_parts(("", *[term for rule in everything for term in _atoms(rule)]))
        return found | {id(v) for v in bindings.trail if type(v) is Var and id(deref(v)) in found}
    finally:
        bindings.undo(0)


def _atoms(rule: Rule) -> Iterable[Any]:
    return (atom for atom in (rule.head, *[leaf.goal for leaf in rule.leaves]) if type(atom) is tuple)


def _levels(rule: Rule, infinite: set[int]) -> Levels:
    levels, seen = Levels(), set()
    stack = [argument for atom in _atoms(rule) for argument in atom[1:]]
    while stack:
        term = stack.pop()
        if type(term) is tuple and id(term) not in seen:
            seen.add(id(term))
            for argument in term[1:]:
                if id(argument) in infinite:
                    levels.put_below(argument, term, 1)
                    stack.append(argument)
    return levels


def _meet(levels: Levels, leaves: list[Leaf], demands: dict[Node, Demand]) -> None:
    for target, goal in leaves:
        for position, (other, distance) in demands[target].items():
            levels.put_below(goal[position], goal[other], distance)


def _demand(levels: Levels, head: Any, infinite: set[int]) -> Demand:
    demand: Demand = {}
    first: dict[int, tuple[int, int]] = {}
    for position in range(1, len(head) if type(head) is tuple else 0):
        if id(head[position]) in infinite:
            leader, distance = levels.find(head[position])
            other, other_distance = first.setdefault(leader, (position, distance))
            if other != position:
                demand[position] = (other, distance - other_distance)
    return demand
