"""Side effects that an endless derivation would have, or would feel."""

from __future__ import annotations

from collections.abc import Iterator

from ...program.callgraph import call_graph
from ...program.clause import Clause
from ...program.database import Program
from ...program.goals import calls
from ...program.purity import natures
from ...program.registry import nature_of
from ...syntax.shapes import skeleton
from ...terms.core import Key, Term, key_of
from ...terms.nesting import preorder
from ..log import Exit
from ..record import Below, Loop, Node, Obstacle, Proof
from .trials import EFFECTS


def effect_in_loop(program: Program, proof: Proof, effects: int) -> Obstacle | None:
    """The search ran so many ``effects``. Those in a negation or a failed branch are not in the proof."""
    hidden = effects > sum(
        type(step) is Exit and nature_of(step.key) in EFFECTS for *_, step in _leaves(proof)
    )
    looked_at: set[Key | Clause] = set()
    keys: set[Key | None] = set()
    for node in proof.repeating:
        clause, key = node.clause, key_of(node.clause.head)
        whole = key if clause.is_users else clause  # of a meta-call, only its own goals
        if whole not in looked_at and not clause.in_library:
            looked_at.add(whole)
            goal = skeleton(key) if clause.is_users else clause.body
            if hidden and natures(program, goal) & {*EFFECTS, "unknown"}:
                return Obstacle("effect", node, key)
            keys.update(call.key for call in calls(goal, program.find))
    if any(program.predicate(key).dynamic for key in call_graph(program).reachable(filter(None, keys))):
        return _effect_after_loop(program, proof)
    return None


def _effect_after_loop(program: Program, proof: Proof) -> Obstacle | None:
    """It runs while the loop is still going, and may change the clauses that the loop reads."""
    looped = False
    for node, goal, below in _leaves(proof):
        looped |= type(below) is Loop
        if looped and type(below) is Exit and "effect" in natures(program, below.goal or goal):
            return Obstacle("changed", node, below.key)
    return None


def _leaves(proof: Proof) -> Iterator[tuple[Node, Term, Below]]:
    """From left to right, each with the step whose goal it is."""

    def goals(node: Below) -> list[tuple[Node, Term, Below]]:
        return [(node, goal, below) for goal, below in node.body] if type(node) is Node else []

    steps = preorder(goals(proof.root), lambda step: goals(step[2]), once=False)
    return (step for step in steps if type(step[2]) is not Node)
