"""The alternatives before a step of the proof, which a real derivation tries first."""

from __future__ import annotations

from itertools import takewhile
from typing import Any

from ...engine.clauses.control import Bridge
from ...engine.clauses.plan import Op, Step, plan_of
from ...program.clause import Clause
from ...program.database import Program
from ...program.purity import natures
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.instance import unify_fresh
from ...terms.unify import Bindings
from ..record import Hindrance, Node, Obstacle
from .doubt import UNKNOWN, Doubt
from .trials import EFFECTS, Trials

_NEED_EXACT = {("when", 2), ("$each", 1)}  # a condition to wait for, and a goal whose solutions are counted


class Blocked(Exception):
    """Holds an Obstacle."""


def require(condition: bool, why: Hindrance, node: Node, key: Key) -> None:
    if not condition:
        raise Blocked(Obstacle(why, node, key))


class Rivals:
    """``committed`` says that a cut further on takes the first solution, whichever clause gives it."""

    def __init__(self, program: Program, bindings: Bindings, doubt: Doubt, trials: Trials) -> None:
        self._program, self._bindings, self._doubt, self._trials = program, bindings, doubt, trials
        self.loops_cut = False  # whether a clause in a loop has a cut after a goal that loops

    def check_step(self, node: Node, goal: Any, committed: bool) -> None:
        """Raise Blocked unless a real derivation comes to this clause for this goal."""
        clause, key = node.clause, key_of(goal)
        if type(clause) is Bridge:
            runs = key != ("freeze", 2) or not (type(root := deref(goal[1])) is Var or root is UNKNOWN)
            require(runs and (key not in _NEED_EXACT or self._doubt.is_exact(goal[1])), "unbound", node, key)
            return
        predicate = self._program.predicate(key, clause.in_library)
        clauses = predicate.clauses if self._doubt.is_blurred(goal) else predicate.index.select(goal)
        rivals = [rival for rival in takewhile(lambda each: each is not clause, clauses) if not rival.erased]
        self._bindings.visited += len(rivals)
        if committed and rivals and node.has_loop and not self.loops_cut:
            committed = not all(map(_calls_itself, predicate.clauses))  # or none ends, and comes to the cut
        for rival in rivals:
            self.rule_out(rival, node, goal, {}, committed)

    def rule_out(self, rival: Clause, node: Node, goal: Any, values: dict[Var, Any], committed: bool) -> None:
        """An earlier clause, or branch, must fail before it comes to a cut, or in a loop to an effect."""
        if rival.is_fact and not committed:
            return
        steps, key = plan_of(rival).steps, key_of(node.clause.head)
        guard = list(takewhile(lambda step: not _cuts(step, rival), steps))
        why: Hindrance = "cut"
        if node.repeats and self.has_effect(rival.body):
            quiet = list(takewhile(lambda step: not (step.branches or self.has_effect(step.goal)), guard))
            guard, why = quiet, "effect" if len(quiet) < len(guard) else "cut"
        if len(guard) < len(steps) or committed:
            require(not self._doubt.is_blurred(goal or ("", *values.values())), why, node, key)
            mark, values = len(self._bindings.trail), dict(values)
            fits = goal is None or unify_fresh(self._bindings, rival.head, goal, values)
            require(not fits or self._trials.must_fail(guard, values), why, node, key)
            self._doubt.undo(mark)

    def has_effect(self, goal: Term) -> bool:
        return bool(natures(self._program, goal) & EFFECTS)


def _cuts(step: Step, clause: Any) -> bool:
    barrier = getattr(clause, "outer", plan_of(clause)).barrier
    return step.goal is barrier or (step.op is Op.BRANCH and step.goal[-1] is barrier)


def _calls_itself(clause: Clause) -> bool:
    calls = (step.goal for step in plan_of(clause).steps if step.op is Op.CALL)
    return key_of(clause.head) in map(key_of, calls)
