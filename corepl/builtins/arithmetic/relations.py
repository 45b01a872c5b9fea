"""Evaluation, comparison of numbers, and relations on integers."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from ...engine.machine import Machine
from ...errors import instantiation_error
from ...program.registry import Solutions, builtin
from ...terms.core import Term, Var
from ..arguments import integer, is_atom, natural, optional
from .evaluation import apply, evaluate

_COMPARISONS = {
    "=:=": operator.eq,
    "=\\=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
}


@builtin("is", 2, iso=True)
def is_(m: Machine, result: Term, expression: Term) -> bool:
    return m.unify(result, evaluate(expression))


def _define_comparison(name: str, holds: Callable[[Any, Any], bool]) -> None:
    @builtin(name, 2, iso=True)
    def comparison(m: Machine, left: Term, right: Term) -> bool:
        return holds(evaluate(left), evaluate(right))


for _name, _holds in _COMPARISONS.items():
    _define_comparison(_name, _holds)


@builtin("succ", 2)
def succ(m: Machine, before: Term, after: Term) -> bool:
    if type(before) is Var:
        return natural(after) > 0 and m.unify(before, natural(after) - 1)
    following = natural(before) + 1
    optional(natural, after)
    return m.unify(after, following)


@builtin("plus", 3)
def plus(m: Machine, left: Term, right: Term, total: Term) -> bool:
    x, y, z = (optional(integer, term) for term in (left, right, total))
    if x is not None and y is not None:
        return m.unify(total, x + y)
    if z is not None and x is not None:
        return m.unify(right, z - x)
    if z is not None and y is not None:
        return m.unify(left, z - y)
    raise instantiation_error()


@builtin("divmod", 4)
def divmod_(m: Machine, dividend: Term, divisor: Term, quotient: Term, remainder: Term) -> bool:
    x, y = integer(dividend), integer(divisor)
    return m.unify(quotient, apply("div", x, y)) and m.unify(remainder, x % y)


@builtin("between", 3)
def between(m: Machine, low: Term, high: Term, value: Term) -> Solutions:
    current = integer(low)
    last = math.inf if is_atom(high, "inf") or is_atom(high, "infinite") else integer(high)
    if type(value) is not Var:
        return current <= integer(value) <= last
    while current < last:
        yield m.unify(value, current)
        current += 1
    return current == last and m.unify(value, current)
