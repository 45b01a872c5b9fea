"""Rewriting steps, how they follow one another, and the dependency graph.

A step stands for all its instances. Its body-only variables are rigid: they are new each time the
step is taken, so they match only variables and no earlier goal can contain them.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from ...program.callgraph import components
from ...terms.core import Term, key_of
from .links import Link
from .patterns import RIGID, Node, Substitution, Symbol, Variable, Workspace, is_rigid

UNKNOWN_CALL: Symbol = (None, 0)


class Step:
    """``head`` rewrites to ``body`` by the links, in order."""

    __slots__ = ("_apart", "body", "head", "links")

    def __init__(self, head: Node, body: Node, links: tuple[Link, ...] = ()) -> None:
        self.head = head
        self.body = body
        self.links = links
        self._apart: list[Node] | None = None

    def apart(self, space: Workspace) -> list[Node]:
        """The head and body over variables of their own. Every call gives the same copy."""
        if self._apart is None:
            self._apart = space.apart(self.head, self.body)
        return self._apart


def step_of(space: Workspace, link: Link) -> Step:
    done: dict[int, Node] = {}

    def node(goal: Term, sort: str | None) -> Node:
        key = key_of(goal)  # as a goal, p() is p
        return space.from_term(goal, done, sort) if key[1] else space.make(key)

    head = node(link.head, None)
    return Step(head, space.make(UNKNOWN_CALL) if link.goal is None else node(link.goal, RIGID), (link,))


def instance(
    space: Workspace, head: Node, body: Node, unifier: Substitution, links: tuple[Link, ...]
) -> Step | None:
    """The step under a unifier, in standard variables. None if its head would hold a body-only variable."""
    done: Substitution = {}
    rename = space.numbering()
    new_head = space.substitute(head, done, unifier, rename)
    if any(map(is_rigid, done)):
        return None
    return Step(new_head, space.substitute(body, done, unifier, rename), links)


def compose(space: Workspace, first: Step, second: Step) -> Step | None:
    """The most general way to take one step and then the other, if there is any."""
    head, body = second.apart(space)
    unifier = space.unify(head, first.body)
    if unifier is None:
        return None
    space.spend(6 + len(first.links) // 100)
    return instance(space, first.head, body, unifier, first.links + second.links)


def _compose_all(space: Workspace, steps: list[Step]) -> Step | None:
    """The steps in a row. They are composed in pairs, as one at a time is quadratic if the goal grows."""
    while len(steps) > 1:
        pairs = [compose(space, *pair) for pair in zip(steps[::2], steps[1::2], strict=False)]
        if None in pairs:
            return None
        steps = [*filter(None, pairs), *steps[2 * len(pairs) :]]
    return steps[0]


def specialised(space: Workspace, step: Step, goal: Node) -> Step | None:
    """The step as it is taken by instances of a goal, whose body-only variables are by then ordinary ones."""
    goal = space.substitute(goal, {}, rename=lambda _: Variable(None))
    return compose(space, Step(goal, goal), step)


def rewrite(space: Workspace, goal: Node, step: Step) -> Node | None:
    """What the step makes of a goal, with new rigid variables, if its head matches."""
    matcher = space.match(step.head, goal)
    if matcher is None:
        return None
    return space.substitute(step.body, matcher, rename=lambda _: Variable(RIGID))


def distinct(steps: Iterable[Step | None]) -> list[Step]:
    found: dict[tuple[Node, Node], Step] = {}
    for step in steps:
        if step is not None:
            found.setdefault((step.head, step.body), step)
    return list(found.values())


def _symbol_at(goal: Node, position: int) -> Symbol | None:
    return goal.args[position].symbol if goal.args and type(goal.args[position]) is not Variable else None


class StepIndex:
    """Steps by their head's predicate, and by the argument that tells that predicate's heads apart best."""

    def __init__(self, steps: Iterable[Step]) -> None:
        self._all: dict[Symbol, list[Step]] = defaultdict(list)
        self._position: dict[Symbol, int] = defaultdict(int)
        self._by_argument: dict[tuple[Symbol, Symbol | None], list[Step]] = defaultdict(list)
        for step in steps:
            self._all[step.head.symbol].append(step)
        for symbol, own in self._all.items():
            variety = [len({_symbol_at(step.head, at) for step in own}) for at in range(symbol[1])]
            position = self._position[symbol] = variety.index(max(variety)) if variety else 0
            for step in own:
                self._by_argument[symbol, _symbol_at(step.head, position)].append(step)

    def of(self, symbol: Symbol) -> list[Step]:
        return self._all[symbol]

    def candidates(self, goal: Node) -> list[Step]:
        """The steps whose heads may unify with the goal."""
        argument = _symbol_at(goal, self._position[goal.symbol])
        if argument is None:
            return self._all[goal.symbol]
        return self._by_argument[goal.symbol, argument] + self._by_argument[goal.symbol, None]


class DependencyGraph:
    """Which step can follow which. It remembers the pairs that it has tried."""

    def __init__(self, space: Workspace) -> None:
        self.space = space
        self._composed: dict[tuple[Step, Step], Step | None] = {}

    def edges(self, steps: Sequence[Step]) -> dict[Step, dict[Step, Step]]:
        """For each step: those among the steps that can follow it, and the two composed."""
        self.space.spend(12 * len(steps))
        index = StepIndex(steps)
        edges: dict[Step, dict[Step, Step]] = {}
        for first in steps:
            edges[first] = {}
            for second in index.candidates(first.body):
                self.space.spend(1)
                if (first, second) not in self._composed:
                    self._composed[first, second] = compose(self.space, first, second)
                if both := self._composed[first, second]:
                    edges[first][second] = both
        return edges

    def cycles(self, steps: Sequence[Step]) -> list[list[Step]]:
        """The strongly connected sets of steps. An endless derivation ends up inside one of them."""
        edges = self.edges(steps)
        self.space.spend(5 * len(steps))
        order = {step: place for place, step in enumerate(steps)}
        return [
            sorted(members, key=order.__getitem__)
            for members in components(steps, edges.__getitem__)
            if len(members) > 1 or members[0] in edges[members[0]]
        ]

    def narrowed(self, steps: Sequence[Step]) -> list[Step]:
        """The steps taken two at a time. They go on for ever exactly if the steps do."""
        return distinct(both for followers in self.edges(steps).values() for both in followers.values())

    def joined(self, cycle: Sequence[Step]) -> list[Step]:
        """The cycle with one step for each run of steps that has no way in or out but at its ends."""
        edges = self.edges(cycle)
        ways_in = Counter(second for followers in edges.values() for second in followers)
        only = {first: second for first in cycle if len(edges[first]) == 1 for second in edges[first]}
        onward = {first: second for first, second in only.items() if ways_in[second] == 1}
        inner = set(onward.values())
        runs = [[step] for step in cycle if step not in inner] or [[cycle[0]]]
        for run in runs:
            while run[-1] in onward and onward[run[-1]] is not run[0]:
                run.append(onward[run[-1]])
        return distinct(_compose_all(self.space, run) for run in runs)

    def instantiated(self, steps: Sequence[Step]) -> list[Step]:
        """The instances of the steps that can stand between two others, as in an endless derivation."""
        space = self.space
        edges = self.edges(steps)
        led_to = distinct(
            specialised(space, second, first.body)
            for first, followers in edges.items()
            for second in followers
        )
        index = StepIndex(steps)
        return distinct(
            instance(space, step.head, step.body, unifier, step.links)
            for step in led_to
            for follower in index.candidates(step.body)
            if (unifier := space.unify(follower.apart(space)[0], step.body)) is not None
        )
