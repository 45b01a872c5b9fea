"""Integers as polynomials in normal form, so that ``2*(N+1)`` and ``N+N+2`` are one value.

A constant is always a plain number. Any other function is a factor like a symbol, with a few rules for
division by a constant.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from ...builtins.arithmetic.evaluation import apply
from ...errors import PrologError
from ..lemmas.types.graphs import Stuck
from .values import Applied, Monomial, Polynomial, Symbol, Verbatim, is_integer, parts, with_parts

ONE: Monomial = frozenset()
MOST_TERMS = 200
LARGEST_EXPONENT = 4096  # that is worked out


def terms_of(value: Any) -> dict[Monomial, Any]:
    return value.terms if type(value) is Polynomial else {ONE: value} if value else {}


def from_terms(terms: Mapping[Monomial, Any]) -> Any:
    kept = {m: int(c) if c.denominator == 1 else c for m, c in terms.items() if c}
    if len(kept) > MOST_TERMS:
        raise Stuck("a polynomial is too large")
    return Polynomial(kept) if kept.keys() - {ONE} else kept.get(ONE, 0)


def alone(factor: Symbol | Applied) -> Monomial:
    return frozenset([(factor, 1)])


def of_factor(factor: Symbol | Applied) -> Polynomial:
    return Polynomial({alone(factor): 1})


def add(left: Any, right: Any, times: int | Fraction = 1) -> Any:
    """``left + times * right``"""
    terms = dict(terms_of(left))
    for monomial, coefficient in terms_of(right).items():
        terms[monomial] = terms.get(monomial, 0) + times * coefficient
    return from_terms(terms)


def subtract(left: Any, right: Any) -> Any:
    return add(left, right, -1)


def multiply(left: Any, right: Any) -> Any:
    terms: dict[Monomial, Any] = {}
    for one, a in terms_of(left).items():
        for other, b in terms_of(right).items():
            powers = dict(one)
            for factor, count in other:
                powers[factor] = powers.get(factor, 0) + count
            monomial = frozenset(powers.items())
            terms[monomial] = terms.get(monomial, 0) + a * b
    return from_terms(terms)


def power(base: Any, exponent: int) -> Any:
    return reduce(multiply, [base] * exponent, 1)


def factors(value: Any) -> Iterator[Symbol | Applied]:
    """Those of a value, and of the arguments of its functions, inner ones first and in a fixed order."""
    if type(value) is Polynomial:
        found = [each for m in value.terms for each in sorted((factor for factor, _ in m), key=repr)]
    else:
        found = [value] if type(value) in (Symbol, Applied) else []
    for factor in found:
        for argument in factor.arguments if type(factor) is Applied else ():
            yield from factors(argument)
        yield factor


def divided(value: Any, divisor: int) -> tuple[Any, Any]:
    """The quotient and the remainder of each coefficient."""
    terms = terms_of(value).items()
    return from_terms({m: c // divisor for m, c in terms}), from_terms({m: c % divisor for m, c in terms})


def integer_function(name: str, *arguments: Any) -> Any:
    """A function from integers to integers. ``**`` stands for a fraction if its exponent is negative."""
    first, last = arguments[0], arguments[-1]
    if name == "**" and type(first) is type(last) is int and first:
        if abs(last) <= LARGEST_EXPONENT:
            return from_terms({ONE: Fraction(first) ** last})
    elif all(type(each) is int for each in arguments):
        return computed(name, *arguments)
    elif name in ("mod", "div", "//") and type(last) is int and last > 0:
        quotient, rest = divided(first, last)
        if name == "mod":
            return rest if type(rest) is int else of_factor(Applied(name, (rest, last)))
        if rest == 0 or (name == "div" and type(rest) is int):
            return quotient
        if name == "div":
            return add(quotient, of_factor(Applied(name, (rest, last))))
    return of_factor(Applied(name, arguments))


def computed(name: str, *numbers: Any) -> Any:
    try:
        return verbatim(apply(name, *[each.term if type(each) is Verbatim else each for each in numbers]))
    except PrologError:
        raise Stuck("arithmetic may raise an error") from None


def verbatim(number: int | float) -> int | Verbatim:
    return number if isinstance(number, int) else Verbatim(repr(number), number)


def substitute(value: Any, values: Mapping[Symbol, Any]) -> Any:
    """Replace the symbols all at once."""
    if type(value) is Symbol:
        return values.get(value, value)
    if type(value) is Applied:
        return Applied(value.name, tuple(substitute(each, values) for each in value.arguments))
    if type(value) is not Polynomial:
        return with_parts(value, [substitute(part, values) for part in parts(value)])
    return with_factors(value, lambda factor: _substituted(factor, values))


def with_factors(value: Any, replace: Callable[[Symbol | Applied], Any]) -> Any:
    """The integer with another value for each of its factors, multiplied out."""
    total = 0
    for monomial, coefficient in terms_of(value).items():
        powers = [power(replace(factor), count) for factor, count in monomial]
        total = add(total, reduce(multiply, powers, 1), coefficient)
    return total


def _substituted(factor: Symbol | Applied, values: Mapping[Symbol, Any]) -> Any:
    if isinstance(factor, Symbol):
        return values.get(factor, of_factor(factor))
    arguments = [substitute(each, values) for each in factor.arguments]
    if not all(map(is_integer, arguments)):
        raise Stuck("an integer function is given a fraction")
    return integer_function(factor.name, *arguments)
