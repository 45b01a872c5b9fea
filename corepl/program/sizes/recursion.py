"""Whether some size moves one way in a recursion, be it direct or mutual.

- ``rankings`` finds arguments that shrink, or count towards a bound. Then no ancestors need be kept.
- ``never_repeats`` finds one that grows, or counts. Then a producer has no circular answer to wait for.

Both apply the size-change principle. If some measure moves one way on every cycle of calls, no goal can be
the same as one above it, whether or not the measure has a floor.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import NamedTuple, cast

from ...terms.core import Key
from ..callgraph import call_graph, per_component
from ..database import Program
from ..kinds import has_base_case
from ..size_change import Graph, endless_chain
from . import norms
from .flow import Flows, TooHard, budget
from .norms import Edge, Norm


class Ranking(NamedTuple):
    """Arguments that between them move one way round every cycle, given that they have a size."""

    positions: dict[Key, frozenset[int]]
    edges: frozenset[Edge] | None  # along which they must be finite and bound; None if they are integers


@per_component
def rankings(program: Program, component: frozenset[Key]) -> list[Ranking]:
    """A count with no bound in sight is left out: it keeps its ancestors, so that ``depth`` soon ends it."""
    found: list[Ranking] = []
    if _is_fixed(program, component):
        with suppress(TooHard):
            search = _Search(program, component)
            for norm in (norms.part, norms.length):
                found += [each for each in search.rankings(norm, -1) if each not in found]
            for direction in (1, -1):
                counters = search.rankings(norms.value, direction)
                found += [each for each in counters if search.is_bounded(each, direction)]
    return found


@per_component
def never_repeats(program: Program, component: frozenset[Key]) -> bool:
    moves = ((norms.value, 1), (norms.value, -1), (norms.whole, 1))
    with suppress(TooHard):
        search = _Search(program, component)
        return any(search.rankings(norm, direction) for norm, direction in moves)
    return False


def _is_fixed(program: Program, component: frozenset[Key]) -> bool:
    """Whether the clauses show every recursive call, and the loop test reads every argument."""
    members = list(map(program.predicate, component))
    is_odd = any(
        each.template or (members[1:] and (each.dynamic or "table" in each.declarations)) for each in members
    )
    return not is_odd and not call_graph(program).is_opaque(members[0].key)


class _Search:
    def __init__(self, program: Program, component: frozenset[Key]) -> None:
        self._program, self._component, self._root = program, component, min(component)
        self._spend = budget(program, component)
        self._flows = cache(lambda norm: Flows(program, component, norm, self._spend))

    def rankings(self, norm: Norm, direction: int) -> list[Ranking]:
        """Each argument that will do by itself, and one least set of the others that take turns."""
        positions = range(1, self._root[1] + 1)
        alone = {position: self._ranking(norm, direction, frozenset([position])) for position in positions}
        others = frozenset(position for position in positions if not alone[position])
        together = self._ranking(norm, direction, others) if len(others) > 1 else None
        for position in sorted(others):
            if together and position in together.positions[self._root]:
                together = (
                    self._ranking(norm, direction, together.positions[self._root] - {position}) or together
                )
        return [ranking for ranking in (*alone.values(), together) if ranking]

    def is_bounded(self, counter: Ranking, direction: int) -> bool:
        flows = self._flows(norms.value)
        tests = (flows.of(key, at).bounds for key, positions in counter.positions.items() for at in positions)
        return has_base_case(self._program, self._root) or any(direction in bounds for bounds in tests)

    def _ranking(self, norm: Norm, direction: int, start: frozenset[int]) -> Ranking | None:
        """Find the arguments whose sizes follow from those at the start, and see whether they move."""
        positions, stale = {self._root: start}, [self._root]
        graphs: dict[Key, list[tuple[Key, Graph]]] = {}
        edges: set[Edge] = set()
        for key in stale:
            if not positions[key]:
                return None
            graphs[key] = self._graphs(norm, direction, key, positions[key], edges)
            for callee, graph in graphs[key]:
                reached = frozenset(cast(int, target) for _, target, _ in graph)
                if callee not in positions or not positions[callee] <= reached:
                    positions[callee] = positions.get(callee, reached) & reached
                    stale.append(callee)
        steps = [(key, callee, graph) for key in graphs for callee, graph in graphs[key]]
        if len(positions) < len(self._component) or endless_chain(steps, self._spend) is not None:
            return None
        return Ranking(positions, None if norm is norms.value else frozenset(edges))

    def _graphs(
        self, norm: Norm, direction: int, key: Key, sources: frozenset[int], edges: set[Edge]
    ) -> list[tuple[Key, Graph]]:
        """Each of a predicate's recursive calls, with its size-change graph. ``edges`` gets those used."""
        found: list[tuple[Key, Graph]] = []
        for call in zip(*[self._flows(norm).of(key, source).calls for source in sources], strict=True):
            arcs = set()
            for source, (_, changes) in zip(sources, call, strict=True):
                for target, change in changes.items():
                    if (progress := change.low if direction > 0 else -change.high) >= 0:
                        arcs.add((source, target, progress > 0))
                        edges |= change.edges
            self._spend(1 + len(arcs))
            found.append((call[0][0], frozenset(arcs)))
        return found
