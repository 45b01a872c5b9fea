"""The size-change graph of a call that is made on unknown values."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import permutations
from math import inf
from typing import Any

from ...program.size_change import Graph
from .symbolic.facts import Facts
from .symbolic.integers import Poly
from .symbolic.world import World, look


def descent(world: World, given: Facts, before: list[Any], after: list[Any]) -> Graph:
    """How the inputs of a call compare with those of its caller, of which ``given`` is known."""
    arcs: set[tuple[Hashable, Hashable, bool]] = set()
    later = _measures(world, after)
    for name, measure in _measures(world, before).items():
        has_floor = world.integers.bounds(measure)[0] != -inf
        for other, smaller in later.items():
            world.work.spend()
            if (drop := world.integers.bounds(measure - smaller)[0]) >= 0:
                arcs.add((name, other, has_floor and drop > 0))
    for place, whole in enumerate(before):
        parts = [] if given.types[place].defers else [look(whole)]
        for part in parts:
            parts += map(look, part[1:]) if type(part) is tuple else ()
            for other, term in enumerate(after):
                if look(term) is part:
                    arcs.add((("height", place), ("height", other), part is not parts[0]))
    return frozenset(arcs)


def _measures(world: World, values: list[Any]) -> dict[Hashable, Poly]:
    """Each value's size; and for counting upwards, each integer's negation and its distance from another."""
    sizes = {place: size for place, value in enumerate(values) if (size := world.size(value))}
    integers = [place for place in sizes if type(look(values[place])) in (int, Poly)]
    return {
        **{("size", place): size for place, size in sizes.items()},
        **{("rise", place): -sizes[place] for place in integers},
        **{("gap", low, high): sizes[high] - sizes[low] for low, high in permutations(integers, 2)},
    }
