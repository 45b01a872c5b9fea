"""Widening: a guess at the limit of a pattern that keeps growing, so that the search reaches a fixed point.

    from(X, [X|T]) :- from(s(X), T).

X is first 0, then 0 or s(0), and so on for ever. Here a node that resembles one above it is merged with that
one, which gives the type of all Peano numbers. A numeric bound that moves jumps to the next threshold.
Nothing rests on these guesses, since the checker has the last word.
"""

from __future__ import annotations

import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import Any

from ...terms.core import CONS, NIL
from .symbolic.patterns import Pattern
from .types.graphs import Opaque, Type, includes, union
from .types.ranges import Ints, Span, hull, ints

_MAX_NODES = 150
_FLOATS = (-sys.float_info.max, -2.0, -1.0, 0.0, 1.0, 2.0, sys.float_info.max)


class Widening:
    """A bound that moves jumps to the next of the ``landmarks``.

    With None, numbers have no bounds, and some of the keys of one of the ``tables`` stand for them all.
    """

    def __init__(self, landmarks: set[Any] | None, tables: Sequence[frozenset[Any]]) -> None:
        self._tables = tables
        self.coarse = landmarks is None
        given = landmarks or set()
        self._listable = {mark for mark in given if type(mark) is int}
        self._ints = sorted({-1, 0, 1} | {mark + step for mark in self._listable for step in (-1, 0, 1)})
        self._floats = sorted({*_FLOATS, *map(float, given)})

    def pattern(self, old: Pattern | None, new: Pattern) -> Pattern:
        if old is None:
            return (
                Pattern(tuple(loosened(each, self._tables) for each in new.types), {}) if self.coarse else new
            )
        gaps = {
            pair: _jump(span, new.gaps[pair], [-2, -1, 0, 1, 2])
            for pair, span in old.gaps.items()
            if pair in new.gaps
        }
        return Pattern(tuple(map(self._type, old.types, new.types)), gaps)

    def _type(self, old: Type, new: Type) -> Type:
        if includes(old, new):
            return old
        if self.coarse:
            return loosened(union([old, new]), self._tables)
        wider = _folded(union([old, new]), _resembles)
        for after, before in _side_by_side(wider, old):
            if before.ints and after.ints and before.ints != after.ints:
                listed = after.ints.listed
                if not (listed and listed <= self._listable):
                    span = _jump(before.ints[:2], after.ints[:2], self._ints)
                    after.ints = ints(*span, after.ints.step, after.ints.rest)
            if before.floats and after.floats:
                after.floats = _jump(before.floats, after.floats, self._floats)
        return wider


def loosened(type_: Type, tables: Sequence[frozenset[Any]] = ()) -> Type:
    """Return the type as one would name it: any integer, any Peano number, any list."""
    wider = _folded(type_, lambda node, above: _resembles(node, above) or _continues(node, above))
    for node in wider.nodes():
        if len(node.constants) > 1:
            node.constants = next((keys for keys in tables if node.constants <= keys), node.constants)
        if node.ints and node.ints[:2] != (0, 0):
            listed = node.ints.listed
            node.ints = next((hull(list(keys)) for keys in tables if listed and listed <= keys), Ints())
        if node.floats and node.floats[0] != node.floats[1]:
            node.floats = (_FLOATS[0], _FLOATS[-1])
    return wider


def _jump(old: Span, new: Span, marks: list[Any]) -> Span:
    low, high = old
    if new[0] < low:
        low = marks[place - 1] if (place := bisect_right(marks, new[0])) else -inf
    if new[1] > high:
        high = marks[place] if (place := bisect_left(marks, new[1])) < len(marks) else inf
    return low, high


def _side_by_side(left: Type, right: Type) -> Iterator[tuple[Type, Type]]:
    """Yield the pairs of nodes that one path leads to."""
    pairs, seen = [(left, right)], {(left, right)}
    for left, right in pairs:
        yield left, right
        for key in left.compounds.keys() & right.compounds.keys():
            for pair in zip(left.compounds[key], right.compounds[key], strict=True):
                if pair not in seen:
                    seen.add(pair)
                    pairs.append(pair)


def _kinds(node: Type) -> set[Any]:
    """Return a node's alternatives, with all numbers as one and all atoms but the empty list as one."""
    atoms = {leaf if leaf == NIL or type(leaf) is Opaque else str for leaf in node.constants}
    return {*atoms, *node.compounds, *([int] if node.ints or node.floats else [])}


def _resembles(node: Type, above: Type) -> bool:
    return all(_kinds(left) <= _kinds(right) for left, right in _side_by_side(node, above))


def _continues(node: Type, above: Type) -> bool:
    """Tell whether a node is the rest of the list or number above it."""
    spines = [key for key in node.compounds if key in ((CONS, 2), ("s", 1))]
    return any(key in above.compounds and above.compounds[key][-1] is node for key in spines)


def _folded(type_: Type, alike: Callable[[Type, Type], bool]) -> Type:
    """Return a fresh graph that includes the type, in which no node is below one that it is like."""
    root = _as_tree(type_)
    if root is None:
        root = _merged(type_, [])
        first: dict[Any, Type] = {}
        return _merged(root, [(n, first.setdefault(key, n)) for n in root.nodes() for key in n.compounds])
    while pair := _find_alike(root, alike):
        root = _merged(root, [pair])
    return root


def _as_tree(type_: Type) -> Type | None:
    """Return a copy in which a node is reached twice only round a cycle, or None if that is too large."""
    root = Type()
    queue: list[tuple[Type, Type, dict[Type, Type]]] = [(root, type_, {})]
    for new, old, above in queue:
        if len(queue) > _MAX_NODES:
            return None
        new.absorb(old)
        above = {**above, old: new}
        for key, children in old.compounds.items():
            new.compounds[key] = tuple(above.get(child) or Type() for child in children)
            copies = zip(new.compounds[key], children, strict=True)
            queue += [(copy, child, above) for copy, child in copies if child not in above]
    return root


def _find_alike(root: Type, alike: Callable[[Type, Type], bool]) -> tuple[Type, Type] | None:
    queue: list[tuple[Type, tuple[Type, ...]]] = [(root, ())]
    seen = {root}
    for node, above in queue:
        for other in above:
            if alike(node, other):
                return node, other
        for children in node.compounds.values():
            for child in children:
                if child.compounds and child not in seen:
                    seen.add(child)
                    queue.append((child, (node, *above)))
    return None


def _merged(root: Type, pairs: list[tuple[Type, Type]]) -> Type:
    """Return a copy in which each pair is one node, and so are the arguments that then stand in one place."""
    copies = {node: Type(compounds=dict(node.compounds)) for node in root.nodes()}
    parents: dict[Type, Type] = {}
    for node, copy in copies.items():
        copy.absorb(node)

    def find(node: Type) -> Type:
        node = copies[node]
        while node in parents:
            node = parents[node]
        return node

    for pair in pairs:
        gone, kept = map(find, pair)
        if gone is not kept:
            parents[gone] = kept
            kept.absorb(gone)
            for key, children in gone.compounds.items():
                pairs += zip(children, kept.compounds.setdefault(key, children), strict=True)
    for copy in copies.values():
        copy.compounds = {key: tuple(map(find, children)) for key, children in copy.compounds.items()}
    return find(root)
