"""Proves that a goal has one solution only, so that unrolling it could find no other answer.

Say that the goal can be resolved in one way only, and so can each goal that this leaves open, and that these
are finitely many up to renaming. Then each variable equals a term over the variables of the open goals. If
every cycle of those equations passes a constructor, they have one solution. The ancestor is an instance of
the goal, so it has that solution too, and closing the loop loses nothing.

The occurs check can spoil that. A loop that closes early shares variables that an unrolling would keep apart,
so a later goal of the ancestor may be refused the cycle that another loop would have closed.

A variable that the goal and the ancestor have in the same place is a *parameter*, which no step may bind.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from ...program.callgraph import call_graph, per_component
from ...program.database import Program
from ...program.hooks import tested_part
from ...program.purity import natures_of
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.rational import variant_key
from ...terms.unify import match
from ...terms.walk import copy, is_ground, nodes, variables
from ..core.frames import CallFrame
from .ancestors import Ancestor, is_last_goal
from .one_round import Round, Undecided

if TYPE_CHECKING:
    from .machine import LoopMachine

SHORT_LOOP = 200  # goals; a longer loop is looked at only when another answer is asked for
ATTEMPT_COST = 20
BASE_WORK = 6_000
WORK_PER_GOAL = 120
WASTED_SHARE = 8  # attempts that fail may take one part in this many of the search's steps
LONGEST_DEAD_END = 40


class _Way(NamedTuple):
    pattern: Any  # as this way binds it
    calls: list[Any]  # the patterns that it leaves open


class _Pattern:
    """``("", goal, *parameters)``, standing for all its variants."""

    __slots__ = ("is_dead", "solution", "term", "ways")

    def __init__(self, term: Any) -> None:
        self.term = term
        self.ways: list[_Way] | None = None
        self.is_dead: bool | None = None
        self.solution: Any = None  # False if none was proved


class Uniqueness:
    """What one query has found out."""

    def __init__(self) -> None:
        self.wasted = 0
        self._changes = 0  # of the program, when the patterns were resolved
        self._patterns: dict[Hashable, _Pattern] = {}
        self._last_work = 0

    def solution(self, m: LoopMachine, term: Any, work: int) -> Any:
        """The only instance of a pattern that can hold, or False."""
        self._last_work = m.steps + work
        if self._changes != m.program.changes:
            self._changes, self._patterns = m.program.changes, {}
        try:
            root = self._pattern(m, term)
            if root.solution is None:
                root.solution = False
                root.solution = self._solve(m, root)
        except Undecided:
            return False
        return root.solution

    def _pattern(self, m: LoopMachine, term: Any) -> _Pattern:
        left = self._last_work - m.steps
        if left <= 0 or next(islice(nodes(term), left, None), None) is not None:
            raise Undecided
        key = variant_key(term)
        m.work += len(key) // 2
        if key not in self._patterns:
            self._patterns[key] = _Pattern(copy(term))
        return self._patterns[key]

    def _ways(self, m: LoopMachine, pattern: _Pattern) -> list[_Way]:
        if pattern.ways is None:
            term, ways = copy(pattern.term), []
            mark = len(m.trail)
            try:
                for calls in Round(m, term, self._last_work).ways(term[1]):
                    _, bound, *patterns = copy(("", term, *[("", call, *term[2:]) for call in calls]))
                    ways.append(_Way(bound, [_general(m, each) for each in patterns]))
            finally:
                m.undo(mark)
            pattern.ways = ways
        return pattern.ways

    def _is_dead(self, m: LoopMachine, way: _Way, depth: int = 0) -> bool:
        """Whether one of its open calls is sure to fail."""
        for call in way.calls:
            pattern = self._pattern(m, call)
            if pattern.is_dead is None and depth < LONGEST_DEAD_END:
                pattern.is_dead = False
                pattern.is_dead = all(self._is_dead(m, each, depth + 1) for each in self._ways(m, pattern))
            if pattern.is_dead:
                return True
        return False

    def _only_way(self, m: LoopMachine, pattern: _Pattern) -> _Way:
        ways = self._ways(m, pattern)
        if len(ways) > 1:
            different = {self._pattern(m, ("", way.pattern, *way.calls)): way for way in ways}
            ways = list(islice((way for way in different.values() if not self._is_dead(m, way)), 2))
        if len(ways) != 1:
            raise Undecided
        parameters = [deref(parameter) for parameter in ways[0].pattern[2:]]
        if any(type(each) is not Var for each in parameters) or len(set(parameters)) < len(parameters):
            raise Undecided
        return ways[0]

    def _solve(self, m: LoopMachine, root: _Pattern) -> Any:
        """Set up the equation of each variable that the root's depend on, and solve them by unification."""
        parameters = [Var() for _ in root.term[2:]]
        unknowns: dict[Var, Var] = {}
        queue: list[tuple[_Pattern, Var]] = []

        def unknown(pattern: _Pattern, variable: Var) -> Var:
            if variable not in unknowns:
                unknowns[variable] = Var()
                queue.append((pattern, variable))
            return unknowns[variable]

        known = dict(zip(root.term[2:], parameters, strict=True))
        solution = copy(
            root.term, {v: known.get(v) or unknown(root, v) for v in variables(_tested(m, root.term))}
        )
        for pattern, variable in queue:
            way = self._only_way(m, pattern)
            value = (match(pattern.term, way.pattern) or {}).get(variable)
            if value is None:
                raise Undecided
            sources: dict[Var, Any] = dict(zip(map(deref, way.pattern[2:]), parameters, strict=True))
            wanted = set(variables(value))
            for call in way.calls:
                if not wanted.issubset(sources) and not wanted.isdisjoint(variables(call)):
                    below = self._pattern(m, call)
                    for theirs, ours in (match(below.term, call) or {}).items():
                        if ours in wanted and ours not in sources:
                            sources[ours] = unknown(below, theirs)
            if not wanted.issubset(sources):
                raise Undecided
            if (term := deref(copy(value, sources))) is not unknowns[variable]:
                unknowns[variable].ref = term
        return set(parameters).issuperset(variables(("", *unknowns.values()))) and solution


def is_only_answer(m: LoopMachine, goal: Any, ancestor: Ancestor) -> bool:
    """Whether it is proved that a goal, which is about to close on the ancestor, has no other answer."""
    if m.settings.search == "dfs":
        return False  # it keeps its duplicates
    if m.store.parked or (m.scope and ancestor.depth <= m.scope.search.depth):
        return False  # the ancestor need not hold with the bindings of a negated goal
    prover = m.ancestry.uniqueness = m.ancestry.uniqueness or Uniqueness()
    before, refused = m.steps, m.occurs_refused
    if prover.wasted > BASE_WORK + before // WASTED_SHARE:
        return False
    m.occurs_refused = False
    m.work += ATTEMPT_COST
    try:
        proved = _is_only_answer(m, prover, goal, ancestor)
    finally:
        m.occurs_refused = refused
    prover.wasted += 0 if proved else m.steps - before
    return proved


def may_be_refused(m: LoopMachine, call: CallFrame, ancestor: Ancestor) -> bool:
    """Whether the occurs check may yet fail the ancestor, once the call has closed on it."""
    is_checked = m.occurs == "on"
    return is_checked and _may_tie_a_knot(m.program, key_of(call[1])) and not is_last_goal(call[2], ancestor)


@per_component
def _may_tie_a_knot(program: Program, component: frozenset[Key]) -> bool:
    """Only a built-in, or a head with a variable twice, can ask a term to contain itself."""
    graph = call_graph(program)
    for key in graph.reachable(component):
        predicate = program.predicate(key)
        if predicate.dynamic or not all(each and program.find(each) for each in graph.called(key)):
            return True
        for clause in predicate.clauses:
            found = [node for node in nodes(clause.head) if type(node) is Var]
            if len(set(found)) < len(found):
                return True
    return False


def _is_only_answer(m: LoopMachine, prover: Uniqueness, goal: Any, ancestor: Ancestor) -> bool:
    key = key_of(goal)
    template = m.program.predicate(key).template
    tested = tested_part(goal, template) if template else goal
    unread = [part for part, sign in zip(goal[1:], template or (), strict=False) if sign == "-"]
    matcher = match(tested, ancestor.goal)
    if matcher is None or not is_ground(("", *unread)) or "effect" in natures_of(m.program, key):
        return False
    parameters = [variable for variable, value in matcher.items() if value is variable]
    work = m.settings.scaled(BASE_WORK + WORK_PER_GOAL * (m.ancestor.depth - ancestor.depth), "stage_work")
    solution = prover.solution(m, _general(m, ("", goal, *parameters)), work)
    if not solution:
        return False
    mark = len(m.trail)
    agrees = m.unify_with(_tested(m, copy(solution)), ("", ancestor.goal, *parameters), False)
    m.undo(mark)
    return agrees


def _general(m: LoopMachine, pattern: Any) -> Any:
    """The pattern with a fresh variable for each argument that a template leaves out, since any may close."""
    template = m.program.predicate(key_of(pattern[1])).template
    return ("", tested_part(pattern[1], template, Var), *pattern[2:]) if template else pattern


def _tested(m: LoopMachine, pattern: Any) -> Term:
    template = m.program.predicate(key_of(pattern[1])).template
    return ("", tested_part(pattern[1], template), *pattern[2:]) if template else pattern
