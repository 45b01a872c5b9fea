"""The guides of the list relations in library/lists.pl.

Those relations are pure clauses, so that a proof can be replayed through them. A guide is a call in
such a clause that binds nothing and only stops a walk that could never end.
"""

from __future__ import annotations

from ...engine.core.limits import NODES_PER_STEP
from ...engine.machine import Machine
from ...errors import type_error
from ...program.registry import builtin
from ...terms.core import CONS, NIL, Term, Var, deref, split_list
from ..arguments import cell_count, integer, is_atom, is_cell, natural, optional

_STEPS_BETWEEN_LOOKS = 1_001  # odd, so that two guides in one clause take turns
_LAP_STEPS = 500_000  # charged whenever a walk goes on round a cycle, so that it soon reaches the limit


@builtin("$index", 1, "guide")
def index(m: Machine, position: Term) -> bool:
    optional(integer, position)
    return True


@builtin("$counted", 2, "guide")
def counted(m: Machine, count: Term, whole: Term) -> bool:
    natural(count)
    if type(whole) is not Var and not is_cell(whole) and not is_atom(whole, NIL):
        raise type_error("list", whole)
    return True


@builtin("$room", 1, "guide")
def room(m: Machine, count: Term) -> bool:
    cell_count(natural(count))
    return True


def _finite(m: Machine, *lists: Term) -> bool:
    """Lists that are walked in step: one may be circular only if another is sure to end."""
    circular = None
    for candidate in lists if m.may_be_circular else ():
        tail = split_list(candidate)[1]
        if is_cell(tail):
            circular = circular or candidate
        elif type(tail) is not Var:
            return True
    if circular is not None:
        raise type_error("list", circular)
    return True


for _arity in range(1, 5):
    builtin("$finite", _arity, "guide")(_finite)


def _is_time_to_look(m: Machine, rest: Term) -> bool:
    """Looking for a cycle walks the list, so it is done seldom enough to cost O(1) a step."""
    if not m.may_be_circular:
        return False
    state = m.program.state
    left = state["steps until a look"] = state.get("steps until a look", _STEPS_BETWEEN_LOOKS) - 1
    if left > 0:
        return False
    state["steps until a look"] = max(_STEPS_BETWEEN_LOOKS, len(split_list(rest)[0]) | 1)
    return True


def _may_reach(m: Machine, pattern: Term, rest: Term) -> bool:
    items, tail = split_list(rest)
    if not is_cell(tail):
        return True
    cell = deref(rest)
    for _ in items:
        if m.can_unify(pattern, cell):
            m.visited += _LAP_STEPS * NODES_PER_STEP
            return True
        cell = deref(cell[2])
    return False


@builtin("$ahead", 2, "guide")
def ahead(m: Machine, element: Term, rest: Term) -> bool:
    """Fails only where the rest of a list is circular and none of its elements is the one sought."""
    return not _is_time_to_look(m, rest) or _may_reach(m, (CONS, element, Var()), rest)


@builtin("$splits", 3, "guide")
def splits(m: Machine, front: Term, back: Term, whole: Term) -> bool:
    """For ``append/3``: refuses a circular front, and fails where no tail of a circular whole is the back."""
    if not _is_time_to_look(m, whole if type(front) is Var else front):
        return True
    if type(front) is Var:
        return _may_reach(m, back, whole)
    return not is_cell(split_list(front)[1]) or _finite(m, front, whole)
