"""Evaluating a subgoal's truth value: one run of its clauses, which reads the results of other subgoals.

The order is that of the ordinary search. A run starts with no ancestors, and ends at its first proof, whose
bindings and log the goal keeps. ``settling.py`` says which goals run again, and when results are final.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import OBSERVE, PLAIN
from ...program.registry import DRAWS
from ...terms.core import Key, Var, key_of
from ...terms.rational import variant_key
from ..clauses.resolution import CLAUSES
from ..core.frames import Frame, Procedure
from ..loops.assumptions import count_loop, looped_since
from ..loops.negation import is_negated
from ..loops.plainly import fills_memory
from ..loops.stages import ENTER, LEAVE
from .completion import COMPLETE, Evaluation, Unsettled
from .continuations import in_condition, is_cut_short, skip_to
from .goals import FALSE, Goal, Remembered, Result, Settled
from .keys import Canonical
from .proofs import has_its_evidence, subgoals
from .settling import Settling, revise

if TYPE_CHECKING:
    from .machine import TableMachine

CARELESS_CALLS = 64  # after so many in one run, its helpers' goals are remembered too
GOAL_COST, GOAL_OVERHEAD = 12, 20  # in steps; the second is charged to no stage


class Ways(NamedTuple):
    """The ways in which a goal's clauses succeed. With ``by_answers``, those of equal evidence are one."""

    by_answers: bool
    found: set[Hashable]

    def add(self, term: Any, steps: list[Any]) -> None:
        calls = [step.call for step in steps if type(step) is Settled and None in step.goal.name]
        self.found.add(variant_key(("", term, *calls)) if self.by_answers else len(self.found))


class Attempt(Evaluation):
    """One run of a goal's clauses, after which the frame ``then`` runs.

    The first run of a goal may turn out to be a leader. A later one works for a ``leader``, or else it has
    ``ways``, and goes on to look for a second proof of a goal that is complete.
    """

    term: Any  # the copy of the goal that it runs
    relied: frozenset[Key]  # of the search around it, which is set aside meanwhile

    def __init__(
        self,
        m: TableMachine,
        goal: Goal,
        then: Frame,
        is_apart: bool,
        leader: Attempt | None = None,
        ways: Ways | None = None,
    ) -> None:
        Evaluation.__init__(self, m, None if leader or ways else goal, is_apart)
        self.goal, self.then, self.is_apart, self.leader, self.ways = goal, then, is_apart, leader, ways
        enclosing = self.enclosing = m.tables.attempt
        m.tables.attempt = self
        self.depth: int = leader.depth if leader else enclosing.depth + 1 if enclosing else 0
        self.height, self.assumed, self.parked = len(m.choices), m.ancestry.assumed, len(m.store.parked)
        self.draws: int = enclosing.draws if enclosing else DRAWS.count
        self.work, self.left_no_choice = 0, False
        self.is_spoiled = False  # whether a catch/3 in it has taken an error from the run of another goal
        self.settling: Settling | None = None
        self.may_negate = False  # whether a condition in it read an assumption
        self.first: Result | None = None  # its result, while it runs again on the opposite assumptions
        self.failed: set[Hashable] | None = None  # its helpers' goals, once it is careful

    def begin(self, m: TableMachine) -> Frame:
        m.push((_FAILED, self, None))
        if m.staged:
            self.relied, m.scope.search.relied = m.scope.search.relied, FALSE.relied
        if self.goal.work > CARELESS_CALLS:
            self.failed = set()
        return _clauses(m, self)

    def next_step(self, m: TableMachine, work: list[Goal]) -> Frame | None:
        if self.settling is None:
            if not self.goal.readers or (work and self._may_leave_in_haste()):
                return None
            self.settling = Settling(self.goal, self.tables.stack)
        goal = self.settling.next_goal(work)
        return Attempt(m, goal, self.then, False, leader=self).begin(m) if goal else None

    def _may_leave_in_haste(self) -> bool:
        """Whether the result that was asked for is final, so that the provisional ones can just be dropped.

        That is allowed once in a query, so no goal is decided more than twice.
        """
        leader, tables = self.goal, self.tables
        if self.enclosing or not tables.hasty or not leader.is_past_change:
            return False
        return all(goal.coinductive == leader.coinductive for goal in tables.stack[self.place :])

    def unfinished(self) -> list[Goal]:
        return self.settling.doubts() if self.settling else []

    def complete(self, m: TableMachine, members: list[Goal]) -> None:
        leader = self.goal
        for goal in members:
            is_final = self.settling or not leader.readers or goal.is_past_change
            if is_final and goal.result.holds and goal.predicate.evidence and not has_its_evidence(m, goal):
                raise Unsettled  # another proof may have it
        if not leader.readers:  # it is on no cycle
            if self.left_no_choice and all(below.has_one_proof for below, _ in subgoals(leader)):
                leader.has_one_proof = not (m.staged and m.scope.refused) or None
            return
        is_mixed = any(goal.coinductive != leader.coinductive for goal in members)
        if is_mixed and not all(goal.predicate.declared for goal in members if goal.coinductive):
            raise Unsettled  # only a declared goal makes a proof of a cycle through an inductive one
        for goal in members:
            goal.readers = []
        if self.settling is None:  # it leaves in haste
            self.tables.hasty = False
            for goal in members:
                if not goal.is_past_change:
                    del self.tables.subgoals[goal.name]

    def abandon(self, members: list[Goal]) -> None:
        if self.enclosing and not self.is_apart:
            self.enclosing.is_spoiled = True

    def leave(self) -> None:
        Evaluation.leave(self)
        self.tables.attempt = self.enclosing

    def resume_caller(self, m: TableMachine) -> Frame:
        return self.then


def start(m: TableMachine, goal: Goal, then: Frame, is_apart: bool) -> Frame:
    """Begin the first run of a goal that is new to the table."""
    m.work += GOAL_COST
    m.overhead += GOAL_OVERHEAD
    attempt = Attempt(m, goal, then, is_apart)
    is_too_deep = attempt.depth >= m.settings.depth
    if goal.predicate.call.looping.is_for_prolog and (is_too_deep or fills_memory(m, attempt.depth)):
        raise Unsettled  # the search can go on plainly
    if is_too_deep:
        name, arity = goal.predicate.key
        advice = (PLAIN, OBSERVE) if goal.coinductive else (OBSERVE,)
        raise m.settings.reached("depth", f"no loop down to {name}/{arity}", *advice)
    return attempt.begin(m)


def _clauses(m: TableMachine, attempt: Attempt) -> Frame:
    goal = attempt.goal
    parts = [Var() if part is None else part.term if type(part) is Canonical else part for part in goal.name]
    parts[0], arity = goal.predicate.key
    term = attempt.term = tuple(parts) if arity else parts[0]
    m.ancestor = m.ancestry.root
    end: Frame = (PROVED, attempt, None)
    if attempt.failed is None or not m.staged:
        return (CLAUSES, (goal.predicate.call, term), end)
    return (ENTER, None, (CLAUSES, (goal.predicate.call, term), (LEAVE, None, end)))


def call_goal(
    m: TableMachine, frame: Frame, attempt: Attempt, predicate: Remembered, name: Any
) -> Frame | None:
    """Call a remembered goal from the clauses of another."""
    _, call, rest = frame
    attempt.work += 1
    if attempt.work > CARELESS_CALLS and attempt.failed is None:
        return be_careful(m, attempt, frame)
    caller = attempt.goal.predicate
    without = caller.without_loops
    if without and (without == "any" or predicate.recursion is caller.recursion) and not is_cut_short(rest):
        predicate = predicate.twin(without)
        name = predicate.renamed(name)
    goal = m.tables.subgoals.get(name)
    if goal is None:
        goal = Goal(predicate, name)
        return start(m, goal, (_READ, (attempt, goal, call), rest), False)
    m.tables.hits += 1
    return _read(m, attempt, goal, call, rest)


@Procedure
def _READ(m: TableMachine, frame: Frame) -> Frame | None:
    _, (attempt, goal, call), rest = frame
    return _read(m, attempt, goal, call, rest)


def _read(m: TableMachine, attempt: Attempt, goal: Goal, call: Any, rest: Frame) -> Frame | None:
    """Give a call the result that its goal has so far."""
    if goal.place != COMPLETE:
        m.tables.running.depend_on(goal)
        if attempt.draws != DRAWS.count and not goal.predicate.declared:
            raise Unsettled  # the goal may go another way the next time
        reader = attempt.goal
        if (reader.predicate.may_negate_itself and is_negated(rest, PROVED)) or (
            m.ancestor.depth and not reader.coinductive and _passes_coinductive(m)
        ):
            raise Unsettled
        if not goal.readers or goal.readers[-1] is not reader:
            goal.readers.append(reader)
        if (
            not reader.predicate.recursion.monotone
            and goal.result.holds == goal.coinductive == reader.coinductive
        ):
            if attempt.first:
                return None if goal.coinductive else rest
            attempt.may_negate = attempt.may_negate or in_condition(rest)
    return give_result(m, goal, call, rest)


def give_result(m: TableMachine, goal: Goal, call: Any, rest: Frame) -> Frame | None:
    """Succeed or fail as the goal did, resting on the same loops."""
    result = goal.result
    if not result.holds:
        if result.relied and m.scope:
            m.scope.search.relied |= result.relied
        return None
    m.log.append(Settled(goal, call))
    if result.shown:
        count_loop(m, result.shown)
    if len(result.looped) > len(result.shown):
        count_loop(m, result.looped - result.shown, hidden=True)
    return rest


def _passes_coinductive(m: TableMachine) -> bool:
    """Whether a coinductive goal that is not remembered stands between the reader and what it reads."""
    ancestor = m.ancestor
    while ancestor.depth:
        if not m.procedure(key_of(ancestor.goal), False).looping.inductive:
            return True
        ancestor = ancestor.parent
    return False


@Procedure
def PROVED(m: TableMachine, frame: Frame) -> Frame | None:
    """Ends the clauses of a goal that is being decided, and keeps their proof."""
    _, attempt, _ = frame
    trail, log = m.trail, m.log
    _require_running(m, attempt)
    if len(log) > m.log_limit or len(m.store.parked) != attempt.parked:
        raise Unsettled
    _, mark, logged, ancestor, scope = m.choices[attempt.height]
    if attempt.ways:
        attempt.ways.add(attempt.term, log[logged:])
        return attempt.then if len(attempt.ways.found) > 1 else None
    m.ancestor, m.scope = ancestor, scope
    looped = shown = (
        FALSE.looped if m.ancestry.assumed is attempt.assumed else looped_since(m, attempt.assumed)
    )
    if looped and not attempt.goal.predicate.recursion.monotone:
        shown = looped_since(m, attempt.assumed, hidden=False)
    result = Result(True, looped, attempt.term, log[logged:], logged, shown)
    attempt.left_no_choice = len(m.choices) == attempt.height + 1 and attempt.failed is None
    for entry in reversed(trail[mark:]):
        if type(entry) is not Var:  # the variables are the run's own, and stay bound
            entry.ref = None
    del m.choices[attempt.height :], trail[mark:], log[logged:]
    return _finish(m, attempt, result)


@Procedure
def _FAILED(m: TableMachine, frame: Frame) -> Frame | None:
    _, attempt, _ = frame
    _require_running(m, attempt)
    if attempt.failed is None and m.staged and m.scope.refused:  # it may hold in a later stage
        m.push(frame)
        return _again(m, attempt)
    return attempt.then if attempt.ways else _finish(m, attempt, FALSE)


def _require_running(m: TableMachine, attempt: Attempt) -> None:
    """A run has no result if a catch/3 has spoiled it, or if a later stage comes back to it after its end."""
    if attempt.is_spoiled or m.tables.running is not attempt:
        raise Unsettled


def _finish(m: TableMachine, attempt: Attempt, result: Result) -> Frame | None:
    """Take the result of a run, and go on towards the fixed point of its SCC."""
    goal, leader, pending = attempt.goal, attempt.leader, m.tables.pending
    if attempt.first:
        if result.holds != attempt.first.holds:
            raise Unsettled  # the condition is a negation
        result = attempt.first
    elif attempt.may_negate and result.holds != goal.coinductive:
        attempt.first = result
        m.push((_FAILED, attempt, None))
        return _clauses(m, attempt)
    goal.work = attempt.work
    if m.staged:
        relied, m.scope.search.relied = m.scope.search.relied, attempt.relied
        result = result._replace(relied=relied) if relied and not result.holds else result
    if leader and leader.settling:
        attempt.leave()
        leader.settling.take(goal, result, pending)
        return leader.drive(m)
    revise(goal, result, pending)
    return attempt.drive(m)


def be_careful(m: TableMachine, attempt: Attempt, frame: Frame) -> Frame:
    """Make a run remember its helpers' goals, and search in stages of its own.

    It starts again, unless this call stands inside a built-in that must be left to finish.
    """
    end, _, _ = skip_to(frame, lambda procedure: procedure is PROVED)
    if end is not PROVED:
        attempt.failed = set()
        return frame
    del m.choices[attempt.height + 1 :]
    m.restore(m.choices[-1])
    return _again(m, attempt)


def _again(m: TableMachine, attempt: Attempt) -> Frame:
    attempt.failed = set()
    if attempt.ways:
        attempt.ways.found.clear()
    return _clauses(m, attempt)
