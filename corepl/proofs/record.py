"""A proof as a tree, read from the machine's log."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from ..engine.clauses.plan import Op, Step, plan_of
from ..program.clause import Clause
from ..terms.core import Key, Var
from .log import Exit

_UNLOGGED = (Op.UNIFY, Op.CUT, Op.SOFT_CUT, Op.ENTER, Op.LEAVE)


class Node:
    """A resolution step. Its body is the clause's goals along the branches taken, each with its proof."""

    __slots__ = ("body", "clause", "cuts", "has_loop", "is_target", "parent", "repeats")

    def __init__(self, clause: Clause, parent: Node | None) -> None:
        self.clause = clause
        self.parent = parent
        self.body: list[tuple[Any, Below]] = []
        self.cuts: dict[int, int] | None = None  # the start and end in the body of what each cut commits to
        self.is_target = False  # of a loop, or of a step that shares it
        self.repeats = False  # whether it is at or below a target
        self.has_loop = False  # at or below it


class Loop(NamedTuple):
    """A goal that closed on an ancestor."""

    target: Node


class Shared(NamedTuple):
    """A goal that a finished step had proved already."""

    target: Node


class Disjunct(NamedTuple):
    """Marks where a later branch of a disjunction was taken."""

    earlier: tuple[Clause, ...]


Below: TypeAlias = Node | Loop | Shared | Exit | Disjunct | None
"""How a goal was proved. None is for an equation."""

Hindrance: TypeAlias = Literal["circular", "too large", "unbound", "effect", "changed", "cut", "template"]


class Obstacle(NamedTuple):
    """Why replay cannot stand in for a real derivation, at which step, and the predicate to blame."""

    why: Hindrance
    node: Node
    key: Key


@dataclass(slots=True)
class Proof:
    root: Node
    size: int
    repeating: list[Node]  # the steps at or below a target
    loops: int
    shares: int
    obstacle: Obstacle | None


def read_proof(log: list[Any]) -> Proof:
    root = Node(log[0], None)
    proof = Proof(root, len(log), [], 0, 0, None)
    nodes = {0: root}
    unfinished = {root}
    starts: dict[tuple[Node, Var], int] = {}  # where the goals begin that a barrier's next cut commits to
    position = 1
    stack: list[tuple[Node, Iterator[Step], bool]] = [(root, iter(plan_of(log[0]).steps), False)]
    while stack:
        node, steps, is_branch = stack[-1]
        body = node.body
        for op, goal, branches in steps:
            if op in _UNLOGGED:
                if op is Op.UNIFY:
                    body.append((goal, None))
                elif op is Op.CUT:
                    node.cuts = {**(node.cuts or {}), starts.get((node, goal), 0): len(body)}
                    starts[node, goal] = len(body)
                continue
            entry = log[position]
            position += 1
            if branches:
                if entry is not branches[0] and entry.otherwise is None:
                    body.append((goal, Disjunct(branches[: branches.index(entry)])))
                plan = plan_of(entry)
                starts[node, plan.barrier] = len(body)
                stack.append((node, iter(plan.steps), True))
                break
            if type(entry) is int:
                body.append((goal, _reference(proof, node, nodes[entry], nodes[entry] in unfinished)))
            elif type(entry) is Exit:
                body.append((goal, entry))
                if proof.obstacle is None and (entry.shape == "circular" or entry.shape == "too large"):
                    proof.obstacle = Obstacle(entry.shape, node, entry.key)
            else:
                child = nodes[position - 1] = Node(entry, node)
                body.append((goal, child))
                if not entry.is_fact:
                    unfinished.add(child)
                    stack.append((child, iter(plan_of(entry).steps), False))
                    break
        else:
            stack.pop()
            if not is_branch:
                unfinished.remove(node)
    for node in nodes.values():
        if node.is_target or (node.parent is not None and node.parent.repeats):
            node.repeats = True
            proof.repeating.append(node)
    return proof


def _reference(proof: Proof, parent: Node, target: Node, is_ancestor: bool) -> Loop | Shared:
    target.is_target = True
    node: Node | None = parent
    while (is_ancestor or target.has_loop) and node is not None and not node.has_loop:
        node.has_loop, node = True, node.parent
    if is_ancestor:
        proof.loops += 1
        return Loop(target)
    proof.shares += 1
    return Shared(target)
