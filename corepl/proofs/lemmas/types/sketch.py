"""The type of a term too large to follow exactly, in linear time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import isfinite
from typing import Any

from ....terms.core import CONS, Key, String, Term
from ....terms.walk import infinite_parts
from .graphs import FREE, Opaque, Type, union
from .ranges import hull

_DETAIL = 40  # nodes, after which there is just one more for each argument of each functor
_NESTING = 3  # how deep lists in lists are told apart


@dataclass(eq=False)
class Sketch:
    """A sketch has a graph for a term's constructors and constants, and where its other leaves stand."""

    root: Type
    leaves: list[tuple[Type, Any, int]]  # a node, a leaf, and the least depth of the leaf at that node

    def filled(self, type_of: Callable[[Any], Type]) -> Type:
        more: dict[Type, list[Type]] = {}
        for node, leaf, _ in self.leaves:
            more.setdefault(node, []).append(type_of(leaf))
        return union([self.root], more)


def leaf_type(leaf: Any) -> Type | None:
    """Return the type of a constant, or None for anything else."""
    kind = type(leaf)
    if kind is int:
        return Type(ints=hull([leaf]))
    if kind is float:
        return Type(floats=(leaf, leaf)) if isfinite(leaf) else Type(constants=frozenset([FREE]))
    return Type(constants=frozenset([leaf])) if kind in (str, String, Opaque) else None


class _Graph:
    """A place in a term gets the node of the last place above it that is the same argument of a functor."""

    def __init__(self) -> None:
        self.root = Type()
        self._above: dict[Type, tuple[dict[tuple[Key, int], Type], int]] = {self.root: ({}, 0)}
        self._coarse: dict[tuple[Key, int], Type] = {}

    def children(self, node: Type, key: Key) -> tuple[Type, ...]:
        node.compounds[key] = tuple(self._child(node, (key, place)) for place in range(key[1]))
        return node.compounds[key]

    def _child(self, node: Type, step: tuple[Key, int]) -> Type:
        if len(self._above) > _DETAIL:
            return self._coarse.setdefault(step, Type())
        above, nesting = self._above[node]
        if step == ((CONS, 2), 0) and nesting < _NESTING:
            above = {other: found for other, found in above.items() if other[0] != step[0]}
            nesting += 1
        elif step in above:
            return above[step]
        child = Type()
        self._above[child] = ({**above, step: child}, nesting)
        return child


def sketch(terms: list[Any], look: Callable[[Any], Any]) -> Sketch:
    """Return one sketch for all the terms. ``look`` follows bindings."""
    graph = _Graph()
    integers: dict[Type, list[int]] = {}
    others: dict[tuple[Type, Any], int] = {}
    seen: dict[Type, set[int]] = {}
    shared = False
    level, depth = [(graph.root, term) for term in terms], 0
    while level:
        below: list[tuple[Type, Any]] = []
        for node, term in level:
            if type(term) is not int and type(term) is not tuple:
                term = look(term)
            if type(term) is int:
                if node not in integers:
                    integers[node] = []
                integers[node].append(term)
            elif type(term) is tuple:
                if node not in seen:
                    seen[node] = set()
                if id(term) in seen[node]:
                    shared = True
                    continue
                seen[node].add(id(term))
                key = (term[0], len(term) - 1)
                below += zip(node.compounds.get(key) or graph.children(node, key), term[1:], strict=False)
            else:
                others.setdefault((node, term), depth)
        level, depth = below, depth + 1
    for node, values in integers.items():
        node.ints = hull(values)
    if shared:
        _mark_circular(("", *terms), seen)
    leaves = []
    for (node, leaf), depth in others.items():
        if constant := leaf_type(leaf):
            node.absorb(constant)
        else:
            leaves.append((node, leaf, depth))
    return Sketch(graph.root, leaves)


def _mark_circular(term: Term, seen: dict[Type, set[int]]) -> None:
    """A circular part is a stream that is all there already."""
    infinite = infinite_parts(term)
    for node, identities in seen.items():
        node.lazy = not infinite.isdisjoint(identities)
