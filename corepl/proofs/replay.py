"""Replay: apply a proof's clauses to a goal by ordinary resolution."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..syntax.shapes import skeleton
from ..terms.core import Var, key_of
from ..terms.instance import instantiate, unify_fresh
from ..terms.rational import minimal_graph
from ..terms.unify import Bindings
from ..terms.walk import copy, is_ground, resolve
from .log import Exit
from .record import Disjunct, Loop, Node, Shared


class Leaf(NamedTuple):
    """An open goal, and the step of the proof that resolves it next."""

    target: Node
    goal: Any


class Rule(NamedTuple):
    """What the steps from one loop target down to the next come to: ``head :- leaves``."""

    head: Any
    leaves: list[Leaf]


class Stuck(Exception):
    """A step does not apply. The answer solves every step's equations, so only the occurs check can fail."""

    def __init__(self, node: Node, goal: Any, equation: bool = False) -> None:
        self.node = node  # whose head failed, or in whose body the equation stands
        self.goal = goal
        self.equation = equation


Visitor = Callable[[Node | None, Any, Any, dict[Var, Any] | None, bool], None]
"""Told of each step: the parent, the step's proof, its goal, its clause's variables, and whether it bound."""


def replay(
    bindings: Bindings,
    node: Node,
    goal: Any,
    *,
    to_next_target: bool = False,
    goals: dict[Node, Any] | None = None,
    shared: list[Leaf] | None = None,
    merge: bool = False,
    visit: Visitor | None = None,
) -> list[Leaf]:
    """Resolve the goal with the subtree at a node, and return the leaves that refer to targets, left open.

    ``goals`` receives the goal of each target, and ``shared`` takes the leaves that are no loops.
    To ``merge`` is to resolve a target once, and to unify the goals that share it, as the answer does.
    That is for showing a proof: a real derivation keeps them apart.
    """
    leaves: list[Leaf] = []
    trail, goals = bindings.trail, {} if goals is None else goals
    stack: list[tuple[Any, Any, Any, Any]] = [(None, node, goal, None)]
    while stack:
        parent, proof, goal, values = stack.pop()
        kind, mark = type(proof), len(trail)
        if kind is Disjunct:
            continue
        if values is not None:
            if kind is Node and not visit and _is_plain_fact(proof):  # needs no copy of goal or clause
                if unify_fresh(bindings, goal, proof.clause.head, values):
                    continue
                raise Stuck(proof, instantiate(goal, values))
            goal, values = instantiate(goal, values), None
        if merge and (kind is Shared or kind is Node):
            target = proof if kind is Node else proof.target
            if target not in goals:
                proof, kind = target, Node
            elif bindings.unify_with(goal, goals[target], False):
                if visit:
                    visit(parent, Shared(target), goal, None, False)
                continue
            else:
                bindings.undo(mark)
        if kind is Node:
            if proof.is_target:
                if to_next_target and parent is not None:
                    leaves.append(Leaf(proof, goal))
                    if visit:
                        visit(parent, Loop(proof), goal, None, False)
                    continue
                goals[proof] = goal
            values = {}
            if not unify_fresh(bindings, proof.clause.head, goal, values):
                bindings.undo(mark)
                raise Stuck(proof, goal)
            for template, below in reversed(proof.body):
                stack.append((proof, below, template, values))
        elif kind is Loop or kind is Shared:
            (leaves if kind is Loop or shared is None else shared).append(Leaf(proof.target, goal))
        elif not (stand_in(bindings, proof, goal) if proof else bindings.unify(goal[1], goal[2])):
            bindings.undo(mark)
            raise Stuck(parent, goal, equation=True)
        if visit:
            visit(parent, proof, goal, values, len(trail) > mark)
    return leaves


def _is_plain_fact(node: Node) -> bool:
    """Whether the step only unifies its goal with a ground head."""
    if node.body or node.is_target:
        return False
    kinds = set(map(type, node.clause.head))
    return Var not in kinds and (tuple not in kinds or is_ground(node.clause.head))


def stand_in(bindings: Bindings, call: Exit, goal: Any) -> bool:
    """A built-in replays as a fact. One that was not kept, or was circular, is passed over."""
    if call.goal is None or (call.shape == "circular" and bindings.checking):
        return True
    return bindings.unify(goal, call.goal if call.shape == "ground" else copy(call.goal))


def distinct(leaves: list[Leaf]) -> list[Leaf]:
    """Identical goals with one target have one future, so one of them is enough."""
    if len(leaves) < 2:
        return leaves
    roots = minimal_graph([leaf.goal for leaf in leaves]).roots
    return list({(leaf.target, root): leaf for leaf, root in zip(leaves, roots, strict=True)}.values())


def detached(head: Any, leaves: list[Leaf], how: Callable[[Any], Any] = resolve) -> Rule:
    """A term and some leaves, copied together so that they still share."""
    _, head, *goals = how(("", head, *[leaf.goal for leaf in leaves]))
    return Rule(head, [Leaf(leaf.target, goal) for leaf, goal in zip(leaves, goals, strict=True)])


def _rule(target: Node) -> Rule:
    goal = skeleton(key_of(target.clause.head))
    return detached(goal, replay(Bindings(), target, goal, to_next_target=True))


def rules_for(leaves: list[Leaf]) -> dict[Node, Rule]:
    """The rule of each target that the leaves lead to, by replay on the most general goal."""
    rules: dict[Node, Rule] = {}
    waiting = [leaf.target for leaf in leaves]
    for target in waiting:
        if target not in rules:
            rule = rules[target] = _rule(target)
            waiting += [leaf.target for leaf in rule.leaves]
    return rules


def apply_rule(bindings: Bindings, rules: dict[Node, Rule], leaf: Leaf) -> list[Leaf]:
    rule, mark = rules[leaf.target], len(bindings.trail)
    values: dict[Var, Any] = {}
    if not unify_fresh(bindings, rule.head, leaf.goal, values):
        bindings.undo(mark)
        replay(bindings, leaf.target, leaf.goal, to_next_target=True)  # raises at the step to blame
        raise Stuck(leaf.target, leaf.goal)
    bindings.visited += 4 * len(rule.leaves)
    return [Leaf(below.target, instantiate(below.goal, values)) for below in rule.leaves]
