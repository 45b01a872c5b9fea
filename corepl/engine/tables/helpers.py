"""Plain helpers in a goal that is being decided.

A helper that walks n moves, each with two matches, has 2**n ways to come to a goal that fails. So in a run
that has grown long, a helper's goal that binds nothing succeeds once, and its failure is remembered.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from ..core.frames import CallFrame, Frame, Procedure, Run
from ..loops.negation import is_negated
from .attempts import CARELESS_CALLS, PROVED, Attempt, be_careful
from .completion import Unsettled

if TYPE_CHECKING:
    from .machine import TableMachine


class _Helping:
    """One call of a helper, with the choice point that notes its failure."""

    __slots__ = ("attempt", "choice", "exits", "ground", "height", "name")

    def __init__(self, m: TableMachine, attempt: Attempt, name: Hashable, ground: bool) -> None:
        self.ground = ground
        self.attempt, self.name, self.exits, self.height = attempt, name, 0, len(m.choices)
        m.push((_HELPER_FAILED, self, None))
        self.choice = m.choices[-1]


def call_helper(m: TableMachine, frame: CallFrame, attempt: Attempt, run: Run) -> Frame | None:
    attempt.work += 1
    if attempt.failed is None:
        return run(m, frame) if attempt.work <= CARELESS_CALLS else be_careful(m, attempt, frame)
    procedure, goal, rest = frame
    tables = m.tables
    name: Any = tables.keys.name(goal, attempt.goal.evidence_below(procedure.predicate.key))
    if name is None or tables.running is not attempt:
        return run(m, frame)
    ground = None not in name
    if attempt.goal.predicate.may_negate_itself:
        name = (name, is_negated(rest, PROVED))
    if name in attempt.failed:
        return None
    return run(m, (procedure, goal, (_HELPED, _Helping(m, attempt, name, ground), rest)))


@Procedure
def _HELPED(m: TableMachine, frame: Frame) -> Frame:
    _, helping, rest = frame
    helping.exits += 1
    ways = helping.attempt.ways
    if ways and not (ways.by_answers and helping.ground):
        if helping.exits > 1:
            raise Unsettled
    elif len(m.choices) > helping.height and m.choices[helping.height] is helping.choice:
        del m.choices[helping.height :]
    return rest


@Procedure
def _HELPER_FAILED(m: TableMachine, frame: Frame) -> None:
    _, helping, _ = frame
    if not helping.exits and not (m.staged and m.scope.refused):
        helping.attempt.failed.add(helping.name)
