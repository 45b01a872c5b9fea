"""Runs a proof once, from left to right, in a way that stands for all its rounds.

Replay takes a built-in for a fact, and knows no cut. That is right only if each built-in gets its input
from the goals before it, and no earlier clause cuts the step away. So each target is run on a *pattern*
that covers all its goals, and a leaf binds nothing. Only once a target is left do later goals read what it
builds in the limit: they can wait for that. Nothing is bound further than it really is, and what is checked
of a goal holds of its instances too.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal, TypeAlias, get_args

from ...engine.machine import Machine
from ...terms.core import Term, Var, deref, key_of
from ...terms.instance import instantiate, unify_fresh
from ...terms.unify import Bindings, match
from ...terms.walk import copy, is_ground, nodes, rebuild, variables
from ..circular.patterns import generalise
from ..log import Exit
from ..record import Below, Disjunct, Loop, Node, Obstacle, Proof, Shared
from ..replay import stand_in
from .doubt import UNKNOWN, Doubt
from .effects import effect_in_loop
from .rivals import Blocked, Rivals, require
from .trials import Trials

Steps: TypeAlias = Iterator["Steps"]
"""A step that is being run yields each step below it, to be run first."""

Limits: TypeAlias = Literal["none", "whole", "partial"]
"""Which limits of loops later goals may read: those with no variable of their own, or the others too."""


def find_obstacle(m: Machine, query: Term, proof: Proof, work: int) -> Obstacle | None:
    """What keeps replay from standing for a real derivation, if anything does."""
    if obstacle := effect_in_loop(m.program, proof, m.effects) if m.effects else None:
        return obstacle
    for limits in get_args(Limits):  # most proofs read no stream, and need not pay for its limit
        patterns: dict[Node, Any] = {}
        under_cut: set[Node] = set()
        try:
            left = work
            while (run := _Round(m, patterns, under_cut, limits, left)).widens(query, proof):
                left -= run.bindings.visited
            return None
        except Blocked as blocked:
            obstacle = blocked.args[0]
    return obstacle


class _Round:
    def __init__(
        self, m: Machine, patterns: dict[Node, Any], under_cut: set[Node], limits: Limits, work: int
    ) -> None:
        self._under_cut = under_cut  # the targets with a leaf that a cut commits to
        self.bindings = Bindings("off")
        self._patterns, self._work = patterns, work
        self._limits, self._partial = limits != "none", limits == "partial"
        self._doubt = Doubt(self.bindings, self._partial)
        self._trials = Trials(m, self.bindings, self._doubt)
        self._rivals = Rivals(m.program, self.bindings, self._doubt, self._trials)
        self._matchers: dict[Node, list[dict[Var, Any]]] = {}  # of each target's pattern with its leaves
        self._results: dict[Node, Any] = {}  # each finished target's pattern, as its steps bound it
        self._widened = False

    def widens(self, query: Term, proof: Proof) -> bool:
        """Whether it learnt more of a target's goals, so that this run does not count. Raises Blocked."""
        self._rivals.loops_cut = any(
            _has_loop(below)
            for node in proof.repeating
            for start, end in (node.cuts or {}).items()
            for _, below in node.body[start:end]
        )
        stack = [self._step(proof.root, ("call", copy(query)), False)]
        try:
            while stack and not (self._widened and self._limits):  # no limit was taken of that loop
                if (below := next(stack[-1], None)) is None:
                    stack.pop()
                else:
                    stack.append(below)
        except Blocked:
            if not self._widened:
                raise
        return self._widened

    def _step(self, node: Node, goal: Any, committed: bool) -> Steps:
        """``committed``: a cut will take the first solution, which need not be the search's."""
        key, called = key_of(goal), goal
        require(self.bindings.visited <= self._work, "too large", node, key)
        if node.is_target:
            self._cover(node, goal)
            pattern: dict[Var, Any] = {}
            goal = copy(self._patterns[node], pattern)
            self._doubt.add(goal)
            self._matchers[node] = []
            committed |= node in self._under_cut
        if self._matchers:
            self._rivals.check_step(node, goal, committed)
        values: dict[Var, Any] = {}
        require(unify_fresh(self.bindings, node.clause.head, goal, values), "unbound", node, key)
        until = len(node.body) if committed else 0
        for place, (template, below) in enumerate(node.body):
            end = node.cuts.get(place, 0) if node.cuts else 0
            if end > max(place, until) and not self._is_settled(node.body[place:end], values):
                until = end
            if type(below) is Disjunct:
                for rival in below.earlier if self._matchers else ():
                    self._rivals.rule_out(rival, node, None, values, place < until)
            elif type(below) is Node:
                yield self._step(below, instantiate(template, values), place < until)
            else:
                self._leaf(node, below, instantiate(template, values), place < until)
        if node.is_target:
            if self._limits and not self._widened:
                self._take_limit(node, pattern)
                self._results[node] = self._measured(copy(goal))
            require(self.bindings.unify(goal, called), "unbound", node, key)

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
            require(self.bindings.unify(goal[1], goal[2]), "unbound", node, key)
        else:
            require(not node.repeats or not self._rivals.has_effect(goal), "effect", node, key)
            if self._matchers and below.shape != "irrelevant":
                require(self._trials.binds_as_recorded(below, goal, committed), "unbound", node, key)
            require(stand_in(self.bindings, below, goal), "unbound", node, key)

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
        """Bind the leaves' variables to what the loop builds there. Its own differ in each round."""
        matchers = self._matchers[target]
        ties = [(deref(matcher[old]), deref(new)) for matcher in matchers for old, new in pattern.items()]
        passed_on = {new for old, new in ties if old is new and type(new) is Var}
        passed_on -= {new for old, new in ties if old is not new and type(new) is Var}
        tied: list[Var] = []
        for old, new in ties:
            if type(old) is Var and old.ref is None and deref(new) is not old:
                old.ref = new
                tied.append(old)
        _, *limits = self._measured(
            rebuild(("", *tied), lambda each: UNKNOWN if self._partial and each not in passed_on else each)
        )
        for variable in tied:
            variable.ref = None
        all_whole = passed_on.issuperset(variables(("", *limits)))
        for variable, limit in zip(tied, limits, strict=True):
            if all_whole or passed_on.issuperset(variables(self._measured(limit))):
                self.bindings.unify(variable, limit)

    def _is_settled(self, goals: list[tuple[Any, Below]], values: dict[Var, Any]) -> bool:
        """Whether the goals before a cut bind in every round what they bound in the search."""
        term = ("", *[instantiate(template, values) for template, _ in goals])
        if any(_has_loop(below) for _, below in goals) and not is_ground(self._measured(term)):
            return False
        return self._doubt.is_exact(term)


def _has_loop(below: Below) -> bool:
    node = below.target if type(below) is Shared else below
    return type(node) is Loop or (type(node) is Node and node.has_loop)
