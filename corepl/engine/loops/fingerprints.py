"""Numbers that tell terms apart and that no later binding can change.

Two terms that both have a fingerprint of one sort, and whose fingerprints differ, cannot unify. A
ground term has a hash, circular or not; a term whose last arguments lead to a constant has a length.
Large terms are remembered node by node, so a walk down a long list costs its length once.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...terms.core import Var, deref
from ...terms.rational import coarsest_partition
from ...terms.unify import Bindings

WORTH_REMEMBERING = 10
FEW_SHAPES = 32  # a small circular term gets no hash where that means minimising many old ones with it
SHAPES_PER_NODE = 8
SPARSE = 4  # lengths are remembered for one cell in this many


class _OverBudget(Exception):
    pass


class Fingerprints:
    def __init__(self, bindings: Bindings) -> None:
        self._bindings = bindings
        self._hashes: dict[int, tuple[Any, int | None]] = {}  # by identity: the term and its hash
        self._lengths: dict[int, tuple[Any, int | None]] = {}
        self._shapes: dict[int, tuple[Any, ...]] = {}  # each infinite term's name and argument hashes
        self._by_shape: dict[tuple[Any, ...], int] = {}
        self.work = 0
        self._budget = float("inf")

    def forget_failures(self) -> None:
        """A term that had no fingerprint may have been bound since."""
        for cache in (self._hashes, self._lengths):
            for identity in [identity for identity, entry in cache.items() if entry[1] is None]:
                del cache[identity]

    @contextmanager
    def within(self, allowance: int) -> Iterator[None]:
        """Leave the block quietly if its fingerprints take more work than this."""
        self._budget = self.work + allowance
        try:
            yield
        except _OverBudget:
            pass
        finally:
            self._budget = float("inf")

    def _spend(self, amount: int) -> None:
        self.work += amount
        if self.work > self._budget:
            raise _OverBudget

    def length(self, term: Any) -> int | None:
        spine: list[Any] = []
        known, landmark, horizon = self._lengths, None, 16
        length: int | None = 0
        while type(term) is tuple:
            if term is landmark:
                length = None
                break
            if known and id(term) in known:
                length = known[id(term)][1]
                break
            spine.append(term)
            if len(spine) == horizon:
                self._spend(horizon)
                landmark, horizon = term, horizon * 2
            term = term[-1]
            while type(term) is Var:
                term = term.ref
            if term is None:
                length = None
        size = len(spine)
        if size > WORTH_REMEMBERING:
            entries = {
                id(t): (t, None if length is None else length + size - i)
                for i, t in enumerate(spine)
                if not i % SPARSE
            }
            self._bindings.remember(known, entries)
        return None if length is None else length + size

    def hash(self, term: Any) -> int | None:
        if type(term) is not tuple:
            return _hash_constant(term)
        known = self._hashes
        if id(term) in known:
            return known[id(term)][1]
        found: dict[int, tuple[Any, int | None]] = {id(term): (term, None)}
        circular: list[tuple[Any, list[Any]]] = []  # nodes that reach a new cycle, and their arguments
        stack: list[tuple[Any, list[Any]]] = []
        node, parts = term, [term[0]]
        while True:
            if len(parts) < len(node):
                value = child = deref(node[len(parts)])
                if type(child) is tuple:
                    if entry := found.get(id(child)):
                        value = child if entry[1] is None else entry[1]
                    elif entry := known.get(id(child)):
                        value = entry[1]
                    else:
                        found[id(child)] = (child, None)
                        if not len(found) & 63:
                            self._spend(128)
                        stack.append((node, parts))
                        node, parts = child, [child[0]]
                        continue
                else:
                    value = None if type(child) is Var else _hash_constant(child)
                if value is None:
                    break
            else:
                if tuple in map(type, parts):
                    circular.append((node, parts))
                    value = node
                else:
                    value = self._combine(tuple(parts))
                    found[id(node)] = (node, value)
                if not stack:
                    if circular and len(self._shapes) <= FEW_SHAPES + SHAPES_PER_NODE * len(circular):
                        found.update(self._hash_cycles(circular))
                    break
                node, parts = stack.pop()
            parts.append(value)
        if len(found) > WORTH_REMEMBERING or circular:
            self._bindings.remember(known, found)
        return found[id(term)][1]

    def _combine(self, shape: tuple[Any, ...]) -> int:
        if not self._shapes or not any(part in self._shapes for part in shape):
            return hash(shape)
        if shape not in self._by_shape:
            self._add_infinite(hash(shape), shape)
        return self._by_shape[shape]

    def _add_infinite(self, value: int, shape: tuple[Any, ...]) -> None:
        self._shapes[value] = shape
        self._by_shape[shape] = value

    def _hash_cycles(self, new: list[tuple[Any, list[Any]]]) -> dict[int, tuple[Any, int]]:
        """Minimise the new nodes together with every infinite term met so far, so equal ones agree."""
        old = list(self._shapes)
        self._spend(4 * (len(old) + len(new)))
        old_place = {value: place for place, value in enumerate(old)}
        new_place = {id(node): place for place, (node, _) in enumerate(new, len(old))}
        shapes = [*self._shapes.values(), *[parts for _, parts in new]]
        places = [[new_place[id(p)] if type(p) is tuple else old_place.get(p) for p in s] for s in shapes]
        blocks = coarsest_partition(
            [
                tuple([part if place is None else None for part, place in zip(shape, below, strict=True)])
                for shape, below in zip(shapes, places, strict=True)
            ],
            [[place for place in below if place is not None] for below in places],
        )
        value_of = dict(zip(blocks, old, strict=False))
        values = [value_of.setdefault(block, hash((len(old), block, None))) for block in blocks]
        for shape, below, value in zip(shapes, places, values, strict=True):
            if value not in self._shapes:
                parts = zip(shape, below, strict=True)
                self._add_infinite(
                    value, tuple([p if place is None else values[place] for p, place in parts])
                )
        return {id(node): (node, values[new_place[id(node)]]) for node, _ in new}


def _hash_constant(constant: Any) -> int:
    return hash(constant) if constant == constant else 0
