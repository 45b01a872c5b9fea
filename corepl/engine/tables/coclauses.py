"""Flexible coinduction (Dagnino, Ancona and Zucca).

A goal of a ``:- flexible`` predicate holds if it has a proof, circular or not, in which every goal also has a
finite proof that may use the coclauses ``co(Head) :- Body``. The finite proofs are tabled. Each call is first
given an answer of that table, its *bound*, and is then proved as any coinductive goal is.

A table may be endless, so it stops when it has filled its room. A call that has had all those answers asks
again with twice the room, and so fails only on a table that is complete.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..clauses.resolution import CLAUSES, resolve
from ..core.frames import CallFrame, Frame, Procedure, Run
from ..loops.calls import is_outermost
from .answer_tables import AnswerTable, Use
from .counters import CO
from .tabled import Generator, give_answers, table_served

if TYPE_CHECKING:
    from .machine import TableMachine

FIRST_ROOM = 16  # answers
DEPTH_PER_ROOM = 8  # goals, one below the other
LONGEST = 1 << 20  # cells of a list that is looked through for its end


def bounded(run: Run) -> Run:
    """How a flexible predicate's calls run, given how they would if it were coinductive."""

    @Procedure
    def prove(m: TableMachine, frame: Frame) -> Frame | None:
        _, (procedure, goal, variant), rest = frame
        prospect = m.prospects.known(goal, variant.name)
        if prospect and not prospect.admits(m, ("", *variant.variables)):
            return None
        return run(m, (procedure, goal, rest))

    def call(m: TableMachine, frame: CallFrame) -> Frame | None:
        procedure, goal, rest = frame
        if not m.loop_rule:
            return run(m, frame)
        tables = m.tables
        served = table_served(rest) if tables.generator else None
        if served and served.room:
            return _bound(m, frame, served.room, None)
        if tables.descending is procedure.predicate:
            return resolve(m, frame)
        if procedure.looping and procedure.looping.descent and _descends(m, frame):
            before = tables.descending
            m.assign(tables, "descending", procedure.predicate)
            return resolve(m, (procedure, goal, (_DESCENDED, before, rest)))
        return _bound(m, frame, FIRST_ROOM, 0, prove)

    return call


def _bound(
    m: TableMachine, frame: CallFrame, room: int, had: int | None, prove: Procedure | None = None
) -> Frame | None:
    """Give a call the answers that have finite proofs. ``had`` is None if it is part of such a proof."""
    procedure, call, rest = frame
    tables, key = m.tables, procedure.predicate.key
    tables.enter(key)
    tables.enter(CO)
    name, goal, free = variant = tables.keys.variant(call)
    if prove and not tables.running and procedure.looping and is_outermost(m, procedure.looping.component):
        m.prospects.outermost = variant
    prospect = m.prospects.of_flexible(call, variant)
    if prospect and not (prospect.outlines if prove else prospect.has_finite_proof):
        return None
    if prove:
        rest = (prove, (procedure, call, variant), rest)
    more = None if had is None else lambda count: (_WIDER, (2 * room, count, prove), frame)
    use = Use(("", *free), None, had or 0, more)
    known = tables.subgoals.get((CO, name))
    if known and not (known.is_full and known.is_partial and not known.is_whole and known.room < room):
        return give_answers(m, known, use, rest)
    if had is None and m.unfinished_tables > DEPTH_PER_ROOM * room:
        tables.running.table.is_partial = True
        return None
    table = AnswerTable((CO, name), key, [], room)
    if known:
        table.widen(known)
    values = ("", *tables.keys.variant(goal).variables) if free else ("",)
    return Generator(m, table, use, rest).begin(m, _WITH_COCLAUSES, (procedure, goal), values)


@Procedure
def _WIDER(m: TableMachine, frame: Frame) -> Frame | None:
    _, (room, had, prove), call = frame
    return _bound(m, call, room, had, prove)


def _descends(m: TableMachine, frame: CallFrame) -> bool:
    """Whether an outermost goal's recursion is sure to end. Its proofs are then finite, and need no bound."""
    procedure, goal, _ = frame
    return procedure is procedure.predicate.procedure and procedure.looping.descent.holds(m, goal, LONGEST)


@Procedure
def _DESCENDED(m: TableMachine, frame: Frame) -> Frame:
    _, before, rest = frame
    m.assign(m.tables, "descending", before)
    return rest


@Procedure
def _WITH_COCLAUSES(m: TableMachine, frame: Frame) -> Frame | None:
    """The coclauses come first, since an answer that covers the whole goal ends the search."""
    _, (procedure, goal), rest = frame
    if m.program.find(CO) is None:
        return resolve(m, (procedure, goal, rest))
    m.push((CLAUSES, (procedure, goal), rest))
    return (m.procedure(CO, False), ("co", goal), rest)
