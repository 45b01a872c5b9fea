"""Inside setof/3 neither the order of answers nor their repeats can be seen.

So there a goal of an inductive predicate that has variables may be tabled, instead of walking every path.
Repeats of a solution with variables can be seen, since each copy has its own. At the first such solution the
search starts again without the table.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...program.purity import natures
from ...terms.core import deref
from ...terms.walk import unbound_in
from ..core.frames import CallFrame, Frame, Procedure
from ..loops.collecting import COLLECT, Collection
from .attempts import give_result
from .continuations import commits, table_served
from .goals import Goal, Recursion
from .tabled import ANSWER, call_tabled

if TYPE_CHECKING:
    from .machine import TableMachine


def wants_a_set(m: TableMachine, recursion: Recursion, rest: Any) -> bool:
    """Whether these frames lead to setof/3 or to a table, which see only the set of a goal's answers."""
    if m.tables.attempt is not None or m.store.parked or not recursion.is_plainly_inductive:
        return False
    if m.tables.producing:
        table = table_served(rest, ANSWER)
        return table is not None and table.key in recursion.members
    collection = _collection(rest)
    return bool(collection and not collection.counts and _natures(m, collection) <= {"test"})


def call_as_set(m: TableMachine, frame: CallFrame, goal: Goal | None) -> Frame | None:
    """Give each answer once: that of a decided ground goal, or else those of a table."""
    procedure, call, rest = frame
    if not m.tables.producing and (collection := _collection(rest)):
        collection.is_tabled = True
        if goal is None and _natures(m, collection):
            rest = (_IF_GROUND, (call, collection), rest)
    return give_result(m, goal, call, rest) if goal else call_tabled(m, (procedure, call, rest))


@Procedure
def _IF_GROUND(m: TableMachine, frame: Frame) -> Frame:
    """A table may have instances of an open answer that the search leaves out, and a test would see them."""
    call, collection = frame[1]
    return collection.begin_again(m) if unbound_in(m, [call]) else frame[2]


def _collection(rest: Any) -> Collection | None:
    while rest is not None and not commits(rest[0]):
        rest = rest[2]
    return rest[1] if rest is not None and rest[0] is COLLECT else None


def _natures(m: TableMachine, collection: Collection) -> set[str]:
    return natures(m.program, deref(collection.goal[2])[2])
