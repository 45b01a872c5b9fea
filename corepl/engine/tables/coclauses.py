"""Flexible coinduction (Dagnino, Ancona and Zucca).

A goal of a ``:- flexible`` predicate holds if it has a proof, circular or not, in which every goal also has a
finite proof that may use the coclauses ``co(Head) :- Body``. The finite proofs are tabled. Each call is first
given an answer of that table, its *bound*, and is then proved as any coinductive goal is.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..clauses.resolution import resolve
from ..frames import Frame, Procedure, Run
from .tabled import CLAUSES, is_for_a_bound, look_up

if TYPE_CHECKING:
    from ..machine import Machine

CO = ("co", 1)
LONGEST = 1 << 20  # cells of a list that is looked through for its end


def bounded(run: Run) -> Run:
    """How a flexible predicate's calls run, given how they would if it were coinductive."""
    prove = Procedure(lambda m, frame: run(m, (*frame[1], frame[2])))

    def call(m: Machine, frame: Frame) -> Frame | None:
        procedure, goal, rest = frame
        if not m.loop_rule:
            return run(m, frame)
        tables = m.tables
        if not (tables.producing and is_for_a_bound(rest)):
            if tables.descending is procedure.predicate:
                return resolve(m, frame)
            if procedure.looping and procedure.looping.descent and _descends(m, frame):
                before = tables.descending
                m.assign(tables, "descending", procedure.predicate)
                return resolve(m, (procedure, goal, (_DESCENDED, before, rest)))
            rest = (prove, (procedure, goal), rest)
        tables.enter(CO)
        return look_up(m, (procedure, goal, rest), _WITH_COCLAUSES, True)

    return call


def _descends(m: Machine, frame: Frame) -> bool:
    """Whether an outermost goal's recursion is sure to end. Its proofs are then finite, and need no bound."""
    procedure, goal, _ = frame
    return procedure is procedure.predicate.procedure and procedure.looping.descent.holds(m, goal, LONGEST)


@Procedure
def _DESCENDED(m: Machine, frame: Frame) -> Frame:
    m.assign(m.tables, "descending", frame[1])
    return frame[2]


@Procedure
def _WITH_COCLAUSES(m: Machine, frame: Frame) -> Frame | None:
    """The coclauses come first, since an answer that covers the whole goal ends the search."""
    _, (procedure, goal), rest = frame
    if m.program.find(CO) is None:
        return resolve(m, (procedure, goal, rest))
    m.push((CLAUSES, (procedure, goal), rest))
    return (m.procedure(CO, False), ("co", goal), rest)
