"""That a recursion ends, by the size-change principle of Lee, Jones and Ben-Amram."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import permutations
from math import inf
from typing import Any, TypeVar

from ...program.callgraph import components
from .claims import Descent
from .symbolic.facts import Facts
from .symbolic.integers import Poly
from .symbolic.world import Work, World, look

N = TypeVar("N", bound=Hashable)


def descent(world: World, given: Facts, before: list[Any], after: list[Any]) -> Descent:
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


def cycles_of(links: Iterable[tuple[N, N]]) -> dict[N, int]:
    """A number for each node, the same for those that reach each other."""
    successors: dict[N, list[N]] = {}
    for source, target in links:
        successors.setdefault(source, []).append(target)
    found = components(successors, lambda node: successors.get(node, ()))
    return {node: number for number, members in enumerate(found) for node in members}


def endless_chain(calls: list[tuple[N, N, Descent]], work: Work) -> N | None:
    """A node from which the calls may go round for ever, or None if some measure would fall for ever."""
    cycle = cycles_of(call[:2] for call in calls)
    steps: dict[N, list[tuple[N, Descent]]] = {}
    chains = [call for call in dict.fromkeys(calls) if cycle[call[0]] == cycle[call[1]]]
    for source, target, arcs in chains:
        steps.setdefault(source, []).append((target, arcs))
    seen = set(chains)
    for source, target, arcs in chains:
        if source == target and not _falls(arcs):
            return source
        for further, more in steps[target]:
            work.spend(1 + len(arcs) * len(more) // 50)
            if (chain := (source, further, _compose(arcs, more))) not in seen:
                seen.add(chain)
                chains.append(chain)
    return None


def _compose(first: Descent, second: Descent) -> Descent:
    arcs = {(a, d, x or y) for a, b, x in first for c, d, y in second if b == c}
    return frozenset(arc for arc in arcs if arc[2] or (arc[0], arc[1], True) not in arcs)


def _falls(arcs: Descent) -> bool:
    """Whether going round again and again makes some measure fall again and again."""
    cycle = cycles_of(arc[:2] for arc in arcs)
    return any(strict and cycle[source] == cycle[target] for source, target, strict in arcs)
