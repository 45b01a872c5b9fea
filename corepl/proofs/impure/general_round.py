"""Runs a proof once, from left to right, in a way that stands for all its rounds.

Replay takes a built-in for a fact, and knows no cut. That is right only if each built-in gets its input
from the goals before it, and no earlier clause cuts the step away. So each target is run on a *pattern*
that covers all its goals, and a leaf binds nothing. Only once a target is left do later goals read what it
builds in the limit: they can wait for that. Nothing is bound further than it really is, and what is checked
of a goal holds of its instances too.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile
from typing import Any, TypeAlias

from ...engine.clauses.plan import Op, Step, plan_of
from ...engine.control import Bridge
from ...engine.machine import Machine
from ...program.clause import Clause
from ...program.purity import natures
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.instance import instantiate, unify_fresh
from ...terms.unify import Bindings, match
from ...terms.walk import copy, is_cyclic, is_ground, nodes, resolve, variables
from ..circular.patterns import generalise
from ..log import Exit
from ..record import Below, Disjunct, Hindrance, Loop, Node, Obstacle, Proof, Shared
from ..replay import stand_in
from .doubt import Doubt
from .trials import EFFECTS, Trials

Steps: TypeAlias = Iterator["Steps"]
"""A step that is being run yields each step below it, to be run first."""

_NEED_EXACT = {("when", 2), ("$each", 1)}  # a condition to wait for, and a goal whose solutions are counted


class _Blocked(Exception):
    pass


def find_obstacle(m: Machine, query: Term, proof: Proof, work: int) -> Obstacle | None:
    """What keeps replay from standing for a real derivation, if anything does."""
    obstacle = None
    for limits in (False, True):  # most proofs read no stream, and need not pay for its limit
        patterns: dict[Node, Any] = {}
        under_cut: set[Node] = set()
        try:
            left = work
            while (run := _Round(m, patterns, under_cut, limits, left)).widens(query, proof):
                left -= run.bindings.visited
            return None
        except _Blocked as blocked:
            obstacle = blocked.args[0]
    return obstacle


class _Round:
    def __init__(
        self, m: Machine, patterns: dict[Node, Any], under_cut: set[Node], limits: bool, work: int
    ) -> None:
        self._under_cut = under_cut  # the targets with a leaf that a cut commits to
        self.bindings = Bindings("off")
        self._program, self._patterns, self._limits, self._work = m.program, patterns, limits, work
        self._doubt = Doubt(self.bindings)
        self._trials = Trials(m, self.bindings, self._doubt)
        self._matchers: dict[Node, list[dict[Var, Any]]] = {}  # of each target's pattern with its leaves
        self._results: dict[Node, Any] = {}  # each finished target's pattern, as its steps bound it
        self._widened = False

    def widens(self, query: Term, proof: Proof) -> bool:
        """Whether it learnt more of a target's goals, so that this run does not count. Raises _Blocked."""
        stack = [self._step(proof.root, ("call", copy(query)), False)]
        try:
            while stack and not (self._widened and self._limits):  # no limit was taken of that loop
                if (below := next(stack[-1], None)) is None:
                    stack.pop()
                else:
                    stack.append(below)
        except _Blocked:
            if not self._widened:
                raise
        return self._widened

    def _step(self, node: Node, goal: Any, committed: bool) -> Steps:
        """``committed``: a cut will take the first solution, which need not be the search's."""
        key, called = key_of(goal), goal
        _require(self.bindings.visited <= self._work, "too large", node, key)
        if node.is_target:
            self._cover(node, goal)
            pattern: dict[Var, Any] = {}
            goal = copy(self._patterns[node], pattern)
            self._doubt.add(goal)
            self._matchers[node] = []
            committed |= node in self._under_cut
        if self._matchers:
            self._check_choice(node, goal, committed)
        values: dict[Var, Any] = {}
        _require(unify_fresh(self.bindings, node.clause.head, goal, values), "unbound", node, key)
        until = len(node.body) if committed else 0
        for place, (template, below) in enumerate(node.body):
            end = node.cuts.get(place, 0) if node.cuts else 0
            if end > max(place, until) and not self._is_settled(node.body[place:end], values):
                until = end
            if type(below) is Disjunct:
                for rival in below.earlier if self._matchers else ():
                    self._rule_out(rival, node, None, values, place < until)
            elif type(below) is Node:
                yield self._step(below, instantiate(template, values), place < until)
            else:
                self._leaf(node, below, instantiate(template, values), place < until)
        if node.is_target:
            if self._limits and not self._widened:
                self._take_limit(node, pattern)
                self._results[node] = self._measured(copy(goal))
            _require(self.bindings.unify(goal, called), "unbound", node, key)

    def _leaf(self, node: Node, below: Below, goal: Any, committed: bool) -> None:
        key = key_of(goal)
        if type(below) is Loop or type(below) is Shared:
            if committed and below.target not in self._under_cut:
                self._under_cut.add(below.target)
                self._widened = True
            if (matcher := self._cover(below.target, goal)) is None:
                self._widened = True
            elif type(below) is Loop:
                self._matchers[below.target].append(matcher)
            elif self._limits and not self._widened:
                self.bindings.unify(goal, self._measured(copy(self._results[below.target])))
            self._doubt.add(goal)
        elif type(below) is not Exit:
            _require(self.bindings.unify(goal[1], goal[2]), "unbound", node, key)
        else:
            _require(not node.repeats or not self._has_effect(goal), "effect", node, key)
            if self._matchers and below.shape != "irrelevant":
                _require(self._trials.binds_as_recorded(below, goal, committed), "unbound", node, key)
            _require(stand_in(self.bindings, below, goal), "unbound", node, key)

    def _cover(self, target: Node, goal: Any) -> dict[Var, Any] | None:
        """The matcher of the target's pattern with a goal; or None, and the pattern now covers that too."""
        pattern = self._patterns.get(target)
        matcher = None if pattern is None else match(pattern, self._measured(goal))
        if matcher is None:
            self._patterns[target] = self._measured(
                copy(goal) if pattern is None else generalise(pattern, goal)
            )
        return matcher

    def _measured(self, term: Term) -> Any:
        self.bindings.visited += sum(1 for _ in nodes(term))
        return term

    def _take_limit(self, target: Node, pattern: dict[Var, Any]) -> None:
        """Bind the leaves' variables to what the loop builds there, where that has no variable of its own."""
        matchers = self._matchers[target]
        ties = [(deref(matcher[old]), deref(new)) for matcher in matchers for old, new in pattern.items()]
        passed_on = {new for old, new in ties if old is new and type(new) is Var}
        passed_on -= {new for old, new in ties if old is not new and type(new) is Var}
        tied: list[Var] = []
        for old, new in ties:
            if type(old) is Var and old.ref is None and deref(new) is not old:
                old.ref = new
                tied.append(old)
        _, *limits = self._measured(resolve(("", *tied)))
        for variable in tied:
            variable.ref = None
        all_whole = passed_on.issuperset(variables(("", *limits)))
        for variable, limit in zip(tied, limits, strict=True):
            if all_whole or passed_on.issuperset(variables(self._measured(limit))):
                self.bindings.unify(variable, limit)

    def _is_settled(self, goals: list[tuple[Any, Below]], values: dict[Var, Any]) -> bool:
        """Whether the goals before a cut bind in every round what they bound in the search."""
        term = ("", *[instantiate(template, values) for template, _ in goals])
        if any(_has_loop(below) for _, below in goals):
            return is_ground(self._measured(term)) and not is_cyclic(term)
        return self._doubt.is_exact(term) and not (self._limits and is_cyclic(term))

    def _check_choice(self, node: Node, goal: Any, committed: bool) -> None:
        clause, key = node.clause, key_of(goal)
        if type(clause) is Bridge:
            runs = key != ("freeze", 2) or type(deref(goal[1])) is not Var
            _require(runs and (key not in _NEED_EXACT or self._doubt.is_exact(goal[1])), "unbound", node, key)
            return
        clauses = self._program.predicate(key, clause.in_library).index.select(goal)
        rivals = [rival for rival in takewhile(lambda each: each is not clause, clauses) if not rival.erased]
        self.bindings.visited += len(rivals)
        if committed and rivals and node.has_loop and all(map(_calls_itself, self._clauses_of(clause))):
            committed = False  # no clause ever comes to the cut
        for rival in rivals:
            self._rule_out(rival, node, goal, {}, committed)

    def _clauses_of(self, clause: Clause) -> list[Clause]:
        return self._program.predicate(key_of(clause.head), clause.in_library).clauses

    def _rule_out(
        self, rival: Clause, node: Node, goal: Any, values: dict[Var, Any], committed: bool
    ) -> None:
        """An earlier clause, or branch, must fail before it comes to a cut, or in a loop to an effect."""
        if rival.is_fact and not committed:
            return
        steps = plan_of(rival).steps
        guard = list(takewhile(lambda step: not _cuts(step, rival), steps))
        why: Hindrance = "cut"
        if node.repeats and self._has_effect(rival.body):
            quiet = list(takewhile(lambda step: not (step.branches or self._has_effect(step.goal)), guard))
            guard, why = quiet, "effect" if len(quiet) < len(guard) else "cut"
        if len(guard) < len(steps) or committed:
            mark, values = len(self.bindings.trail), dict(values)
            fits = goal is None or unify_fresh(self.bindings, rival.head, goal, values)
            _require(not fits or self._trials.must_fail(guard, values), why, node, key_of(node.clause.head))
            self._doubt.undo(mark)

    def _has_effect(self, goal: Term) -> bool:
        return bool(natures(self._program, goal) & EFFECTS)


def _cuts(step: Step, clause: Any) -> bool:
    barrier = getattr(clause, "outer", plan_of(clause)).barrier
    return step.goal is barrier or (step.op is Op.BRANCH and step.goal[-1] is barrier)


def _calls_itself(clause: Clause) -> bool:
    return any(
        step.op is Op.CALL and key_of(step.goal) == key_of(clause.head) for step in plan_of(clause).steps
    )


def _has_loop(below: Below) -> bool:
    node = below.target if type(below) is Shared else below
    return type(node) is Loop or (type(node) is Node and node.has_loop)


def _require(condition: bool, why: Hindrance, node: Node, key: Key) -> None:
    if not condition:
        raise _Blocked(Obstacle(why, node, key))
