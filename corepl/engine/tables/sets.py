"""Inside setof/3 neither the order of answers nor their repeats can be seen.

So there a goal of an inductive predicate that has variables may be tabled, instead of walking every path.
Repeats of a solution with variables can be seen, since each copy has its own. At the first such solution the
search starts again without the table.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.purity import natures
from ...terms.core import deref
from ...terms.walk import unbound_in
from ..core.frames import CallFrame, Frame, Procedure
from ..loops.collecting import COLLECT, Collection
from .attempts import give_result
from .continuations import destination
from .goals import Goal
from .recursions import Recursion
from .tabled import call_tabled, table_served

if TYPE_CHECKING:
    from .machine import TableMachine


def wants_a_set(m: TableMachine, recursion: Recursion, rest: Frame) -> bool:
    """Whether these frames lead to setof/3 or to a table, which see only the set of a goal's answers."""
    if m.is_deciding or m.store.parked or not recursion.is_plainly_inductive:
        return False
    if m.tables.generator:
        table = table_served(rest)
        return table is not None and table.key in recursion.members
    collection = destination(rest, COLLECT)
    return bool(collection and not collection.counts and _natures(m, collection) <= {"test"})


def call_as_set(m: TableMachine, frame: CallFrame, goal: Goal | None) -> Frame | None:
    """Give each answer once: that of a decided ground goal, or else those of a table."""
    procedure, call, rest = frame
    if not m.tables.generator and (collection := destination(rest, COLLECT)):
        collection.is_tabled = True
        if goal is None and _natures(m, collection):
            rest = (_IF_GROUND, (call, collection), rest)
    return give_result(m, goal, call, rest) if goal else call_tabled(m, (procedure, call, rest))


@Procedure
def _IF_GROUND(m: TableMachine, frame: Frame) -> Frame:
    """A table may have instances of an open answer that the search leaves out, and a test would see them."""
    _, (call, collection), rest = frame
    return collection.begin_again(m) if unbound_in(m, [call]) else rest


def _natures(m: TableMachine, collection: Collection) -> set[str]:
    """What the goal of a setof/3 may do besides pure logic."""
    _, _, as_set, *_ = collection.goal
    _, _, goal = deref(as_set)
    return natures(m.program, goal)
