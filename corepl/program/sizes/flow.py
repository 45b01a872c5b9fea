"""Follows the size of one argument through a predicate's clauses, by abstract interpretation.

    perm(L, [H|T]) :- select(H, L, R), perm(R, T).

Nothing in this clause shows that R is shorter than L. The *summary* of select/3 does: when it succeeds, its
third argument is one shorter than its second. A summary comes from following the helper's own clauses in the
same way. For a recursive helper it is a least fixed point, with widening.

Goals are followed from left to right, so only what has run before a recursive call counts for that call.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple, TypeAlias

from ...syntax.shapes import is_binary
from ...terms.core import Key, deref, key_of
from ...terms.unify import Bindings
from ...terms.walk import copy
from ..database import Predicate, Program
from ..goals import calls, conjuncts, is_failure, unqualified
from ..hooks import bends
from ..ways import ways
from . import norms
from .norms import SAME, Change, Norm

LARGEST_HELPER = 200  # clauses; more make a table of data
DEEPEST_HELPER = 40  # helpers of helpers, for the sake of Python's stack
BASE_WORK = 100_000  # on one question about one recursion
WORK_PER_CLAUSE = 500
_HARMLESS = {"coinductive", "inductive", "discontiguous", "multifile"}
_UPPER_BOUNDS = {"<": 1, "=<": 1, ">": -1, ">=": -1}  # whether the left side is bounded above, or below
_EQUALITIES = ("=:=", "=\\=", "==", "\\==", "\\=", "=")

Changes: TypeAlias = dict[int, Change]
"""How each argument of a goal compares with the one that is followed, where that is known."""

Source: TypeAlias = tuple[Predicate, int]
"""A predicate, and the position of the argument that is followed."""


class Flow(NamedTuple):
    """What is found of one argument."""

    calls: list[tuple[Key, Changes]]  # the recursive calls, in the same order for every argument
    on_exit: Changes | None  # of the head, whenever it succeeds; None if it never does
    bounds: frozenset[int]  # 1 if a test bounds it from above, and -1 if from below


_NOTHING_KNOWN = Flow([], {}, frozenset())


class TooHard(Exception):
    pass


def budget(program: Program, component: frozenset[Key]) -> Callable[[int], None]:
    """A function that is told of work, and raises ``TooHard`` when there has been too much."""
    left = BASE_WORK + WORK_PER_CLAUSE * sum(program.predicate(key).size for key in component)

    def spend(work: int) -> None:
        nonlocal left
        left -= work
        if left < 0:
            raise TooHard

    return spend


class Flows:
    """The flows of one norm in a recursion. ``spend`` is told of the work, and may raise to stop it."""

    def __init__(
        self, program: Program, component: frozenset[Key], norm: Norm, spend: Callable[[int], None]
    ) -> None:
        self.program, self.component, self.norm, self.spend = program, component, norm, spend
        self._known: dict[Source, Flow] = {}
        self._assumed: dict[Source, Flow] = {}  # of the helpers whose fixed points are under way
        self._relied_on: set[Source] = set()  # those of them that the present result rests on

    def of(self, key: Key, position: int) -> Flow:
        """The flow in one of the recursion's own predicates."""
        source = (self.program.predicate(key), position)
        if source not in self._known:
            self._known[source] = self._follow(source, {})
        return self._known[source]

    def summary(self, source: Source, above: dict[Source, float]) -> Flow:
        """The flow in a helper. ``above`` has those under way, and how much the argument has grown since."""
        helper = source[0]
        if source in above:
            if above[source] >= 0:  # it may close a loop here, and then succeeds with anything
                return _NOTHING_KNOWN
            self._relied_on.add(source)
            return self._assumed[source]
        if source in self._known:
            return self._known[source]
        is_fixed = helper.size <= LARGEST_HELPER and helper.declarations.keys() <= _HARMLESS
        if not is_fixed or len(above) > DEEPEST_HELPER or bends(self.program, helper.key):
            return _NOTHING_KNOWN
        outer, self._relied_on = self._relied_on, set()
        flow = Flow([], None, frozenset())
        while True:
            assumed = self._assumed[source] = flow
            flow = _widened(assumed, self._follow(source, {**above, source: 0}))
            if source not in self._relied_on or flow == assumed:
                break
        if flow.on_exit is None and source in self._relied_on:
            flow = _NOTHING_KNOWN  # it has no finite proof, but may loop along edges that no result names
        self._relied_on.discard(source)
        if not self._relied_on:
            self._known[source] = flow
        self._relied_on |= outer
        return flow

    def _follow(self, source: Source, above: dict[Source, float]) -> Flow:
        predicate, position = source
        found: list[tuple[Key, Changes]] = []
        on_exit: Changes | None = None
        bounds: set[int] = set()
        for clause in predicate.clauses if above else predicate.rules:
            for way in ways(clause.normal):
                self.spend(1 + len(way))
                whole = ("", clause.head, *way)
                _, head, *goals = copy(whole) if any(is_binary(goal, "=") for goal in way) else whole
                walk = _Walk(self, head[position], predicate.in_library, above)
                if all(map(walk.passes, goals)) and walk.may_succeed:
                    on_exit = _joined(on_exit, walk.changes(head))
                found += walk.calls
                bounds |= walk.bounds
        return Flow(found, on_exit, frozenset(bounds))


class _Walk:
    """One way through a clause, on a copy that its equations bind as they are passed."""

    def __init__(self, flows: Flows, argument: Any, in_library: bool, above: dict[Source, float]) -> None:
        self._flows, self._in_library, self._above = flows, in_library, above
        self._references = [(argument, SAME)]  # terms, and how each compares with the argument
        self.calls: list[tuple[Key, Changes]] = []
        self.bounds: set[int] = set()
        self.may_succeed = True

    def passes(self, term: Any) -> bool:
        """Take in a goal. False if it is sure to fail, whichever argument is followed."""
        flows, goal = self._flows, unqualified(term)
        if is_binary(goal, "="):
            return Bindings("off").unify(goal[1], goal[2])
        recursive = [call for call in calls(term, flows.program.find) if call.key in flows.component]
        if recursive and not self._in_library:
            self.calls += [
                (key_of(each.goal), {} if each.through else self.changes(each.goal)) for each in recursive
            ]
        elif helper := flows.program.definition(key_of(goal), self._in_library or goal is not term):
            self._call(helper, goal)
        elif flows.norm is norms.value:
            self._compute(goal)
        return not is_failure(goal)

    def changes(self, goal: Any) -> Changes:
        found = {position: self._change(goal[position]) for position in range(1, key_of(goal)[1] + 1)}
        return {position: change for position, change in found.items() if change}

    def _change(self, term: Any) -> Change | None:
        self._flows.spend(len(self._references))
        found = [
            known.then(change)
            for reference, known in self._references
            if (change := self._flows.norm(deref(term), deref(reference)))
        ]
        return min(found, key=lambda change: (change.high, -change.low), default=None)

    def _call(self, helper: Predicate, goal: Any) -> None:
        for position, change in self.changes(goal).items():
            above = {source: growth + change.high for source, growth in self._above.items()}
            summary = self._flows.summary((helper, position), above)
            self.bounds |= summary.bounds
            self.may_succeed &= summary.on_exit is not None
            results = (summary.on_exit or {}).items()
            self._references += [(goal[at], change.then(result)) for at, result in results if at != position]

    def _compute(self, goal: Any, sign: int = 1) -> None:
        """Learn from a step of arithmetic or a comparison. Under a negation ``sign`` is -1."""
        if key_of(goal) == ("\\+", 1):
            for inner in conjuncts(goal[1]) if sign > 0 else ():
                self._compute(inner, -1)
        elif is_binary(goal, *_UPPER_BOUNDS, *_EQUALITIES):
            for variable, coefficient in norms.linear(("-", goal[1], goal[2]))[0].items():
                if coefficient and self._change(variable):
                    side = _UPPER_BOUNDS.get(goal[0])
                    self.bounds |= {sign * side * (1 if coefficient > 0 else -1)} if side else {1, -1}
        elif sign > 0 and (step := norms.step_of(goal)):
            if known := self._change(step.before):
                self._references.append((step.after, known.then(Change(step.amount, step.amount))))
            elif step.is_reversible and (known := self._change(step.after)):
                self._references.append((step.before, known.then(Change(-step.amount, -step.amount))))
                self.bounds |= {-1} if goal[0] == "succ" else set()  # it fails at 0


def _joined(earlier: Changes | None, changes: Changes) -> Changes:
    if earlier is None:
        return changes
    return {position: earlier[position].either(changes[position]) for position in earlier.keys() & changes}


def _widened(old: Flow, new: Flow) -> Flow:
    """What covers both. A bound that has moved jumps on to 0, or past that to infinity."""
    if old.on_exit is None or new.on_exit is None:
        return Flow([], new.on_exit if old.on_exit is None else old.on_exit, old.bounds | new.bounds)
    widened: Changes = {}
    for position, (low, high, edges) in _joined(old.on_exit, new.on_exit).items():
        before = old.on_exit[position]
        low = low if low == before.low else 0 if low >= 0 else -inf
        high = high if high == before.high else 0 if high <= 0 else inf
        widened[position] = Change(low, high, edges)
    return Flow([], widened, old.bounds | new.bounds)
