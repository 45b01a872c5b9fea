"""List predicates that work on a whole list at once, and the guides of those written in Prolog.

The relations of library/lists.pl are pure clauses, so that a proof can be replayed through them.
A guide is a call in such a clause that binds nothing and only stops a walk that could never end.
"""

from __future__ import annotations

from itertools import count
from typing import Any

from ..engine.machine import NODES_PER_STEP, Machine
from ..errors import type_error
from ..program.registry import Solutions, builtin
from ..terms.core import CONS, NIL, Term, Var, deref, make_list, split_list
from .arguments import (
    cell_count,
    fresh_list,
    integer,
    is_atom,
    is_cell,
    natural,
    optional,
    partial_list,
    proper_list,
    unify_new,
)
from .evaluation import fold

_STEPS_BETWEEN_LOOKS = 1_001  # odd, so that two guides in one clause take turns
_LAP_STEPS = 100_000  # charged whenever a walk goes on round a cycle, so that it soon reaches the limit


@builtin("length", 2, iso=True)
def length(m: Machine, whole: Term, size: Term) -> Solutions:
    items, tail = partial_list(whole)
    wanted = optional(natural, size)
    if tail is None:
        return m.unify(size, len(items))
    if wanted is not None:
        return wanted >= len(items) and unify_new(m, tail, fresh_list(wanted - len(items)))
    if tail is not size:
        for extra in count():
            yield unify_new(m, tail, fresh_list(extra)) and m.unify(size, len(items) + extra)
    return False


@builtin("memberchk", 2, "test")
def memberchk(m: Machine, element: Term, whole: Term) -> bool:
    """On a circular list it fails after one lap."""
    mark = len(m.trail)
    cell: Any = whole
    landmark, horizon, steps = None, 1, 0
    while type(cell) is tuple and len(cell) == 3 and cell[0] == CONS:
        if cell is landmark:
            return False
        item = cell[1]
        if type(item) is not str or type(element) is not str:
            if m.unify(element, item):
                return True
            m.undo(mark)
        elif item == element:
            return True
        steps += 1
        if steps == horizon:
            landmark, horizon = cell, horizon * 2
        cell = deref(cell[2])
    if type(cell) is Var:
        return m.unify(cell, (CONS, element, Var()))
    if not is_atom(cell, NIL):
        raise type_error("list", cell)
    return False


@builtin("numlist", 3)
def numlist(m: Machine, low: Term, high: Term, numbers: Term) -> bool:
    first, last = integer(low), integer(high)
    return cell_count(last - first) >= 0 and unify_new(m, numbers, make_list(range(first, last + 1)))


def _define_fold(name: str, function: str, start: tuple[int, ...]) -> None:
    @builtin(name, 2)
    def fold_list(m: Machine, numbers: Term, result: Term) -> bool:
        value = fold(function, [*start, *proper_list(numbers)])
        return value is not None and m.unify(result, value)


_define_fold("sum_list", "+", (0,))
_define_fold("sumlist", "+", (0,))
_define_fold("max_list", "max", ())
_define_fold("min_list", "min", ())


@builtin("flatten", 2, "test")
def flatten(m: Machine, nested: Term, flat: Term) -> bool:
    """A list that is shared is walked once, and its leaves are copied from where they first went."""
    leaves: list[Term] = []
    spans: dict[int, tuple[int, int] | None] = {}  # None while the cell is being walked
    stack: list[Any] = [nested]
    while stack:
        node = deref(stack.pop())
        if type(node) is list:
            spans[node[0]] = (node[1], len(leaves))
        elif not is_cell(node):
            if not is_atom(node, NIL):
                leaves.append(node)
        elif id(node) not in spans:
            spans[id(node)] = None
            stack += ([id(node), len(leaves)], node[2], node[1])
        elif (span := spans[id(node)]) is not None:
            cell_count(len(leaves) + span[1] - span[0])
            leaves += leaves[span[0] : span[1]]
        else:
            raise type_error("acyclic_term", nested)
    return m.unify(flat, make_list(leaves))


@builtin("$drop", 3)
def drop(m: Machine, how_many: Term, whole: Term, rest: Term) -> bool:
    """Skip cells of a list, extending a partial one, and going round a circular one by arithmetic."""
    remaining = natural(how_many)
    cell: Any = whole
    landmark, horizon, steps = None, 1, 0
    while remaining and is_cell(cell):
        if cell is landmark:
            remaining %= steps
            landmark = None
            continue
        if steps == horizon:
            landmark, horizon, steps = cell, horizon * 2, 0
        cell, remaining, steps = deref(cell[2]), remaining - 1, steps + 1
    if remaining and type(cell) is not Var:
        return False
    return m.unify(cell, make_list([Var() for _ in range(cell_count(remaining))], rest))


@builtin("$index", 1, "guide")
def index(m: Machine, position: Term) -> bool:
    optional(integer, position)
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
