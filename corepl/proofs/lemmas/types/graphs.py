"""Types: regular sets of terms, as graphs with one alternative for each functor.

A value of a *lazy* type may not have been computed yet. A path through a value can be infinite only if
it passes lazy nodes for ever, so a type with no lazy node has only finite values.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf

from ....terms.core import Key, String
from .ranges import Ints, Span, join_spans, within

_MAX_NODES = 2_000


class Stuck(Exception):
    """The proof cannot go on. The argument says why, as a phrase."""


class Unbound(Stuck):
    """A built-in needs the value of a variable, which may be a cell that a producer has yet to make."""


@dataclass(frozen=True)
class Opaque:
    """This constant stands for terms that are only carried along: a test of one cannot be decided."""

    number: int  # from 0 up, a variable of a lambda


FREE = Opaque(-1)
"""FREE stands for a variable that nothing binds, or for a float that is not finite."""
SOME_ATOM = Opaque(-2)


class Type:
    """A type is a node of a graph. It does not change once the graph is built."""

    __slots__ = ("_defers", "compounds", "constants", "floats", "ints", "lazy")

    def __init__(
        self,
        ints: Ints | None = None,
        floats: Span | None = None,
        constants: frozenset[str | String | Opaque] = frozenset(),
        compounds: dict[Key, tuple[Type, ...]] | None = None,
        lazy: bool = False,
    ) -> None:
        self.ints = ints
        self.floats = floats
        self.constants = constants
        self.compounds = {} if compounds is None else compounds
        self.lazy = lazy
        self._defers: bool | None = None

    def absorb(self, other: Type) -> None:
        """Take in all of another node but its compounds. This is only for a graph that is being built."""
        if other.ints:
            self.ints = self.ints.join(other.ints) if self.ints else other.ints
        if other.floats:
            self.floats = join_spans(self.floats, other.floats) if self.floats else other.floats
        self.constants |= other.constants
        self.lazy |= other.lazy

    @property
    def has_leaves(self) -> bool:
        return bool(self.ints or self.floats or self.constants)

    @property
    def is_integer(self) -> bool:
        return bool(self.ints) and not (self.floats or self.constants or self.compounds)

    @property
    def defers(self) -> bool:
        """Tell whether any part of a value may be lazy."""
        if self._defers is None:
            self._defers = any(node.lazy for node in self.nodes())
        return self._defers

    def lazily(self) -> Type:
        return self if self.lazy else Type(self.ints, self.floats, self.constants, self.compounds, True)

    def nodes(self) -> list[Type]:
        found, seen = [self], {self}
        for node in found:
            for children in node.compounds.values():
                for child in children:
                    if child not in seen:
                        seen.add(child)
                        found.append(child)
        return found


EMPTY = Type()


def includes(big: Type, small: Type) -> bool:
    pairs, seen = [(big, small)], set()
    for pair in pairs:
        big, small = pair
        if big is small or pair in seen:
            continue
        seen.add(pair)
        if (
            (small.lazy and not big.lazy)
            or not small.constants <= big.constants
            or (small.ints and not (big.ints and big.ints.includes(small.ints)))
            or (small.floats and not (big.floats and within(small.floats, big.floats)))
        ):
            return False
        for key, children in small.compounds.items():
            if key not in big.compounds:
                return False
            pairs += zip(big.compounds[key], children, strict=True)
    return True


def union(types: Iterable[Type], more: Mapping[Type, Sequence[Type]] | None = None) -> Type:
    """Return a type that includes all these, by the subset construction. ``more`` adds to inner nodes."""
    made: dict[frozenset[Type], Type] = {}
    unfinished: list[tuple[Type, frozenset[Type]]] = []

    def node_for(members: Iterable[Type]) -> Type:
        group = frozenset(members)
        if more:
            group = group.union(*[more.get(member, ()) for member in group])
        elif len(group) == 1:
            return next(iter(group))
        if group not in made:
            if len(made) > _MAX_NODES:
                raise Stuck("its terms take too many shapes")
            made[group] = Type()
            unfinished.append((made[group], group))
        return made[group]

    root = node_for(types)
    for node, group in unfinished:
        rows: dict[Key, list[tuple[Type, ...]]] = {}
        for member in group:
            node.absorb(member)
            for key, children in member.compounds.items():
                rows.setdefault(key, []).append(children)
        for key in sorted(rows):
            node.compounds[key] = tuple(map(node_for, zip(*rows[key], strict=True)))
    return root


def narrowed(type_: Type, other: Type) -> Type:
    """Return a part of the first type that has all the values of both. Neither has a lazy node."""
    made = {(type_, other): Type()}
    pairs = list(made)
    for mine, theirs in pairs:
        if len(pairs) > _MAX_NODES:
            return type_
        node = made[mine, theirs]
        node.ints, node.floats = mine.ints if theirs.ints else None, mine.floats if theirs.floats else None
        # An opaque constant stands for values that the other type may list by name.
        is_vague = any(type(leaf) is Opaque for leaf in mine.constants | theirs.constants)
        node.constants = mine.constants if is_vague else mine.constants & theirs.constants
        for key in filter(theirs.compounds.__contains__, mine.compounds):
            children = list(zip(mine.compounds[key], theirs.compounds[key], strict=True))
            for pair in children:
                if pair not in made:
                    made[pair] = Type()
                    pairs.append(pair)
            node.compounds[key] = tuple(made[pair] for pair in children)
    return made[type_, other]


def is_endless(type_: Type) -> bool:
    """Tell whether a type has no finite value."""
    nodes = type_.nodes()
    finite = {node for node in nodes if node.has_leaves}
    while type_ not in finite:
        more = {
            node
            for node in nodes
            if node not in finite and any(map(finite.issuperset, node.compounds.values()))
        }
        if not more:
            return True
        finite |= more
    return False


def is_inhabited(type_: Type) -> bool:
    """Tell whether a type has a value, finite or not."""
    nodes = type_.nodes()
    hoped = {node for node in nodes if node.lazy}  # a path may pass these for ever
    while True:
        found = {node for node in nodes if node.has_leaves}
        while more := {
            node
            for node in nodes
            if node not in found and any(map((found | hoped).issuperset, node.compounds.values()))
        }:
            found |= more
        if hoped <= found:
            return type_ in found
        hoped &= found


def extent(type_: Type) -> Span | None:
    """Return bounds on the *size* of a type's values, or None if that may be infinite or the type is empty.

    The size of a term is the number of compounds along its last arguments, plus the integer that they
    end in, if any. So it is an integer's value, a Peano number's value and a list's length.
    """
    low, high = inf, -inf
    queue, seen = [(type_, 0)], {type_}
    for node, depth in queue:
        if node.lazy:
            return None
        if node.ints:
            low, high = min(low, depth + node.ints.low), max(high, depth + node.ints.high)
        if node.floats or node.constants or () in node.compounds.values():
            low, high = min(low, depth), max(high, depth)
        for children in filter(None, node.compounds.values()):
            if children[-1] in seen:
                high = inf
            else:
                seen.add(children[-1])
                queue.append((children[-1], depth + 1))
    return None if low == inf else (low, high)
