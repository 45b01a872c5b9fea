"""Loops: a goal that rewrites to an instance of itself, and so for ever.

Steps are composed into ever longer ones, shortest first. Semi-unification then looks for an
instance of a composed step whose body is an instance of its head. A loop counts only once it has
been replayed, link by link, by matching alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..rewriting.links import Link
from ..rewriting.patterns import Node, Substitution, Variable, Workspace, is_rigid
from ..rewriting.steps import DependencyGraph, Step, compose, instance, rewrite, step_of

_REFINEMENTS = 8  # semi-unification may go on refining for ever


class Loop(NamedTuple):
    links: tuple[Link, ...]
    goals: list[Node]  # one more than the links: the last is an instance of the first


def replay(space: Workspace, goal: Node, links: Sequence[Link]) -> list[Node] | None:
    """The goal and all that it becomes along the links, or None if some head does not match."""
    goals = [goal]
    for link in links:
        following = rewrite(space, goals[-1], step_of(space, link))
        if following is None:
            return None
        goals.append(following)
    return goals


def checked_loop(space: Workspace, goal: Node, links: tuple[Link, ...]) -> Loop | None:
    goals = replay(space, goal, links)
    if not links or goals is None or space.match(goal, goals[-1]) is None:
        return None
    return Loop(links, goals)


def _refinement(space: Workspace, step: Step) -> Substitution | None:
    """What must be bound before the head can match the body: nothing if it does, None if it never will."""
    images: Substitution = {}
    needed: Substitution | None = {}
    pairs = [(step.head, step.body)]
    for part, image in pairs:
        space.spend(2)
        if part in images:
            if images[part] is not image:
                needed = space.unify(images[part], image)
        elif type(part) is Variable or part.symbol == image.symbol:
            images[part] = image
            pairs += zip(part.args, image.args, strict=False)
        elif type(image) is Variable and not is_rigid(image):
            needed = {image: space.apart(part)[0]}
        else:
            return None
        if needed is None:
            return None
    return needed


def semi_unify(space: Workspace, step: Step) -> Node | None:
    """An instance of the step's head that the step rewrites to an instance of itself."""
    current: Step | None = step
    for _ in range(_REFINEMENTS):
        if current is None or (needed := _refinement(space, current)) is None:
            break
        if not needed:
            return current.head
        current = instance(space, current.head, current.body, needed, ())
    return None


def loop_of(space: Workspace, step: Step) -> Loop | None:
    """The loop that some instance of the step makes by itself."""
    goal = semi_unify(space, step)
    return None if goal is None else checked_loop(space, goal, step.links)


def find_loops(graph: DependencyGraph, steps: Sequence[Step]) -> Iterator[Loop]:
    """Loops made of the steps, shortest first. The search may never end by itself."""
    space = graph.space
    edges = graph.edges(steps)
    order = {step: place for place, step in enumerate(steps)}
    # A loop may be entered anywhere, so it is enough to enter each at its earliest step.
    entries = {second for first in steps for second in edges[first] if order[second] <= order[first]}
    paths = [(step, step, step) for step in steps if step in entries]
    seen: set[tuple[Step, Node, Node]] = set()
    for first, last, path in paths:
        if first in edges[last] and (loop := loop_of(space, path)):
            yield loop
        for step in edges[last]:
            longer = compose(space, path, step) if order[step] >= order[first] else None
            if longer and (first, longer.head, longer.body) not in seen:
                seen.add((first, longer.head, longer.body))
                paths.append((first, step, longer))
