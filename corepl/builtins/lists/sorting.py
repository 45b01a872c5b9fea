"""Sorting by the standard order, which is total on circular terms too."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key, partial
from itertools import groupby, pairwise
from typing import Any

from ...engine.machine import Machine
from ...errors import iso_error
from ...program.registry import builtin
from ...terms.core import Term, deref, make_list
from ...terms.effort import spend
from ...terms.order import compare, rank
from ...terms.rational import minimal_graph
from ..arguments import compound, natural, one_of, pair, proper_list

_ORDERS = ("@<", "@=<", "@>", "@>=", "<", "=<", ">", ">=")
_SMALL = 200  # symbols in a term that is sorted by a flat key


def _flat_key(term: Term) -> list[Any] | None:
    """The symbols of a small finite term in preorder, which Python compares without calling back."""
    key = []
    stack = [term]
    while stack:
        node = deref(stack.pop())
        key.append(rank(node))
        if type(node) is tuple:
            if len(key) + len(node) > _SMALL:
                return None
            stack += node[:0:-1]
    return key


def _ranks(terms: Sequence[Term]) -> list[int]:
    """For large or circular terms. Equal ones are the costliest to compare, so they are merged first."""
    graph = minimal_graph(terms)
    key = cmp_to_key(partial(compare, finite=not any(graph.infinite)))
    distinct = sorted(set(graph.roots), key=lambda node: key(graph.terms[node]))
    place = {node: position for position, node in enumerate(distinct)}
    return [place[root] for root in graph.roots]


def order_keys(terms: Sequence[Any]) -> list[Any]:
    """For each dereferenced term a Python value that compares as the term does in the standard order."""
    if set(map(type, terms)) in ({int}, {str}):
        return list(terms)
    keys = []
    for term in terms:
        if (key := _flat_key(term)) is None:
            return _ranks(terms)
        keys.append(key)
    spend(4 * sum(map(len, keys)))
    return keys


def equal_runs(terms: Sequence[Any]) -> list[list[int]]:
    """The positions of the terms in sorted order, with those of identical terms together and in order."""
    key = order_keys(terms).__getitem__
    return [list(run) for _, run in groupby(sorted(range(len(terms)), key=key), key)]


def sort_terms(items: list[Any], by: list[Any], *, unique: bool, descending: bool = False) -> Term:
    """A Prolog list of the items, stably sorted by the corresponding terms of ``by``."""
    keys = order_keys(by)
    positions = sorted(range(len(items)), key=keys.__getitem__, reverse=descending)
    if unique:
        positions[1:] = [this for before, this in pairwise(positions) if keys[this] != keys[before]]
    return make_list([items[position] for position in positions])


@builtin("list_to_ord_set", 2, "test")
@builtin("sort", 2, "test", iso=True)
def sort(m: Machine, unsorted: Term, result: Term) -> bool:
    items = proper_list(unsorted)
    return m.unify(result, sort_terms(items, items, unique=True))


@builtin("msort", 2, "test")
def msort(m: Machine, unsorted: Term, result: Term) -> bool:
    items = proper_list(unsorted)
    return m.unify(result, sort_terms(items, items, unique=False))


@builtin("keysort", 2, "test", iso=True)
def keysort(m: Machine, unsorted: Term, result: Term) -> bool:
    items = proper_list(unsorted)
    return m.unify(result, sort_terms(items, [deref(pair(item)[1]) for item in items], unique=False))


def _argument(position: int, term: Term) -> Any:
    parts = compound(term)
    if position >= len(parts):
        raise iso_error(("existence_error", "argument", position, term))
    return deref(parts[position])


@builtin("sort", 4, "test")
def sort_on(m: Machine, key: Term, order: Term, unsorted: Term, result: Term) -> bool:
    position, relation = natural(key), one_of(order, _ORDERS, "order")
    items = proper_list(unsorted)
    by = [_argument(position, item) for item in items] if position else items
    return m.unify(result, sort_terms(items, by, unique="=" not in relation, descending=">" in relation))


@builtin("list_to_set", 2, "test")
def list_to_set(m: Machine, whole: Term, result: Term) -> bool:
    items = proper_list(whole)
    return m.unify(result, make_list([items[first] for first in sorted(run[0] for run in equal_runs(items))]))
