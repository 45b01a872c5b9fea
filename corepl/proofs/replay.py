"""Replay: apply a proof's clauses to a goal by ordinary resolution."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from ..syntax.shapes import skeleton
from ..terms.core import Var, deref, key_of
from ..terms.instance import instantiate, unify_fresh
from ..terms.rational import minimal_graph
from ..terms.unify import Bindings
from ..terms.walk import copy, is_ground, resolve
from .exits import Exit
from .record import Loop, Node, Obstacle, Proof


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


class _Builds(Exception):
    pass


Visitor = Callable[[Node | None, Any, Any, bool], None]
"""Told of each step: the parent, the step's proof, its goal, and whether it bound a variable."""


def replay(
    bindings: Bindings, node: Node, goal: Any, *, to_next_target: bool = False, visit: Visitor | None = None
) -> list[Leaf]:
    """Resolve the goal with the subtree at a node, and return the loop leaves, left open."""
    leaves: list[Leaf] = []
    trail = bindings.trail
    stack: list[tuple[Any, Any, Any, dict[Var, Any] | None]] = [(None, node, goal, None)]
    while stack:
        parent, proof, goal, values = stack.pop()
        if values is not None:
            goal = instantiate(goal, values)
        mark = len(trail)
        if type(proof) is Loop:
            leaves.append(Leaf(proof.target, goal))
        elif type(proof) is Node:
            if to_next_target and proof.is_target and parent is not None:
                leaves.append(Leaf(proof, goal))
                continue
            values = {}
            if not unify_fresh(bindings, proof.clause.head, goal, values):
                bindings.undo(mark)
                raise Stuck(proof, goal)
            for template, below in reversed(proof.body):
                stack.append((proof, below, template, values))
        elif to_next_target and proof and _would_build(proof, goal):
            raise _Builds(Obstacle(proof, parent))
        elif not (_stand_in(bindings, proof, goal) if proof else bindings.unify(goal[1], goal[2])):
            bindings.undo(mark)
            raise Stuck(parent, goal, equation=True)
        if visit:
            visit(parent, proof, goal, len(trail) > mark)
    return leaves


def _would_build(call: Exit, goal: Any) -> bool:
    """Whether standing in for a built-in would put into the goal a constructor that could be a stream's."""
    pairs, seen = [(call.goal, goal)] if call.shape in ("open", "read") else [], set()
    for fact, part in pairs:
        part = deref(part)
        if type(fact) is tuple and (id(fact), id(part)) not in seen:
            seen.add((id(fact), id(part)))
            if type(part) is tuple:
                pairs += zip(fact, part, strict=False)
            elif not is_ground(fact):
                return True
    return False


def building_builtin(proof: Proof) -> Obstacle | None:
    """A built-in in a loop that only read a term, but as a fact would build it in every round."""
    try:
        for target in proof.suspects:
            with suppress(Stuck):
                _rule(target)
    except _Builds as found:
        return found.args[0]
    return None


def _stand_in(bindings: Bindings, call: Exit, goal: Any) -> bool:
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
