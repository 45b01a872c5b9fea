"""Arguments that shrink, and the size-change principle.

The size of a term is the number of its symbols. A variable counts for nothing, so a body-only
variable is as small as a term can be. Comparisons hold for every instance of a step.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

from ..rewriting.patterns import Node, Symbol, Variable, Workspace, is_rigid, parents_first
from ..rewriting.steps import Step

Graph: TypeAlias = tuple[tuple[int, int], ...]
"""For each argument of a head, two sets of the body's arguments as bits: no larger, and smaller."""


class Sizes:
    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._occurrences: dict[Node, dict[Node, int]] = {}

    def _count(self, root: Node) -> dict[Node, int]:
        """How often each variable that can be bound occurs in the term."""
        if root.ground:
            return {}
        if root not in self._occurrences:
            paths: dict[Node, int] = defaultdict(int, {root: 1})
            for node in parents_first(root):
                for arg in node.args:
                    paths[arg] += paths[node]
            self._space.spend(4 + 3 * len(paths))
            self._occurrences[root] = {
                node: count for node, count in paths.items() if type(node) is Variable and not is_rigid(node)
            }
        return self._occurrences[root]

    def loss(self, before: Node, after: Node) -> int | None:
        """The least that the size falls by, or None if it may grow."""
        self._space.spend(2)
        if after.size > before.size:
            return None
        available = self._count(before)
        if any(count > available.get(variable, 0) for variable, count in self._count(after).items()):
            return None
        return before.size - after.size

    def shrinking(self, steps: Sequence[Step], position: int | None) -> list[Step]:
        """The steps in which an argument (or the whole goal) shrinks, provided that it grows in none."""
        shrunk = []
        for step in steps:
            if position is None:
                loss = self.loss(step.head, step.body)
            else:
                loss = self.loss(step.head.args[position], step.body.args[position])
            if loss is None:
                return []
            if loss:
                shrunk.append(step)
        return shrunk

    def _graph(self, step: Step) -> Graph:
        rows = []
        for before in step.head.args:
            losses = list(enumerate(self.loss(before, after) for after in step.body.args))
            no_larger = sum(1 << place for place, loss in losses if loss is not None)
            rows.append((no_larger, sum(1 << place for place, loss in losses if loss)))
        return tuple(rows)

    def size_change(self, steps: Sequence[Step]) -> dict[Symbol, list[int]] | None:
        """None unless size change proves that the steps end (Lee, Jones and Ben-Amram's principle).

        Otherwise, for each predicate, the arguments that shrink on all its cycles. There may be none.
        """
        leaving: dict[Symbol, set[tuple[Symbol, Graph]]] = defaultdict(set)
        paths = list(dict.fromkeys((step.head.symbol, step.body.symbol, self._graph(step)) for step in steps))
        for source, target, graph in paths:
            leaving[source].add((target, graph))
        ordered = {source: sorted(ways) for source, ways in leaving.items()}
        seen = set(paths)
        always = {source: list(range(source[1])) for source in leaving}
        for source, target, graph in paths:
            if source == target:
                descending = [place for place, (_, smaller) in enumerate(graph) if smaller >> place & 1]
                if not descending and self._then(graph, graph) == graph:
                    return None
                always[source] = [place for place in always[source] if place in descending]
            for onward, second in ordered.get(target, ()):
                longer = (source, onward, self._then(graph, second))
                if longer not in seen:
                    seen.add(longer)
                    paths.append(longer)
        return always

    def _then(self, first: Graph, second: Graph) -> Graph:
        self._space.spend(3 + len(first) * len(second) // 2)
        rows = []
        for no_larger, smaller in first:
            weak = strict = 0
            for place, (then_no_larger, then_smaller) in enumerate(second):
                if no_larger >> place & 1:
                    weak |= then_no_larger
                    strict |= then_no_larger if smaller >> place & 1 else then_smaller
            rows.append((weak, strict))
        return tuple(rows)
