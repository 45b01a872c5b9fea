"""How far each stream of a network reads ahead in the others, and whether one that reads itself keeps ahead.

    differences([X,Y|T], [D|Ds]) :- D is Y - X, differences([Y|T], Ds).

To make n cells it reads n + 1, so its lag is 1. Each cell that is there already takes 1 off: in
``differences([1,2|T], T)``, n cells of T need n - 1 of T, and the stream goes on. In ``differences([1|T],
T)`` they need n, and it waits for itself. Lags add up along a path, and every cycle must come to less than 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import inf
from typing import Any, NamedTuple, TypeAlias

from ...program.callgraph import components
from ...terms.core import Var
from .symbolic.patterns import leaves
from .symbolic.world import Work
from .types.graphs import Stuck
from .types.ranges import Bound

Source: TypeAlias = Var | int
"""A source of cells is a producer's output, or an input of the claim, by its number."""


class _Need(NamedTuple):
    """To have something to depth n takes ``source`` to depth n + ``lag``."""

    source: Source
    lag: Bound
    shared: bool  # the source's own cells may become part of it


class Lags:
    """This is a weighted graph, with an edge from each produced stream to each source that it reads."""

    def __init__(self, work: Work, streams: Iterable[Var]) -> None:
        self._work = work
        self._needs: dict[Source, list[_Need]] = {stream: [] for stream in streams}

    def add(self, stream: Var, read: Any, lag: Bound, shared: bool) -> None:
        """Note that a stream is made from the term ``read``, with that lag."""
        self._needs[stream] += self._parts(read, lag, shared)

    def needed_by(self, term: Any) -> dict[Source, Bound]:
        """Return the greatest lag of a term behind each source. The feedback must have been checked."""
        return self._heaviest(term, lambda need: need.lag)

    def held_by(self, term: Any) -> Iterable[Source]:
        """Return the sources whose own cells may become part of a term."""
        return self._heaviest(term, lambda need: 0 if need.shared else -inf)

    def moves_on(self, inputs: list[Any]) -> bool:
        """Tell whether a call passes each stream on in its own place, and one without its first cell."""
        needs = [(place, need) for place, term in enumerate(inputs) for need in self._parts(term)]
        steady = all(need.source == place and 0 <= need.lag < inf for place, need in needs)
        return steady and bool({place for place, _ in needs} - {at for at, need in needs if need.lag == 0})

    def check_feedback(self) -> None:
        """A stream that reads itself must be a cell ahead, and must not come to contain itself."""
        for members in self._components(lambda need: need.shared):
            if any(need.shared and need.source in members for each in members for need in self._needs[each]):
                raise Stuck("a stream may come to contain itself")
        if not all(map(self._keeps_ahead, self._components(lambda need: True))):
            raise Stuck("a stream that reads itself may use cells faster than it makes them")

    def _keeps_ahead(self, members: dict[Source, None]) -> bool:
        """Tell whether the lags round every cycle come to less than 0, by Bellman and Ford's relaxation."""
        # The weights are scaled so that a cycle whose lags add up to 0 weighs more than nothing.
        links = [
            (each, need.source, need.lag * (len(members) + 1) + 1)
            for each in members
            for need in self._needs[each]
            if need.source in members
        ]
        reach: dict[Source, Bound] = dict.fromkeys(members, 0)
        for _ in range(len(members) + 1):
            self._work.spend(len(links) // 8)
            before = dict(reach)
            for each, source, weight in links:
                reach[source] = max(reach[source], reach[each] + weight)
            if reach == before:
                return inf not in reach.values()
        return False

    def _parts(self, term: Any, lag: Bound = 0, shared: bool = True) -> list[_Need]:
        """Return what it takes to have a term to depth n + ``lag``."""
        needs = []
        for leaf, depth in leaves(term):
            if type(leaf) is not Var and leaf.type.defers:
                needs += [_Need(place, lag - depth + at, shared) for place, at in leaf.origins.items()]
            elif leaf in self._needs:
                needs.append(_Need(leaf, lag - depth, shared))
        return needs

    def _components(self, follows: Callable[[_Need], bool]) -> Iterable[dict[Source, None]]:
        def sources(stream: Source) -> list[Source]:
            return [
                need.source for need in self._needs[stream] if follows(need) and need.source in self._needs
            ]

        return map(dict.fromkeys, components(self._needs, sources))

    def _heaviest(self, term: Any, weight: Callable[[_Need], Bound]) -> dict[Source, Bound]:
        """Return the weight of the heaviest path to each source. No cycle may weigh more than nothing."""
        best: dict[Source, Bound] = {}
        queue: list[tuple[_Need, Bound]] = [(need, 0) for need in self._parts(term)]
        for need, before in queue:
            self._work.spend()
            if (total := before + weight(need)) > best.get(need.source, -inf):
                best[need.source] = total
                queue += [(further, total) for further in self._needs.get(need.source, ())]
        return best
