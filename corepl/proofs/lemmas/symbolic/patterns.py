"""The abstract domain, with the abstraction of a case's values to a pattern, and the way back.

A pattern describes a row of values, such as a call's inputs. For ``stairs(I, N, _)`` it may say that I and N
are positive integers and that N - I >= 0: a regular type for each value, and bounds on differences of sizes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from ....terms.core import Var
from ..types.graphs import FREE, SOME_ATOM, Type, extent, includes, is_endless, narrowed
from ..types.ranges import EVERYTHING, Bound, Span, within
from ..types.sketch import Sketch, leaf_type, sketch
from .integers import Impossible, Poly
from .world import Name, Real, Unknown, World, look

_FREE_TYPE = Type(constants=frozenset([FREE]))
_SMALL_NODES, _SMALL_DEPTH = 120, 14


class Pattern(NamedTuple):
    """A pattern is what is known of a row of values."""

    types: tuple[Type, ...]
    gaps: dict[tuple[int, int], Span]  # for i < j, bounds on size j minus size i; for i == j, on size i

    def covers(self, other: Pattern) -> bool:
        return (
            len(self.types) == len(other.types)
            and all(map(includes, self.types, other.types))
            and all(within(other.gaps.get(pair, EVERYTHING), span) for pair, span in self.gaps.items())
        )


def is_small(term: Any, scale: int = 1) -> bool:
    """Tell whether the term, as a tree, can be followed exactly and by recursion."""
    queue = [(term, 0)]
    for term, depth in queue:
        if type(term := look(term)) is tuple:
            if depth > scale * _SMALL_DEPTH or len(queue) + len(term) > scale * _SMALL_NODES:
                return False
            queue += [(part, depth + 1) for part in term[1:]]
    return True


def leaves(term: Any) -> Iterator[tuple[Any, int]]:
    """Yield the variables and unknowns of a term, each first at its least depth."""
    queue, seen = [(term, 0)], set()
    for term, depth in queue:
        kind = type(term := look(term))
        if kind is Var or kind is Unknown:
            yield term, depth
        elif kind is Sketch:
            for _, leaf, below in term.leaves:
                yield from ((inner, depth + below + more) for inner, more in leaves(leaf))
        elif kind is tuple and id(term) not in seen:
            seen.add(id(term))
            queue += [(part, depth + 1) for part in term[1:]]


def holes(term: Any) -> list[Var]:
    return [leaf for leaf, _ in leaves(term) if type(leaf) is Var]


def type_of(world: World, term: Any, produced: Callable[[Var], Type | None] = lambda _: None) -> Type:
    """Return the type of a term. ``produced`` gives that of a variable that some goal will bind."""

    def exact(term: Any) -> Type:
        world.work.spend()
        kind = type(term := look(term))
        if kind is tuple:
            return Type(compounds={(term[0], len(term) - 1): tuple(map(exact, term[1:]))})
        if kind is Unknown:
            return term.type
        if kind is Poly:
            return Type(ints=world.integers.values(term))
        if kind is Real:
            return Type(floats=term.span)
        if kind is Var:
            return produced(term) or _FREE_TYPE
        if kind is Sketch:
            return term.filled(lambda leaf: type_of(world, leaf, produced))
        return leaf_type(SOME_ATOM if kind is Name else term) or _FREE_TYPE

    if type(term := look(term)) is not tuple or is_small(term):
        return exact(term)
    return sketch([term], look).filled(exact)


def pattern_of(
    world: World, values: Sequence[Any], produced: Callable[[Var], Type | None] = lambda _: None
) -> Pattern:
    types = tuple(type_of(world, value, produced) for value in values)
    gaps = {}
    for (i, j), difference in _differences(world, values):
        span = world.integers.bounds(difference)
        if span != EVERYTHING:
            gaps[i, j] = span
    return Pattern(types, gaps)


def _differences(world: World, values: Sequence[Any]) -> Iterator[tuple[tuple[int, int], Poly]]:
    sizes = [(place, size) for place, value in enumerate(values) if (size := world.size(value))]
    for (i, left), (j, right) in combinations_with_replacement(sizes, 2):
        world.work.spend()
        yield (i, j), right if i == j else right - left


def _narrow(value: Any, type_: Type) -> None:
    if type(value) is Unknown and not (value.type.defers or type_.defers or includes(type_, value.type)):
        value.type = narrowed(value.type, type_)
        if is_endless(value.type):
            raise Impossible


def instance(
    world: World, pattern: Pattern, known: Sequence[Any], origins: Callable[[int], dict[int, Bound]]
) -> list[Any]:
    """Return the most general row of values that fits a pattern, and begins with those ``known``."""
    values = list(known)
    for place, type_ in enumerate(pattern.types):
        if place < len(known):
            _narrow(look(known[place]), type_)
            if (span := extent(type_)) and (size := world.size(known[place])):
                world.integers.assume(size, span)
            continue
        tied = None
        for earlier, value in enumerate(values):
            low, high = pattern.gaps.get((earlier, place), EVERYTHING)
            if low == high and (size := world.size(value)):
                tied = size + Poly.of(low)
        values.append(world.fresh(type_, origins(place), tied))
    for pair, difference in _differences(world, values) if pattern.gaps else ():
        world.integers.assume(difference, pattern.gaps.get(pair, EVERYTHING))
    return values
