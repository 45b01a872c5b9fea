"""The size-change principle of Lee, Jones and Ben-Amram, which proves that a recursion ends.

No one argument need shrink in every call. In

    p(s(X), Y) :- p(Y, X).

neither does, and yet both have shrunk after two calls. So each call is described by a graph of how the
callee's measures compare with the caller's, and the graphs are composed along every chain of calls. There are
finitely many results. The recursion ends if each chain that returns to its start, when it is repeated, makes
some measure fall again and again.

A client chooses the measures, and must see to it that none can fall for ever.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import count
from typing import TypeAlias, TypeVar

from .callgraph import components

N = TypeVar("N", bound=Hashable)

Graph: TypeAlias = frozenset[tuple[Hashable, Hashable, bool]]
"""Each arc has a measure of the caller, one of the callee that is no greater, and whether it is smaller."""

_Rows: TypeAlias = tuple[tuple[int, int, int], ...]
"""A graph with one bit for each measure. A row has a measure, those no greater, and those smaller."""


def endless_chain(calls: Iterable[tuple[N, N, Graph]], spend: Callable[[int], None]) -> N | None:
    """Return a node from which calls may go round for ever with no measure falling for ever, or else None.

    Each call is a caller, a callee and a graph. ``spend`` is told of the work, and may raise to stop it.
    """
    return next((node for node, falling in round_trips(calls, spend) if falling is None), None)


def round_trips(
    calls: Iterable[tuple[N, N, Graph]], spend: Callable[[int], None]
) -> Iterator[tuple[N, list[Hashable] | None]]:
    """Yield the start of each chain of calls that returns there, with the measures that come back smaller.

    There may be none, if a measure falls only over several rounds. None means that not even that is so.
    """
    calls = list(calls)
    cycle = cycles_of((caller, callee) for caller, callee, _ in calls)
    numbers = count()
    bits: dict[Hashable, int] = defaultdict(lambda: 1 << next(numbers))
    chains = [
        (caller, callee, _rows(graph, bits))
        for caller, callee, graph in dict.fromkeys(calls)
        if cycle[caller] == cycle[callee]
    ]
    leaving: dict[N, list[tuple[N, _Rows]]] = defaultdict(list)
    for caller, callee, rows in chains:
        leaving[caller].append((callee, rows))
    seen = set(chains)
    for start, end, rows in chains:
        if start == end:
            fallen = sum(measure & smaller for measure, _, smaller in rows)
            falling = [measure for measure, bit in bits.items() if bit & fallen]
            yield start, falling if falling or _falls_in_the_end(rows, spend) else None
        for callee, further in leaving[end]:
            spend(3 + len(rows) * len(further) // 2)
            if (chain := (start, callee, _compose(rows, further))) not in seen:
                seen.add(chain)
                chains.append(chain)


def cycles_of(links: Iterable[tuple[N, N]]) -> dict[N, int]:
    """Number the nodes by their strongly connected components."""
    successors: dict[N, list[N]] = {}
    for source, target in links:
        successors.setdefault(source, []).append(target)
    found = components(successors, lambda node: successors.get(node, ()))
    return {node: number for number, members in enumerate(found) for node in members}


def _rows(graph: Graph, bits: dict[Hashable, int]) -> _Rows:
    rows: dict[int, tuple[int, int]] = {}
    for before, after, is_smaller in graph:
        no_greater, smaller = rows.get(bits[before], (0, 0))
        rows[bits[before]] = no_greater | bits[after], smaller | bits[after] if is_smaller else smaller
    return tuple((measure, *rows[measure]) for measure in sorted(rows))


def _compose(first: _Rows, second: _Rows) -> _Rows:
    rows = []
    for measure, no_greater, smaller in first:
        weak = strict = 0
        for middle, then_no_greater, then_smaller in second:
            if no_greater & middle:
                weak |= then_no_greater
                strict |= then_no_greater if smaller & middle else then_smaller
        if weak:
            rows.append((measure, weak, strict))
    return tuple(rows)


def _falls_in_the_end(rows: _Rows, spend: Callable[[int], None]) -> bool:
    """Tell whether a cycle of the graph has a strict arc, by Warshall's transitive closure."""
    spend(3 + len(rows) * len(rows) // 2)
    reach = {measure: no_greater for measure, no_greater, _ in rows}
    for middle, onward in reach.items():
        for measure, reached in reach.items():
            if reached & middle:
                reach[measure] = reached | onward
    return any(
        smaller & middle and onward & measure
        for measure, _, smaller in rows
        for middle, onward in reach.items()
    )
