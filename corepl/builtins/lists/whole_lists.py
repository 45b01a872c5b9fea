"""List predicates that work on a whole list at once. The relations are in library/lists.pl."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any

from ...engine.machine import Machine
from ...errors import type_error
from ...program.registry import Solutions, builtin
from ...terms.core import CONS, NIL, Term, Var, deref, make_list
from ...terms.effort import spend
from ..arguments import (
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
from ..arithmetic.evaluation import fold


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
    mark, constant = len(m.trail), type(element) if type(element) in (str, int) else None
    cell: Any = whole
    landmark, horizon, steps = None, 1, 0
    while type(cell) is tuple and len(cell) == 3 and cell[0] == CONS:
        if cell is landmark:
            return False
        item = cell[1]
        if type(item) is constant:
            if item == element:
                return True
        elif m.unify(element, item):
            return True
        elif len(m.trail) > mark:
            m.undo(mark)
        steps += 1
        if steps == horizon:
            landmark, horizon = cell, horizon * 2
            if steps > 8:
                spend(2 * steps)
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


def _define_fold(
    name: str, function: str, on_integers: Callable[[list[int]], int], start: tuple[int, ...]
) -> None:
    @builtin(name, 2)
    def fold_list(m: Machine, numbers: Term, result: Term) -> bool:
        items = [*start, *proper_list(numbers)]
        value = on_integers(items) if set(map(type, items)) == {int} else fold(function, items)
        return value is not None and m.unify(result, value)


_define_fold("sum_list", "+", sum, (0,))
_define_fold("sumlist", "+", sum, (0,))
_define_fold("max_list", "max", max, ())
_define_fold("min_list", "min", min, ())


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
    spend(6 * len(spans))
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
            spend(steps)
            landmark, horizon, steps = cell, horizon * 2, 0
        cell, remaining, steps = deref(cell[2]), remaining - 1, steps + 1
    if remaining and type(cell) is not Var:
        return False
    return m.unify(cell, make_list([Var() for _ in range(cell_count(remaining))], rest))
