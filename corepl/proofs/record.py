"""A proof as a tree, read from the machine's log."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ..engine.machine import Machine
from ..engine.plan import Op, Step, plan_of
from ..program.clause import Clause
from ..program.registry import BUILTINS
from ..terms.core import Key, Var, key_of
from ..terms.unify import match
from ..terms.walk import is_cyclic, is_ground, rebuild, variables
from .readers import READERS

_UNLOGGED = (Op.CUT, Op.SOFT_CUT, Op.ENTER, Op.LEAVE)


class Exit(NamedTuple):
    """A built-in's goal as it stood when the call succeeded."""

    key: Key
    goal: Any  # None where it is not kept
    shape: Literal["ground", "open", "circular", "too large", "irrelevant"]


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
    loops: int
    obstacle: Obstacle | None


class _TooLarge(Exception):
    pass


def detach(m: Machine, allowance: int) -> list[Any] | None:
    """A copy of the log that outlives the search, or None if the log was dropped.

    Each built-in's entry becomes an Exit, in the machine's log too, so later answers reuse it.
    """
    log = m.log
    if len(log) > m.log_limit:
        return None
    live = [position for position, entry in enumerate(log) if type(entry) is tuple]
    if live:
        first = min(log[position][1] for position in live)
        bound_at = {entry: index for index, entry in enumerate(m.trail[first:], first)}
        budget = [allowance + 20 * len(log)]
        for position in live:
            goal, mark = log[position]
            log[position] = _exit(goal, mark, bound_at, budget)
    return log[:]


def _exit(goal: Any, mark: int, bound_at: dict[Any, int], budget: list[int]) -> Exit:
    key = key_of(goal)
    if key in BUILTINS and BUILTINS[key].nature in ("guide", "output"):
        return Exit(key, None, "irrelevant")
    renamed: dict[Var, Var] = {}

    def look(term: Any) -> Any:
        budget[0] -= 1
        if budget[0] < 0:
            raise _TooLarge
        while type(term) is Var and term.ref is not None and bound_at.get(term, -1) < mark:
            term = term.ref
        return term

    try:
        if key in READERS:
            return Exit(key, READERS[key](goal, look), "open")
        then = rebuild(goal, lambda variable: renamed.setdefault(variable, Var()), look)
    except _TooLarge:
        return Exit(key, None, "too large")
    return Exit(key, then, "circular" if is_cyclic(then) else "open" if renamed else "ground")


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
    return Proof(root, len(log), loops, next(obstacles, None))


def _is_fact(call: Exit, after_loop: bool) -> bool:
    """Whether a real derivation is sure to get past this built-in as the search did."""
    if call.shape != "open":
        return call.shape in ("ground", "irrelevant")
    stays_true = call.key in READERS or (call.key in BUILTINS and BUILTINS[call.key].nature == "logical")
    return stays_true or not after_loop


def _is_closed(call: Exit, template: Any, node: Node) -> bool:
    """Whether the goal was ground but for variables found nowhere else, as in ``\\+ p(X,_)``."""
    matcher = match(template, call.goal) if call.shape == "open" else None
    if matcher is None:
        return False
    shared = variables(("", node.clause.head, *[goal for goal, below in node.body if below is not call]))
    return is_ground(("", *[matcher[variable] for variable in shared if variable in matcher]))
