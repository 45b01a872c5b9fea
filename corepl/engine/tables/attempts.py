"""One run of a remembered goal's clauses, which reads a result for each remembered subgoal.

The order is that of the ordinary search. A run starts with no ancestors, and ends at its first proof, whose
bindings and log the goal keeps. ``settling.py`` says which goals run again, and when results are final.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...settings import OBSERVE, PLAIN
from ...terms.core import Key, Var, key_of
from ...terms.rational import variant_key
from ..clauses.resolution import CLAUSES
from ..core.frames import Frame, Procedure
from ..loops.assumptions import count_loop, looped_since
from ..loops.negation import is_negated
from ..loops.stages import ENTER, LEAVE
from .continuations import in_condition, is_cut_short
from .goals import FALSE, Goal, Remembered, Result, Settled, Unsettled
from .keys import Canonical
from .proofs import subgoals
from .settling import Settling, revise, settle

if TYPE_CHECKING:
    from .machine import TableMachine

CARELESS_CALLS = 64  # after so many in one run, its helpers' goals are remembered too
GOAL_COST = 12  # in steps


class Ways(NamedTuple):
    """The ways in which a goal's clauses succeed. ``by_answers``: those with the same evidence are one."""

    by_answers: bool
    found: set[Hashable]

    def add(self, term: Any, steps: list[Any]) -> None:
        calls = [step.call for step in steps if type(step) is Settled and None in step.goal.name]
        self.found.add(variant_key(("", term, *calls)) if self.by_answers else len(self.found))


class Attempt:
    """One run of a goal's clauses. With ``ways``, it goes on to look for a second proof instead."""

    __slots__ = (
        "assumed",
        "depth",
        "doubts",
        "failed",
        "first",
        "goal",
        "height",
        "left_no_choice",
        "may_negate",
        "outer",
        "parked",
        "producing",
        "relied",
        "settling",
        "term",
        "then",
        "ways",
        "work",
    )
    term: Any  # the copy of the goal that it runs
    relied: frozenset[Key]  # of the search around it, which is set aside meanwhile

    def __init__(
        self, m: TableMachine, goal: Goal, then: Frame, settling: tuple[Goal, Settling] | None
    ) -> None:
        tables = m.tables
        outer = self.outer = tables.attempt
        self.goal, self.then = goal, then
        self.settling = settling  # the leader that asked for this run, if it is not the goal's first
        self.depth: int = outer.depth + 1 if outer else 0
        self.height, self.assumed = len(m.choices), m.ancestry.assumed
        self.doubts, self.producing = len(tables.doubted), len(tables.producing)
        self.parked = len(m.store.parked)
        self.work, self.left_no_choice = 0, False
        self.ways: Ways | None = None
        self.may_negate = False  # whether a condition in it read an assumption
        self.first: Result | None = None  # its result, while it runs again on the opposite assumptions
        self.failed: set[Hashable] | None = None  # its helpers' goals, once it is careful

    def is_left(self, m: TableMachine) -> bool:
        """Whether catch/3 has taken an error from the run of a subgoal, which so never ended."""
        return m.tables.attempt is not self


def start(m: TableMachine, predicate: Remembered, name: tuple[Any, ...], then: Frame) -> Frame:
    tables = m.tables
    goal = tables.goals[name] = Goal(predicate, name, len(tables.unsettled))
    tables.unsettled.append(goal)
    m.work += GOAL_COST
    attempt = Attempt(m, goal, then, None)
    if attempt.depth >= m.settings.depth:
        advice = PLAIN + OBSERVE if goal.coinductive else OBSERVE
        raise m.settings.reached("depth", f"no loop down to {predicate.key[0]}/{len(name) - 1}", advice)
    return begin(m, attempt)


def begin(m: TableMachine, attempt: Attempt) -> Frame:
    m.push((_FAILED, attempt, None))
    m.tables.attempt = attempt
    if m.staged:
        attempt.relied, m.scope.search.relied = m.scope.search.relied, FALSE.relied
    if attempt.goal.work > CARELESS_CALLS:
        attempt.failed = set()
    return _clauses(m, attempt)


def _clauses(m: TableMachine, attempt: Attempt) -> Frame:
    goal = attempt.goal
    parts = [Var() if part is None else part.term if type(part) is Canonical else part for part in goal.name]
    parts[0] = goal.predicate.key[0]
    term = attempt.term = tuple(parts) if goal.predicate.key[1] else parts[0]
    m.ancestor = m.ancestry.root
    end: Frame = (PROVED, attempt, None)
    if attempt.failed is None or not m.staged:
        return (CLAUSES, (goal.predicate.call, term), end)
    return (ENTER, None, (CLAUSES, (goal.predicate.call, term), (LEAVE, None, end)))


def call_goal(
    m: TableMachine, frame: Frame, attempt: Attempt, predicate: Remembered, name: Any
) -> Frame | None:
    """A call of a remembered goal from the clauses of another."""
    attempt.work += 1
    if attempt.work > CARELESS_CALLS and attempt.failed is None:
        return be_careful(m, attempt, frame)
    caller = attempt.goal.predicate
    without = caller.without_loops
    if (
        without
        and (without == "any" or predicate.recursion is caller.recursion)
        and not is_cut_short(frame[2])
    ):
        predicate = predicate.twin(without)
        name = predicate.renamed(name)
    goal = m.tables.goals.get(name)
    if goal is None:
        return start(m, predicate, name, (_READ, (name, frame[1]), frame[2]))
    m.tables.hits += 1
    return _read(m, attempt, goal, frame[1], frame[2])


@Procedure
def _READ(m: TableMachine, frame: Any) -> Frame | None:
    name, call = frame[1]
    return _read(m, m.tables.attempt, m.tables.goals[name], call, frame[2])


def _read(m: TableMachine, attempt: Any, goal: Goal, call: Any, rest: Frame) -> Frame | None:
    if goal.place >= 0:
        reader = attempt.goal
        if (
            len(m.tables.producing) > attempt.producing
            or (reader.predicate.may_negate_itself and is_negated(rest, PROVED))
            or (m.ancestor.depth and not reader.coinductive and _passes_coinductive(m))
        ):
            raise Unsettled
        reader.oldest = min(reader.oldest, goal.oldest)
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
    attempt, trail, log = frame[1], m.trail, m.log
    if attempt.is_left(m) or len(log) > m.log_limit or len(m.store.parked) != attempt.parked:
        raise Unsettled
    if attempt.ways:
        attempt.ways.add(attempt.term, log[m.choices[attempt.height][2] :])
        return attempt.then if len(attempt.ways.found) > 1 else None
    _, mark, logged, m.ancestor, m.scope = m.choices[attempt.height]
    looped = looped_since(m, attempt.assumed)
    tests = not attempt.goal.predicate.recursion.monotone
    shown = looped_since(m, attempt.assumed, hidden=False) if tests else looped
    result = Result(True, looped, attempt.term, log[logged:], logged, shown)
    attempt.left_no_choice = len(m.choices) == attempt.height + 1 and attempt.failed is None
    for entry in reversed(trail[mark:]):
        if type(entry) is not Var:  # the variables are the run's own, and stay bound
            entry.ref = None
    del m.choices[attempt.height :], trail[mark:], log[logged:]
    return _finish(m, attempt, result)


@Procedure
def _FAILED(m: TableMachine, frame: Frame) -> Frame:
    attempt = frame[1]
    if attempt.is_left(m):
        raise Unsettled
    if attempt.failed is None and m.staged and m.scope.refused:  # it may hold in a later stage
        m.push(frame)
        return _again(m, attempt)
    return attempt.then if attempt.ways else _finish(m, attempt, FALSE)


def _finish(m: TableMachine, attempt: Attempt, result: Result) -> Frame:
    """Take the result of a run, and go on with the settling that it begins or belongs to."""
    tables, goal = m.tables, attempt.goal
    if attempt.first:
        if result.holds != attempt.first.holds:
            raise Unsettled  # the condition is a negation
        result = attempt.first
    elif attempt.may_negate and result.holds != goal.coinductive:
        attempt.first = result
        m.push((_FAILED, attempt, None))
        return _clauses(m, attempt)
    tables.attempt, goal.work = attempt.outer, attempt.work
    if m.staged:
        relied, m.scope.search.relied = m.scope.search.relied, attempt.relied
        result = result._replace(relied=relied) if relied and not result.holds else result
    try:
        if attempt.settling:
            leader, settling = attempt.settling
            again = settling.send(result)
        else:
            if goal.oldest == goal.place and not goal.readers and tables.unsettled[-1] is goal:
                goal.result, goal.place = result, -1  # it is on no cycle
                tables.unsettled.pop()
                if attempt.left_no_choice and all(below.has_one_proof for below, _ in subgoals(goal)):
                    goal.has_one_proof = not (m.staged and m.scope.refused) or None
                return attempt.then
            revise(goal, result, tables.doubted)
            if goal.oldest < goal.place or (attempt.outer is None and _leaves_in_haste(m, goal)):
                return attempt.then
            leader, settling = goal, settle(goal, tables.unsettled, tables.doubted, attempt.doubts)
            again = next(settling)
    except StopIteration:
        if leader.oldest == leader.place:
            _close(m, leader, lambda member: True)
        return attempt.then
    return begin(m, Attempt(m, again, attempt.then, (leader, settling)))


def _leaves_in_haste(m: TableMachine, leader: Goal) -> bool:
    """Drop what is provisional under a final result. Only once, so no goal is decided more than twice."""
    tables = m.tables
    if not (tables.hasty and tables.doubted and leader.is_past_change):
        return False
    if any(goal.coinductive != leader.coinductive for goal in tables.unsettled[leader.place :]):
        return False
    tables.hasty = False
    _close(m, leader, lambda member: member.is_past_change)
    return True


def _close(m: TableMachine, leader: Goal, is_final: Callable[[Goal], bool]) -> None:
    tables, start = m.tables, leader.place
    members = tables.unsettled[start:]
    if any(goal.coinductive != leader.coinductive for goal in members) and not all(
        goal.predicate.declared for goal in members if goal.coinductive
    ):
        raise Unsettled  # only a declared goal makes a proof of a cycle through an inductive one
    for goal in members:
        goal.place, goal.readers = -1, []
        if not is_final(goal):
            del tables.goals[goal.name]
    del tables.unsettled[start:]


def be_careful(m: TableMachine, attempt: Attempt, frame: Frame) -> Frame:
    """Start the run again, unless this call stands inside a built-in that must be left to finish."""
    end = frame
    while end[2] is not None:
        end = end[2]
    if end[0] is not PROVED:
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
