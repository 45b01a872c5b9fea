"""The proof of a settled goal: a graph, in which each goal has its own steps once."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from .goals import Goal, Settled

if TYPE_CHECKING:
    from ..machine import Machine

SMALL_TREE = 200  # goals


def subgoals(goal: Goal) -> list[Settled]:
    return [step for step in goal.result.steps if type(step) is Settled]


def goals_in_proof(root: Goal, wanted: Callable[[Goal], object]) -> Iterator[Goal]:
    """The goals of a proof that are wanted, and are reached through such goals."""
    seen, queue = {root}, [root]
    for goal in queue:
        if wanted(goal):
            yield goal
            for below, _ in subgoals(goal):
                if below not in seen:
                    seen.add(below)
                    queue.append(below)


def is_small_as_a_tree(root: Goal) -> bool:
    """Whether the proof is short even with nothing shared."""
    branches: list[tuple[Goal, ...]] = [(root,)]
    for branch in branches:
        branches += [(*branch, below) for below, _ in subgoals(branch[-1]) if below not in branch]
        if len(branches) > SMALL_TREE:
            return False
    return True


def with_evidence(m: Machine, root: Goal) -> Any:
    """The goal with all its evidence. Each part is bound for good to the evidence of its own subgoal."""
    mark = len(m.trail)
    for goal in goals_in_proof(root, lambda goal: not goal.joined and None in goal.name):
        goal.joined = True
        for below, call in subgoals(goal):
            for place, part in enumerate(below.name):
                if part is None:
                    m.unify_with(call[place], below.result.term[place], False)
    del m.trail[mark:]
    return root.result.term


def spliced(log: list[Any]) -> list[Any]:
    """The log with each settled goal's steps in its place, or the position of those if they came earlier."""
    if Settled not in map(type, log):
        return log
    whole: list[Any] = []
    shown: dict[Goal, int] = {}
    stack: list[tuple[Iterator[tuple[int, Any]], dict[int, int]]] = [(enumerate(log), {})]
    while stack:
        steps, moved = stack[-1]
        for position, step in steps:
            moved[position] = len(whole)
            if type(step) is not Settled:
                whole.append(moved[step] if type(step) is int else step)
            elif step.goal in shown:
                whole.append(shown[step.goal])
            else:
                shown[step.goal], result = len(whole), step.goal.result
                stack.append((enumerate(result.steps, result.start), {}))
                break
        else:
            stack.pop()
    return whole
