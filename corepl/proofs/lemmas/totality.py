"""The size-change graph of a call on abstract values, from which the checker proves that a recursion ends.

    upto(I, N, [I|T]) :- I < N, J is I + 1, upto(J, N, T).

No argument shrinks here, but the gap N - I does, and the guard keeps it above 0. So the measures are not only
the arguments' sizes. An integer could fall for ever, so a fall counts as strict only where the case gives the
measure a lower bound. The principle itself is in ``program/size_change.py``.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from itertools import permutations
from math import inf
from typing import Any, TypeAlias

from ...program.size_change import Graph
from .symbolic.integers import Poly
from .symbolic.patterns import Pattern
from .symbolic.world import World, look

_Arc: TypeAlias = tuple[Hashable, Hashable, bool]


def size_change_graph(world: World, call_pattern: Pattern, before: list[Any], after: list[Any]) -> Graph:
    """Compare the inputs of a call with those of its caller, which fit the call pattern."""
    return frozenset([*_numeric_arcs(world, before, after), *_subterm_arcs(call_pattern, before, after)])


def _numeric_arcs(world: World, before: list[Any], after: list[Any]) -> Iterator[_Arc]:
    later = _measures(world, after)
    for name, measure in _measures(world, before).items():
        floor, _ = world.integers.bounds(measure)
        for other, smaller in later.items():
            world.work.spend()
            least_drop, _ = world.integers.bounds(measure - smaller)
            if least_drop >= 0:
                yield name, other, floor != -inf and least_drop > 0


def _subterm_arcs(call_pattern: Pattern, before: list[Any], after: list[Any]) -> Iterator[_Arc]:
    """A part of a finite term is less high than the whole. A stream has no height."""
    for place, whole in enumerate(map(look, before)):
        parts = [] if call_pattern.types[place].defers else [whole]
        for part in parts:
            parts += map(look, part[1:]) if type(part) is tuple else ()
            for other, term in enumerate(after):
                if look(term) is part:
                    yield ("height", place), ("height", other), part is not whole


def _measures(world: World, values: list[Any]) -> dict[Hashable, Poly]:
    """Return each value's size, and for counting upwards, each integer's negation and gap to another."""
    sizes = {place: size for place, value in enumerate(values) if (size := world.size(value))}
    integers = [place for place in sizes if type(look(values[place])) in (int, Poly)]
    return {
        **{("size", place): size for place, size in sizes.items()},
        **{("rise", place): -sizes[place] for place in integers},
        **{("gap", low, high): sizes[high] - sizes[low] for low, high in permutations(integers, 2)},
    }
