"""A branch that has passed an undefined literal goes on with that literal *delayed*, as in SLG resolution.

Its solutions are then conditional, and must not be taken for true ones. In

    p :- undefined, !, fail.        p.

the cut would make p false. So a delay puts a guard before the first frame that would act on a solution. If
that frame ends a negation, the solution is a conditional answer of the negation, which has a nameless table
for the purpose, and what follows the negation is delayed in its turn. Any other use of it ends as unknown.

The choices that such a cut would have removed are still tried, since one may give a true solution. They are
*spared*: they may not change any state, or throw a ball that is caught outside them.
"""

from __future__ import annotations

from bisect import insort
from typing import TYPE_CHECKING, Any

from ...errors import LimitReached
from ...program.goals import is_failure
from ...program.normal import cuts_its_clause
from ...syntax.writer import format_term
from ...terms.core import Term, deref, key_of
from ...terms.walk import copy
from ..clauses.plan import Alternative
from ..clauses.resolution import RETRY, apply, clauses_left
from ..core.frames import CUT, Frame, Procedure
from ..loops.collecting import COUNTED
from ..loops.repeats import EXITED
from ..loops.stages import LEAVE, is_spent
from .answer_tables import AnswerTable, Literal, Use
from .completion import COMPLETE, Unsettled
from .continuations import commits

if TYPE_CHECKING:
    from .machine import TableMachine

CANNOT_WAIT: set[Procedure] = set()  # frames of a higher floor that need its present state
SEE_DELAYS = "call_delays(Goal, Delays) tells a true answer from an undefined one"
GROUND: Any = ("",)  # the values of a goal with no variables


class Delay:
    """A literal that the present branch has passed, after those before it."""

    __slots__ = ("before", "goal", "literal")

    def __init__(self, literal: Literal, goal: Term, before: Delay | None) -> None:
        self.literal, self.goal, self.before = literal, goal, before


def delayed_since(m: TableMachine, mark: Delay | None) -> list[Delay]:
    """The delays since ``m.tables.delays`` was the mark, in order."""
    found, each = [], m.tables.delays
    while each is not mark and each is not None:
        found.append(each)
        each = each.before
    return found[::-1]


def literals_since(m: TableMachine, mark: Delay | None) -> tuple[Literal, ...]:
    return tuple(dict.fromkeys([each.literal for each in delayed_since(m, mark)]))


def delay(m: TableMachine, literal: Literal, goal: Term, rest: Frame) -> Frame:
    """Go on as if the literal held."""
    tables = m.tables
    if tables.running is not tables.generator:
        raise Unsettled
    before = tables.delays
    m.assign(tables, "delays", Delay(literal, goal, before))
    return _guarded(m, before, rest)


def deny(m: TableMachine, table: AnswerTable, negation: Term, rest: Frame) -> Frame | None:
    """Go on if the table has no answer. If that is not known yet, wait."""
    if table.holds:
        return None
    if table.place != COMPLETE:
        m.tables.running.depend_on(table)
        return m.tables.running.suspend(m, table, Use(GROUND, negation, is_negated=True), rest)
    if table.is_partial:
        raise undecided(m, negation, "a flexible goal with endless answers")
    return delay(m, table, negation, rest) if table.answers else rest


def undecided(m: TableMachine, goal: Term | None, what: str) -> Exception:
    """Ends a search in which something definite would come of a goal that may be undefined."""
    if m.is_deciding:
        return Unsettled()
    text = format_term(goal, m.program.operators, max_depth=8, max_length=100) if goal else "an answer"
    state = "is not known to be true or false" if m.tables.stack else "is undefined in the well-founded model"
    return LimitReached("negation", f"{text} {state}, and {what} depends on it", SEE_DELAYS)


def require_definite(m: TableMachine, what: str) -> None:
    if m.tables.delays:
        raise undecided(m, delayed_since(m, None)[0].goal, what)
    if m.tables.spared and spared_from(m):
        raise undecided(m, None, what)


def spare(m: TableMachine, height: int) -> None:
    """The choices from this height up are left by a cut that may or may not be due."""
    if height != spared_from(m) and height <= len(m.choices):
        insort(m.tables.spared, (height, m.choices[height - 1]), key=lambda each: each[0])


def spared_from(m: TableMachine) -> int:
    """The height of the innermost such cut whose choices are being tried, or else 0."""
    spared, choices = m.tables.spared, m.choices
    while spared:
        height, below = spared[-1]
        if height <= len(choices) and choices[height - 1] is below:
            return height
        spared.pop()
    return 0


def _guarded(m: TableMachine, mark: Delay | None, rest: Frame) -> Frame:
    """The same frames, with a guard for the delays since the mark unless they have or need none."""
    passed = []
    procedure, data, following = rest
    while following is not None and not (commits(procedure) or procedure in _ACT or procedure in CANNOT_WAIT):
        passed.append((procedure, data))
        procedure, data, following = following
    m.visited += len(passed)
    if procedure is GUARD or procedure is GIVE_DELAYS or procedure in m.tables.ends:
        return rest
    rest = (GUARD, mark, (procedure, data, following))
    for procedure, data in reversed(passed):
        rest = (procedure, data, rest)
    return rest


@Procedure
def GUARD(m: TableMachine, frame: Frame) -> Frame | None:
    """A conditional solution has come to a frame that would act on it."""
    _, mark, rest = frame
    procedure, height, following = rest
    if procedure is EXITED:  # or a true solution would be dropped as a repeat of this one
        return _guarded(m, mark, following)
    if procedure is CUT:
        if table := negation_ended_by(m, rest):
            table.add(m, GROUND, frozenset(), literals_since(m, mark))
            return None
        if all(map(is_spent, m.choices[height:])):
            return (CUT, height, _guarded(m, mark, following))
        if _ends_ground_goal(following):
            spare(m, height)
            return _guarded(m, mark, following)
    raise undecided(m, delayed_since(m, mark)[0].goal, "a cut, a condition or a count of solutions")


def _ends_ground_goal(rest: Frame) -> bool:
    """Whether a cut before these frames only spares a ground tabled goal further proofs."""
    procedure, data, following = rest
    while procedure is CUT or procedure is LEAVE:
        procedure, data, following = following
    return following is None and type(data) is tuple and type(data[0]) is AnswerTable and len(data[1]) == 1


@Procedure
def GIVE_DELAYS(m: TableMachine, frame: Frame) -> Frame | None:
    """Ends the goal of call_delays/2, which takes its delays off the branch."""
    _, (mark, describe, wanted), rest = frame
    delays = delayed_since(m, mark)
    m.assign(m.tables, "delays", mark)
    return rest if m.unify(wanted, describe(m, delays)) else None


_ACT = frozenset({GUARD, GIVE_DELAYS, COUNTED, EXITED})


def negation_ended_by(m: TableMachine, cut: Frame) -> AnswerTable | None:
    """If the cut and a failure end a negation: its table, which its other branch is made to deny."""
    _, height, (_, next_goal, rest) = cut
    if not is_failure(next_goal) or height >= len(m.choices):
        return None
    otherwise, *state = m.choices[height]
    procedure, data, its_rest = otherwise
    if procedure is _OTHERWISE:
        return data if its_rest[2] is rest else None
    if procedure is not RETRY or its_rest is not rest:
        return None
    branch, *_ = clauses_left(otherwise)
    if not isinstance(branch, Alternative) or branch.otherwise is None or cuts_its_clause(branch.body):
        return None
    table = AnswerTable(object(), ("\\+", 1), [], 0)
    m.choices[height] = ((_OTHERWISE, table, otherwise), *state)  # type: ignore[assignment]
    spare(m, height + 1)
    return table


@Procedure
def _OTHERWISE(m: TableMachine, frame: Frame) -> Frame | None:
    """A negated goal has had no true solution so far."""
    _, table, otherwise = frame
    branch: Any = clauses_left(otherwise)[0]
    _, (call, *_), rest = otherwise
    negation = copy(("\\+", branch.otherwise), dict(zip(branch.head[1:], call[1:], strict=True)))
    if key_of(called := deref(negation[1])) == ("call", 1):  # as in the library's negations
        negation = ("\\+", called[1])
    table.negation = copy(negation)
    return deny(m, table, negation, (_BRANCH, (branch, call), rest))


@Procedure
def _BRANCH(m: TableMachine, frame: Frame) -> Frame | None:
    """Unlike a ``RETRY`` frame, it has its goal as an argument, so a consumer's copy keeps the bindings."""
    _, (branch, call), rest = frame
    return apply(m, branch, call, rest)
