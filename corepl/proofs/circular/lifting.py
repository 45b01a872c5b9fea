"""The search for a certificate that replay never ends. ``certificate.py`` checks what it finds.

Open goals are split into groups that share no variable. A group that no segment covers starts a new
one: each goal is resolved once, and then the goals that lag behind catch up, which brings loops of
different periods on one stream into step. The groups are real states of the replay, so a step that
fails here fails there.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterator
from typing import Any

from ...terms.core import Var, deref
from ...terms.rational import Graph, minimal_graph, variant_key
from ...terms.unify import Bindings
from ...terms.walk import copy
from ..record import Node
from ..replay import Leaf, Rule, apply_rule, detached
from .certificate import Cover, Image, Segment, as_pattern

RECENT = 6  # segments tried for a group, besides one that starts from a variant of it
CATCH_UP = 24  # steps that shorten one goal without shortening them all
SEGMENT_COST = 100


class OutOfWork(Exception):
    pass


class Search:
    def __init__(self, rules: dict[Node, Rule], work: int) -> None:
        self.rules = rules
        self.segments: list[Segment] = []
        self._images: list[Image] = []
        self._by_variant: dict[Hashable, int] = {}
        self._by_target: dict[Node, list[int]] = {}
        self._bindings = Bindings()
        self._work = work
        self._least: dict[Node, int] = {}  # a goal of this size has nothing to catch up on
        for leaf in (leaf for rule in rules.values() for leaf in rule.leaves):
            size = self._size([leaf])
            self._least[leaf.target] = min(size, self._least.get(leaf.target, size))

    def cover(self, leaves: list[Leaf]) -> list[Cover]:
        """Cover the leaves, making segments as needed. Raises OutOfWork, or Stuck."""
        covers: list[Cover] = []
        queue = deque((group, covers) for group in self._groups(dict(enumerate(leaves))))
        while queue:
            group, owner = queue.popleft()
            cover = self._find(group, [])
            if cover is None:
                cover, waiting = self._extend(group)
                queue += ((part, self.segments[cover.segment].covers) for part in waiting)
            owner.append(cover)
        return covers

    def _spend(self, amount: int = 0) -> None:
        self._bindings.visited += amount
        if self._bindings.visited > self._work:
            raise OutOfWork

    def _groups(self, waiting: dict[int, Leaf]) -> list[dict[int, Leaf]]:
        """The goals, split so that no two groups share a variable."""
        graph = minimal_graph([leaf.goal for leaf in waiting.values()])
        self._spend(3 * len(graph.terms))
        leader = list(range(len(graph.terms)))

        def find(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        is_open = _open_nodes(graph)
        for node, children in enumerate(graph.children):
            for child in children:
                if is_open[child]:
                    leader[find(child)] = node
        groups: dict[int, dict[int, Leaf]] = {}
        for (number, leaf), root in zip(waiting.items(), graph.roots, strict=True):
            groups.setdefault(find(root), {})[number] = leaf
        return list(groups.values())

    def _key(self, leaves: list[Leaf]) -> Hashable:
        key = variant_key(("", *[leaf.goal for leaf in leaves]))
        self._spend(2 * len(key))
        return (*[leaf.target for leaf in leaves], key)

    def _find(self, group: dict[int, Leaf], rigid: list[Var]) -> Cover | None:
        leaves = list(group.values())
        known = self._by_variant.get(self._key(leaves))
        numbers = self._by_target.get(leaves[0].target, [])[-RECENT:][::-1]
        pattern = as_pattern(leaves, rigid)[0]
        for number in numbers if known is None else [known, *numbers]:
            if (choice := self._subsume(pattern, self._images[number])) is not None:
                return Cover(number, list(zip(group, choice, strict=True)))
        return None

    def _subsume(self, goals: list[Leaf], image: Image) -> list[int] | None:
        """For each goal, the goal of the image that it subsumes, under one matcher for them all."""
        options: dict[Node, list[int]] = {}
        for number, leaf in enumerate(image.goals):
            options.setdefault(leaf.target, []).append(number)
        if any(leaf.target not in options for leaf in goals):
            return None
        bindings, rigid = self._bindings, len(image.holes) > 1
        start = len(bindings.trail)
        chosen: list[int] = []
        path: list[tuple[Iterator[int], int]] = [(iter(options[goals[0].target]), start)]
        try:
            for _ in range(40 * (len(goals) + len(image.goals))):
                self._spend(2)
                numbers, mark = path[-1]
                bindings.undo(mark)
                del chosen[len(path) - 1 :]
                number = next(numbers, -1)
                if number < 0:
                    path.pop()
                    if not path:
                        break
                elif bindings.unify_with(goals[len(chosen)].goal, image.goals[number].goal, rigid):
                    chosen.append(number)
                    if len(chosen) < len(goals):
                        path.append((iter(options[goals[len(chosen)].target]), len(bindings.trail)))
                    elif image.is_ground_where_rigid():
                        return chosen
            return None
        finally:
            bindings.undo(start)

    def _extend(self, group: dict[int, Leaf]) -> tuple[Cover, list[dict[int, Leaf]]]:
        """Start a segment from the group. Returns its cover, and the groups that it leaves uncovered."""
        self._spend(SEGMENT_COST)
        leaves = list(group.values())
        roots = minimal_graph([leaf.goal for leaf in leaves]).roots
        places: dict[tuple[Node, int], tuple[int, Leaf]] = {}
        merged = [
            places.setdefault((x.target, r), (len(places), x))[0] for x, r in zip(leaves, roots, strict=True)
        ]
        segment = Segment(detached("", [leaf for _, leaf in places.values()], copy).leaves, [])
        names: dict[Var, Any] = {}
        running = detached("", segment.goals, lambda term: copy(term, names)).leaves
        waiting = self._groups(self._run(running, segment.steps))

        number = len(self.segments)
        self.segments.append(segment)
        self._images.append(Image(running, []))
        self._by_variant[self._key(leaves)] = number
        for target in dict.fromkeys(leaf.target for leaf in leaves):
            self._by_target.setdefault(target, []).append(number)
        return Cover(number, list(zip(group, merged, strict=True))), self._close(running, names, waiting)

    def _close(
        self, running: list[Leaf], names: dict[Var, Any], waiting: list[dict[int, Leaf]]
    ) -> list[dict[int, Leaf]]:
        """Cover what the newest segment leaves, with the variables that it left alone rigid if need be."""
        segment = self.segments[-1]
        covers = [self._find(group, []) for group in waiting]
        untouched = {deref(value): name for name, value in names.items() if type(deref(value)) is Var}
        if None in covers and untouched:
            plain, self._images[-1] = self._images[-1], Image(running, untouched)
            rigid_covers = [self._find(group, list(untouched)) for group in waiting]
            if None in rigid_covers:
                self._images[-1] = plain
            else:
                covers, segment.rigid = rigid_covers, list(untouched.values())
        segment.covers += [cover for cover in covers if cover]
        return [group for group, cover in zip(waiting, covers, strict=True) if cover is None]

    def _run(self, goals: list[Leaf], steps: list[int]) -> dict[int, Leaf]:
        """Resolve each goal once, then those that get shorter by it. Returns the open goals by number."""
        goals = list(goals)
        waiting = dict(enumerate(goals))

        def step(number: int) -> list[int]:
            self._spend(10)
            steps.append(number)
            first = len(goals)
            goals.extend(apply_rule(self._bindings, self.rules, waiting.pop(number)))
            waiting.update({new: goals[new] for new in range(first, len(goals))})
            return list(range(first, len(goals)))

        for number in range(len(goals)):
            step(number)
        spare, progress = CATCH_UP, True
        while progress:
            progress = False
            for number in list(waiting):
                stride = int(self._size([waiting[number]]) > self._least[waiting[number].target])
                while stride:
                    saved = (len(self._bindings.trail), len(goals), len(steps), dict(waiting))
                    own, total = self._size([waiting[number]]), self._size(list(waiting.values()))
                    new = step(number)
                    for _ in range(stride - 1):
                        new = step(new[0]) if len(new) == 1 else new
                    shorter = all(self._size([goals[n]]) < own for n in new)
                    if shorter and self._size(list(waiting.values())) >= total:
                        spare -= 1
                        shorter = spare >= 0 and stride == 1
                    if not shorter:
                        self._bindings.undo(saved[0])
                        del goals[saved[1] :], steps[saved[2] :]
                        waiting.clear()
                        waiting.update(saved[3])
                        stride //= 2
                        continue
                    progress = True
                    number, stride = (new[0], stride * 2) if len(new) == 1 else (number, 0)
        return waiting

    def _size(self, leaves: list[Leaf]) -> int:
        """The compounds in the goals that have a variable below them."""
        graph = minimal_graph([leaf.goal for leaf in leaves])
        self._spend(3 * len(graph.terms))
        return sum(
            flag and bool(below) for flag, below in zip(_open_nodes(graph), graph.children, strict=True)
        )


def _open_nodes(graph: Graph) -> list[bool]:
    """Which nodes have a variable at or below them. In a finite graph, children come first."""
    is_open: list[bool] = []
    for term, children in zip(graph.terms, graph.children, strict=True):
        is_open.append(type(term) is Var or any([is_open[child] for child in children]))
    return is_open
