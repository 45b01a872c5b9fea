"""Where the goals of one predicate can get to.

A predicate that calls an unproductive one need not be unproductive: its calls may have a shape that
never enters the loop. ``doubts`` narrows down the steps that are left to prove, and ``paths_from``
looks for a goal that does enter.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

from ...program.callgraph import components
from ...terms.core import Key
from .links import Link
from .patterns import Node, Substitution, Variable, Workspace, is_rigid, subterms, variables_of
from .steps import UNKNOWN_CALL, Step, StepIndex, compose, distinct, specialised

_GROWTH = 3  # a goal may be this much deeper than the first goals before its deep parts are forgotten


def _depth(goal: Node) -> int:
    depth, level = 0, {goal}
    while level:
        depth, level = depth + 1, {arg for node in level for arg in node.args}
    return depth


def _cut(space: Workspace, goal: Node, depth: int) -> Node:
    """A goal at least as general, with a variable for each compound that occurs at that depth."""
    level = {goal}
    for _ in range(min(depth, goal.size)):
        level = {arg for node in level for arg in node.args}
        space.spend(1 + len(level))
    deep = [node for node in level if node.args]
    # No other variable may stand for a term with a rigid variable in it, so those inside stop being rigid.
    forgotten: Substitution = {node: Variable(None) for node in (*deep, *filter(is_rigid, subterms(*deep)))}
    return space.standard(space.replace(goal, forgotten.get) if deep else goal)


def doubts(
    space: Workspace, index: StepIndex, key: Key, open_links: Container[Link]
) -> tuple[list[Step], list[Link]]:
    """The steps that a goal of the predicate may take for ever, and the unknown calls that it may reach.

    The goals that it can become are covered by finitely many patterns. An endless derivation ends up
    on a cycle of patterns, taking open links only. The steps are those links as the patterns take them.
    """
    depth = _GROWTH + max((_depth(step.body) for step in index.of(key)), default=0)
    moves: dict[Node, dict[Step, Node]] = {}

    def successors(goal: Node) -> Iterable[Node]:
        bindable = tuple(variable for variable in variables_of(goal) if not is_rigid(variable))
        start = Step(space.make(("", len(bindable)), bindable), goal)
        taken = ((step, compose(space, start, step)) for step in index.candidates(goal))
        moves[goal] = {step: _cut(space, result.body, depth) for step, result in taken if result}
        return moves[goal].values()

    steps: list[Step | None] = []
    unknown: dict[Link, None] = {}
    for members in components([space.make(key, tuple(Variable(None) for _ in range(key[1])))], successors):
        inside = set(members)
        for goal in members:
            for step, target in moves[goal].items():
                if target.symbol == UNKNOWN_CALL:
                    unknown[step.links[0]] = None
                elif target in inside and step.links[0] in open_links:
                    steps.append(specialised(space, step, goal))
    return distinct(steps), list(unknown)


def paths_from(space: Workspace, index: StepIndex, key: Key) -> Iterator[Step]:
    """Every way for a goal of the predicate to rewrite, shortest first. There may be no end to them."""
    paths = list(index.of(key))
    seen: set[tuple[Node, Node]] = set()
    for path in paths:
        yield path
        for step in index.candidates(path.body):
            longer = compose(space, path, step)
            if longer and (longer.head, longer.body) not in seen:
                seen.add((longer.head, longer.body))
                paths.append(longer)
