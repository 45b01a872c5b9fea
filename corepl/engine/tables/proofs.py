"""The proof of a settled goal: a graph, in which each goal has its own steps once."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from ...terms.core import Var, deref
from ...terms.walk import unbound_in
from .goals import Goal, Settled

if TYPE_CHECKING:
    from .machine import TableMachine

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


def is_small_as_a_tree(m: TableMachine, root: Goal) -> bool:
    """Whether the proof is short even with nothing shared."""
    if root.is_small is None:
        branches: list[tuple[Goal, ...]] = [(root,)]
        for branch in branches:
            branches += [(*branch, below) for below, _ in subgoals(branch[-1]) if below not in branch]
            if len(branches) > SMALL_TREE:
                break
        m.work += len(branches)
        root.is_small = len(branches) <= SMALL_TREE
    return root.is_small


def join_evidence(m: TableMachine, root: Goal) -> None:
    """Bind, for good, each part of a goal's evidence to the evidence of the subgoal that it stands for."""
    if root.has_ground_evidence is not None:
        return
    mark = len(m.trail)
    goals = list(goals_in_proof(root, lambda goal: goal.has_ground_evidence is None and None in goal.name))
    for goal in goals:
        for below, call in subgoals(goal):
            for place, part in enumerate(below.name):
                if part is None:
                    m.unify_with(call[place], below.result.term[place], False)
    del m.trail[mark:]
    ground = not unbound_in(m, [root.result.term])
    for goal in goals:
        goal.has_ground_evidence = ground


def has_its_evidence(m: TableMachine, goal: Goal) -> bool:
    """Whether the evidence that a true goal was given is that of its subgoals.

    In ``tree(N, T) :- ..., tree(M, L), T = n(L)`` the table leaves L unbound, so the equation accepts any T.
    """
    compared = [
        (below, call, place)
        for below, call in subgoals(goal)
        for place, part in enumerate(below.name)
        if part is None and type(deref(call[place])) is not Var
    ]
    for below, _, _ in compared:
        join_evidence(m, below)
    given = ("", *[call[place] for _, call, place in compared])
    return m.unifier(given, ("", *[below.result.term[place] for below, _, place in compared])) is not None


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
