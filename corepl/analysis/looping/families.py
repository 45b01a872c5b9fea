"""Endless rewriting that never repeats: a family of goals, each of which rewrites into the family.

A member is a goal whose variables stand for any term (rigid ones) or for any *tower*, such as
0, s(0), s(s(0)) and so on. It stays in the family if a step takes all its instances to instances
of a member, or if its two cases (a tower is its base, or has a layer) are both members.

The search runs the steps from small goals, and turns each tall pile of layers into a tower. That
leaves finitely many goals to visit. Those with no way to go on are struck out until the rest is closed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..rewriting.links import Link
from ..rewriting.patterns import RIGID, Node, Variable, Workspace, subterms, variables_of
from ..rewriting.steps import DependencyGraph, Step, StepIndex, rewrite

_MOST_LAYERS_KEPT = 4
_MOST_GOALS_FROM_A_SEED = 150
_MOST_BASES = 6
_HOLE = Variable(None)


@dataclass(frozen=True, slots=True)
class Tower:
    """The base, under any number of layers. A layer has holes, and any term where it has another variable."""

    layer: Node
    base: Node

    def on(self, space: Workspace, below: Node) -> Node:
        return space.substitute(self.layer, {_HOLE: below}, rename=lambda _: Variable(RIGID))

    def holds(self, space: Workspace, term: Node) -> bool:
        bottom = _peel(space, self.layer, term)[1]
        return bottom is self.base or (type(bottom) is Variable and bottom.sort == self)


class Move(NamedTuple):
    """How a member goes on: by a step to one member, or by cases of a tower to two."""

    how: Step | Variable
    targets: tuple[Node, ...]


class Family(NamedTuple):
    moves: dict[Node, Move]

    @property
    def links(self) -> tuple[Link, ...]:
        steps = [move.how for move in self.moves.values() if isinstance(move.how, Step)]
        return tuple(dict.fromkeys(link for step in steps for link in step.links))


def towers_of(member: Node) -> dict[Variable, Tower]:
    return {variable: variable.sort for variable in variables_of(member) if isinstance(variable.sort, Tower)}


def smallest(space: Workspace, member: Node) -> Node:
    """The member with each tower at its base."""
    return space.substitute(member, {variable: tower.base for variable, tower in towers_of(member).items()})


def covers(space: Workspace, member: Node, goal: Node) -> bool:
    """Whether every instance of the goal is one of the member."""
    matcher = space.match(member, goal)
    return matcher is not None and all(
        tower.holds(space, matcher[variable]) for variable, tower in towers_of(member).items()
    )


def is_closed(space: Workspace, family: Family) -> bool:
    """The check of a family. Cases only ever take layers off finite terms, so a step always follows."""
    for member, (how, targets) in family.moves.items():
        if not all(target in family.moves for target in targets):
            return False
        if isinstance(how, Step):
            goal = rewrite(space, member, how)
            if goal is None or not any(covers(space, target, goal) for target in targets):
                return False
        elif how not in towers_of(member) or targets != _cases(space, member, how):
            return False
    return bool(family.moves)


def _peel(space: Workspace, layer: Node, term: Node) -> tuple[int, Node]:
    height = 0
    while term.symbol == layer.symbol and (matcher := space.match(layer, term)) is not None:
        height, term = height + 1, matcher[_HOLE]
    return height, term


def _cases(space: Workspace, member: Node, variable: Variable) -> tuple[Node, ...]:
    tower = towers_of(member)[variable]
    values = (tower.base, tower.on(space, Variable(tower)))
    return tuple(space.standard(space.substitute(member, {variable: value})) for value in values)


def _layers(space: Workspace, steps: Sequence[Step]) -> list[Node]:
    """What the steps put on their arguments or take off them, smallest first."""
    layers: dict[Node, None] = {}
    for step in steps:
        pairs = list(zip(step.head.args, step.body.args, strict=False))
        for pair in pairs:
            inner, outer = sorted(pair, key=lambda node: node.size)
            parts = subterms(outer)
            space.spend(3 + len(parts))
            if inner is not outer and inner in parts and not inner.ground:
                layers[space.substitute(outer, {inner: _HOLE}, rename=space.numbering())] = None
            elif inner is not outer and inner.symbol == outer.symbol:
                pairs += zip(inner.args, outer.args, strict=True)
    return sorted(layers, key=lambda layer: layer.size)


def _seeds(space: Workspace, steps: Sequence[Step], longer: Sequence[Step]) -> list[Node]:
    """The heads, with one small term of the program for all their variables."""
    parts = subterms(*(arg for step in steps for arg in step.head.args + step.body.args))
    bases = sorted((part for part in parts if part.ground), key=lambda part: part.size)[:_MOST_BASES]
    seeds = (
        space.substitute(step.head, dict.fromkeys(variables_of(step.head), base))
        for base in bases
        for step in (*longer, *steps)
    )
    return list(dict.fromkeys(seeds))


class _Search:
    def __init__(self, space: Workspace, steps: Sequence[Step], layers: Sequence[Node], kept: int) -> None:
        self._space = space
        self._index = StepIndex(steps)
        self._layers = layers
        self._kept = kept
        self._moves: dict[Node, list[Move]] = {}

    def _as_tower(self, term: Node) -> Node | None:
        for layer in self._layers:
            height, bottom = _peel(self._space, layer, term)
            if bottom.ground and height >= self._kept:
                tower = Tower(layer, bottom)
            elif height > self._kept and type(bottom) is Variable and isinstance(bottom.sort, Tower):
                tower = bottom.sort
                if tower.layer is not layer:
                    continue
            else:
                continue
            result: Node = Variable(tower)
            for _ in range(self._kept):
                result = tower.on(self._space, result)
            return result
        return None

    def _moves_of(self, member: Node) -> Iterator[Move]:
        space = self._space
        wanted: dict[Variable, None] = {}
        for step in self._index.candidates(member):
            if goal := rewrite(space, member, step):
                yield Move(step, (space.standard(space.replace(goal, self._as_tower)),))
            elif unifier := space.unify(step.apart(space)[0], member):
                space.spend(10)
                wanted.update({variable: None for variable in towers_of(member) if variable in unifier})
        for variable in wanted:
            yield Move(variable, _cases(space, member, variable))

    def family_from(self, seed: Node) -> Family | None:
        if seed in self._moves:
            return None
        queue, queued = [seed], {seed}
        for member in queue:
            if member not in self._moves:
                self._moves[member] = list(self._moves_of(member))
            for move in self._moves[member]:
                for target in move.targets:
                    if target not in queued and len(queue) < _MOST_GOALS_FROM_A_SEED:
                        queued.add(target)
                        queue.append(target)
        return self._closed_part(queue)

    def _closed_part(self, members: list[Node]) -> Family | None:
        alive = set(members)
        while True:
            self._space.spend(2 * len(members))
            chosen: dict[Node, Move] = {}
            for member in reversed(members):
                move = next((move for move in self._moves[member] if alive.issuperset(move.targets)), None)
                if move is None:
                    alive.discard(member)
                else:
                    chosen[member] = move
            if len(chosen) == len(members):
                break
            members = [member for member in members if member in alive]
        needed = members[:1]
        for member in needed:
            needed += [target for target in chosen[member].targets if target not in needed]
        return Family({member: chosen[member] for member in needed}) if needed else None


def find_family(graph: DependencyGraph, steps: Sequence[Step]) -> Family | None:
    """A checked family over the steps, if one is found."""
    space = graph.space
    longer = graph.narrowed(steps)
    layers = _layers(space, steps)
    layers += [layer for layer in _layers(space, longer) if layer not in layers]
    seeds = _seeds(space, steps, longer)
    choices = [layers, *([layer] for layer in layers)] if len(layers) > 1 else [layers]
    for kept in range(1, _MOST_LAYERS_KEPT + 1):
        for choice in choices:
            search = _Search(space, steps, choice, kept)
            for seed in seeds:
                family = search.family_from(seed)
                if family and is_closed(space, family):
                    return family
    return None
