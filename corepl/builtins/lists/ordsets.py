"""Sets as lists in the standard order without duplicates. An argument that is not ordered is sorted."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...engine.machine import Machine
from ...program.registry import builtin
from ...terms.core import NIL, Term, make_list, split_list
from ...terms.unify import identical
from ..arguments import cell_count, is_atom, proper_list
from .sorting import equal_runs, sort_terms

Keep = Callable[[bool, bool], bool]
"""Whether an element belongs to a result, given whether it is in the first set and in the second."""


def _either(first: bool, second: bool) -> bool:
    return first or second


def _both(first: bool, second: bool) -> bool:
    return first and second


def _first_only(first: bool, second: bool) -> bool:
    return first and not second


def _combine(first: Term, second: Term, keep: Keep) -> list[Any]:
    left = proper_list(first)
    items = left + proper_list(second)
    return [items[run[0]] for run in equal_runs(items) if keep(run[0] < len(left), run[-1] >= len(left))]


def _define_operation(name: str, keep: Keep, as_set: Callable[[Term], Term] = lambda term: term) -> None:
    @builtin(name, 3, "test")
    def operation(m: Machine, first: Term, second: Term, result: Term) -> bool:
        return m.unify(result, make_list(_combine(first, as_set(second), keep)))


_define_operation("ord_union", _either)
_define_operation("ord_intersection", _both)
_define_operation("ord_subtract", _first_only)
_define_operation("ord_symdiff", lambda first, second: first != second)
_define_operation("ord_add_element", _either, lambda element: make_list([element]))
_define_operation("ord_del_element", _first_only, lambda element: make_list([element]))


def _define_test(name: str, keep: Keep, *, any_left: bool) -> None:
    @builtin(name, 2, "test")
    def test(m: Machine, first: Term, second: Term) -> bool:
        return bool(_combine(first, second, keep)) == any_left


_define_test("ord_subset", _first_only, any_left=False)
_define_test("ord_disjoint", _both, any_left=False)
_define_test("ord_intersect", _both, any_left=True)


@builtin("ord_union", 2, "test")
def ord_union_of_all(m: Machine, sets: Term, result: Term) -> bool:
    items: list[Any] = []
    for one in {id(one): one for one in proper_list(sets)}.values():
        items += proper_list(one)
        cell_count(len(items))
    return m.unify(result, sort_terms(items, items, unique=True))


@builtin("ord_memberchk", 2, "test")
def ord_memberchk(m: Machine, element: Term, ordered: Term) -> bool:
    return any(identical(element, item) for item in proper_list(ordered))


@builtin("ord_empty", 1)
def ord_empty(m: Machine, ordered: Term) -> bool:
    return m.unify(ordered, NIL)


@builtin("is_ordset", 1, "test")
def is_ordset(m: Machine, term: Term) -> bool:
    items, tail = split_list(term)
    return is_atom(tail, NIL) and equal_runs(items) == [[position] for position in range(len(items))]
