"""Unification, identity and the standard order, on finite and rational trees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...engine.machine import Machine
from ...program.registry import builtin
from ...terms.core import Term, Var, same_constant
from ...terms.order import compare
from ...terms.rational import is_variant
from ...terms.unify import identical, subsumes
from ..arguments import one_of

_OPEN = (tuple, Var)


def _order(left: Any, right: Any) -> int:
    """As ``compare``, on dereferenced terms, which are mostly two integers or two atoms."""
    if type(left) is type(right) and type(left) in (int, str):
        return (left > right) - (left < right)
    return compare(left, right)


def _same(left: Any, right: Any) -> bool:
    return identical(left, right) if type(left) is tuple else left is right or same_constant(left, right)


_RELATIONS: dict[str, Callable[[Term, Term], bool]] = {
    "==": _same,
    "\\==": lambda left, right: not _same(left, right),
    "@<": lambda left, right: _order(left, right) < 0,
    "@>": lambda left, right: _order(left, right) > 0,
    "@=<": lambda left, right: _order(left, right) <= 0,
    "@>=": lambda left, right: _order(left, right) >= 0,
    "same_term": lambda left, right: left is right or (type(left) is not tuple and _same(left, right)),
    "subsumes_term": subsumes,
    "subsumes_chk": subsumes,
    "=@=": is_variant,
    "variant": is_variant,
    "\\=@=": lambda left, right: not is_variant(left, right),
}


def _define_relation(name: str, holds: Callable[[Term, Term], bool]) -> None:
    @builtin(name, 2, "test", iso=name not in ("=@=", "\\=@=", "variant", "subsumes_chk", "same_term"))
    def relation(m: Machine, left: Term, right: Term) -> bool:
        if type(left) in _OPEN and type(right) in _OPEN:
            m.seen.contrasts += 1
        return holds(left, right)


for _name, _holds in _RELATIONS.items():
    _define_relation(_name, _holds)


@builtin("compare", 3, "test", iso=True)
def compare_(m: Machine, order: Term, left: Term, right: Term) -> bool:
    if type(order) is not Var:
        one_of(order, ("<", "=", ">"), "order")
    return m.unify(order, "<=>"[_order(left, right) + 1])


@builtin("\\=", 2, "test", iso=True)
def not_unifiable(m: Machine, left: Term, right: Term) -> bool:
    return not m.can_unify(left, right)


@builtin("unify_with_occurs_check", 2, iso=True)
def unify_with_occurs_check(m: Machine, left: Term, right: Term) -> bool:
    """Its refusal is asked for, so no setting would change it and the result does not mention one."""
    refused = m.occurs_refused
    unified = m.unify_with(left, right, True)
    m.occurs_refused = refused
    return unified


@builtin("?=", 2, "test")
def is_decided(m: Machine, left: Term, right: Term) -> bool:
    """Whether no later binding can change the outcome of ``==``."""
    mark = len(m.trail)
    undecided = m.unify_with(left, right, False) and len(m.trail) > mark
    m.undo(mark)
    return not undecided
