"""A proof as a tree, read from the machine's log."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..engine.clauses.plan import Op, Step, plan_of
from ..program.clause import Clause
from ..program.registry import nature_of
from ..terms.unify import match
from ..terms.walk import is_ground, variables
from .exits import Exit

_UNLOGGED = (Op.CUT, Op.SOFT_CUT, Op.ENTER, Op.LEAVE)


class Node:
    """A resolution step. Its body is the clause's goals along the branches taken, each with its proof.

    That is another Node, a Loop, an Exit, or None for an equation.
    """

    __slots__ = ("body", "clause", "is_target", "parent", "repeats")

    def __init__(self, clause: Clause, parent: Node | None) -> None:
        self.clause = clause
        self.parent = parent
        self.body: list[tuple[Any, Any]] = []
        self.is_target = False  # of some loop
        self.repeats = False  # whether it is at or below a target


class Loop(NamedTuple):
    target: Node


class Obstacle(NamedTuple):
    """A built-in call that replay cannot stand in for."""

    exit: Exit
    node: Node


@dataclass(slots=True)
class Proof:
    root: Node
    size: int
    repeating: int  # the steps at or below a loop's target
    loops: int
    obstacle: Obstacle | None
    suspects: list[Node]  # the targets, if some loop has a built-in that was not ground


def read_proof(log: list[Any]) -> Proof:
    root = Node(log[0], None)
    nodes = {0: root}
    exits: list[tuple[Exit, Any, Node, bool]] = []
    position, loops = 1, 0
    stack: list[tuple[Node, Iterator[Step]]] = [(root, iter(plan_of(log[0]).steps))]
    while stack:
        node, steps = stack[-1]
        step = next(steps, None)
        if step is None:
            stack.pop()
            continue
        if step.op in _UNLOGGED:
            continue
        if step.op is Op.UNIFY:
            node.body.append((step.goal, None))
            continue
        entry = log[position]
        if step.op is Op.BRANCH:
            stack.append((node, iter(plan_of(entry).steps)))
        elif type(entry) is int:
            nodes[entry].is_target = True
            node.body.append((step.goal, Loop(nodes[entry])))
            loops += 1
        elif type(entry) is Exit:
            node.body.append((step.goal, entry))
            exits.append((entry, step.goal, node, loops > 0))
        else:
            child = nodes[position] = Node(entry, node)
            node.body.append((step.goal, child))
            if entry.plan is not None or not entry.is_fact:
                stack.append((child, iter(plan_of(entry).steps)))
        position += 1
    for node in nodes.values():
        node.repeats = node.is_target or (node.parent is not None and node.parent.repeats)
    obstacles = (
        Obstacle(call, node)
        for call, template, node, late in exits
        if not _is_fact(call, late or node.repeats) and not _is_closed(call, template, node)
    )
    repeating = sum(node.repeats for node in nodes.values())
    suspect = any(call.shape in ("open", "read") and node.repeats for call, _, node, _ in exits)
    targets = [node for node in nodes.values() if node.is_target] if suspect else []
    return Proof(root, len(log), repeating, loops, next(obstacles, None), targets)


def _is_fact(call: Exit, after_loop: bool) -> bool:
    """Whether a real derivation is sure to get past this built-in as the search did."""
    if call.shape != "open":
        return call.shape in ("ground", "read", "irrelevant")
    stays_true = nature_of(call.key) == "logical"
    return stays_true or not after_loop


def _is_closed(call: Exit, template: Any, node: Node) -> bool:
    """Whether the goal was ground but for variables found nowhere else, as in ``\\+ p(X,_)``."""
    matcher = match(template, call.goal) if call.shape == "open" else None
    if matcher is None:
        return False
    shared = variables(("", node.clause.head, *[goal for goal, below in node.body if below is not call]))
    return is_ground(("", *[matcher[variable] for variable in shared if variable in matcher]))
