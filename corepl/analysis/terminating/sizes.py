"""Arguments that shrink, and the size-change graphs of steps.

The size of a term is the number of its symbols. A variable counts for nothing, so a body-only
variable is as small as a term can be. Comparisons hold for every instance of a step.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ...program.size_change import Graph, round_trips
from ..rewriting.patterns import Node, Symbol, Variable, Workspace, is_rigid, parents_first
from ..rewriting.steps import Step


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
        return frozenset(
            (source, target, loss > 0)
            for source, before in enumerate(step.head.args)
            for target, after in enumerate(step.body.args)
            if (loss := self.loss(before, after)) is not None
        )

    def size_change(self, steps: Sequence[Step]) -> dict[Symbol, list[int]] | None:
        """None unless size change proves that the steps end.

        Otherwise, for each predicate, the arguments that shrink on all its cycles. There may be none.
        """
        calls = [(step.head.symbol, step.body.symbol, self._graph(step)) for step in steps]
        always = {step.head.symbol: list(range(len(step.head.args))) for step in steps}
        for symbol, falling in round_trips(calls, self._space.spend):
            if falling is None:
                return None
            always[symbol] = [place for place in always[symbol] if place in falling]
        return always
