"""Inside setof/3 neither the order of answers nor their repeats can be seen.

So there a goal of an inductive predicate that has variables may be tabled, instead of walking every path.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...program.purity import natures
from ...terms.core import deref
from ..loops.collecting import COLLECT
from .continuations import commits, table_served
from .goals import Recursion
from .tabled import ANSWER

if TYPE_CHECKING:
    from ..machine import Machine


def wants_a_set(m: Machine, recursion: Recursion, rest: Any) -> bool:
    """Whether these frames lead to setof/3 or to a table, which see only the set of a goal's answers."""
    if m.tables.attempt is not None or m.waiting.parked or not recursion.is_plainly_inductive:
        return False
    if m.tables.producing:
        table = table_served(rest, ANSWER)
        return table is not None and table.key in recursion.members
    while rest is not None and not commits(rest[0]):
        rest = rest[2]
    if rest is None or rest[0] is not COLLECT or rest[1].counts:
        return False
    return natures(m.program, deref(rest[1].goal[2])[1]) <= {"test"}
