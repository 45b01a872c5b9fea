"""What is known of the symbols in one case, and the cases into which an open question splits it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from itertools import count
from math import gcd
from typing import Any, Literal, NamedTuple

from ..lemmas.symbolic.world import Work
from .polynomials import (
    LARGEST_EXPONENT,
    ONE,
    add,
    alone,
    factors,
    from_terms,
    multiply,
    of_factor,
    substitute,
    subtract,
    terms_of,
    with_factors,
)
from .values import Applied, Polynomial, Sort, Symbol

LARGEST_MODULUS = 32  # whose residues are tried one by one


class Fact(NamedTuple):
    """That a value compares so with zero, or that a test which is not understood has this outcome.

    The value is an integer, except that a guessed equation may have fractions and negative powers.
    """

    kind: Literal[">=", "=", "\\=", "yes", "no"]
    value: Any

    def substituted(self, values: Mapping[Symbol, Any]) -> Fact:
        return Fact(self.kind, substitute(self.value, values))


class Refinement(NamedTuple):
    values: Mapping[Symbol, Any] = {}
    fact: Fact | None = None


class Split(Exception):
    """A question has no one answer. Between them the refinements cover the case."""

    def __init__(self, *refinements: Refinement) -> None:
        self.refinements = refinements


class Symbols:
    """The source of one proof's symbols, and its budget."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self._numbers = count()

    def symbol(self, sort: Sort) -> Symbol:
        return Symbol(next(self._numbers), sort)

    def value(self, sort: Sort) -> Symbol | Polynomial:
        return of_factor(self.symbol(sort)) if sort == "integer" else self.symbol(sort)


class Facts:
    """The methods that ``decide`` give an answer that holds in the whole case, or raise ``Split``."""

    def __init__(self, known: Iterable[Fact], symbols: Symbols) -> None:
        self.known, self._symbols = tuple(known), symbols

    def refined(self, refinement: Refinement) -> Facts | None:
        """None if no value is left."""
        values, fact = refinement
        known = [each.substituted(values) for each in self.known] + ([fact] if fact else [])
        facts, nothing = Facts(dict.fromkeys(known), self._symbols), Facts((), self._symbols)
        if any(not nothing.entails(each) for each in known if type(each.value) is int):
            return None
        if facts._is_infeasible([]) or any(facts._reduced(each) == 0 for each in facts._values("\\=")):
            return None
        return Facts((each for each in facts.known if type(each.value) is not int), self._symbols)

    def entails(self, fact: Fact) -> bool:
        kind, value = fact
        if type(value) is int:
            return value >= 0 if kind == ">=" else (value == 0) == (kind == "=")
        if fact in self.known:
            return True
        if kind == ">=":
            return self._is_infeasible([subtract(-1, value)])
        if kind == "=":
            is_pinned = _is_surely_whole(value) and self.is_at_least(value, 0) and self.is_at_least(0, value)
            return is_pinned or self._reduced(value) == 0
        if kind != "\\=":
            return False
        is_known = Fact(kind, subtract(0, value)) in self.known or _never_divides(value)
        return is_known or self.is_at_least(value, 1) or self.is_at_least(-1, value)

    def is_at_least(self, left: Any, right: Any) -> bool:
        return self.entails(Fact(">=", subtract(left, right)))

    def decide_at_least(self, left: Any, right: Any) -> bool:
        difference = subtract(left, right)
        return self._decide(Fact(">=", difference), Fact(">=", subtract(-1, difference)))

    def decide_equal(self, left: Any, right: Any) -> bool:
        difference = subtract(left, right)
        return self._decide(Fact("=", difference), Fact("\\=", difference))

    def decide_test(self, test: Any, values: Mapping[Symbol, Any] | None = None) -> bool:
        """The same test has the same outcome. ``values`` are what its success would say of the symbols."""
        if Fact("yes", test) in self.known or Fact("no", test) in self.known:
            return Fact("yes", test) in self.known
        success = Refinement(values) if values else Refinement(fact=Fact("yes", test))
        raise Split(success, Refinement(fact=Fact("no", test)))

    def split_residues(self, value: Any) -> None:
        """Go through the residues of a symbol, if a remainder or a quotient in the value depends on one."""
        for factor in factors(value):
            if type(factor) is Applied and factor.name in ("mod", "div", "//"):
                dividend, modulus = factor.arguments
                if type(modulus) is int and 1 < modulus <= LARGEST_MODULUS:
                    for symbol in _deciding_residue(dividend, modulus):
                        multiple = multiply(modulus, self._symbols.value("integer"))
                        raise Split(*[Refinement({symbol: add(multiple, r)}) for r in range(modulus)])

    def _decide(self, fact: Fact, opposite: Fact) -> bool:
        if self.entails(fact):
            return True
        if self.entails(opposite):
            return False
        self.split_residues(fact.value)
        if fact.kind == "=":
            for symbol, value in _solutions(fact.value):
                if all(type(each) is int for each in terms_of(value).values()):
                    raise Split(Refinement({symbol: value}), Refinement(fact=opposite))
        raise Split(Refinement(fact=_tightened(fact)), Refinement(fact=_tightened(opposite)))

    def _values(self, kind: str) -> list[Any]:
        return [fact.value for fact in self.known if fact.kind == kind]

    @cached_property
    def _equations(self) -> list[Any]:
        """In echelon form: none has the leading monomial of an earlier one."""
        found: list[Any] = []
        for equation in self._values("="):
            if type(reduced := reduce(_eliminate, found, _without_offsets(equation))) is Polynomial:
                found.append(reduced)
        return found

    def _reduced(self, value: Any) -> Any:
        """An equal value, with what the equations say of its monomials taken out."""
        return reduce(_eliminate, self._equations, _without_offsets(value))

    def _is_infeasible(self, others: list[Any]) -> bool:
        """Fourier-Motzkin elimination, with each monomial as a rational unknown. Every row is at least 0."""
        rows = [*self._values(">="), *others]
        rows += [row for each in [*rows, *self._values("=")] for row in _ranges(each)]
        rows = list(map(self._reduced, rows))
        while True:
            if any(type(row) is not Polynomial and row < 0 for row in rows):
                return True
            if not (rows := [row for row in dict.fromkeys(rows) if type(row) is Polynomial]):
                return False
            monomial = next(each for each in rows[0].terms if each != ONE)
            lower = [row for row in rows if row.terms.get(monomial, 0) > 0]
            upper = [row for row in rows if row.terms.get(monomial, 0) < 0]
            self._symbols.work.spend(1 + len(lower) * len(upper))
            rows = [row for row in rows if monomial not in row.terms]
            rows += [
                add(a, b, -Fraction(a.terms[monomial]) / b.terms[monomial]) for a in lower for b in upper
            ]


def _solutions(equation: Any) -> Iterator[tuple[Symbol, Any]]:
    """Each symbol that an equation can be solved for, newest first, with its value."""
    found = list(factors(equation))
    for symbol in sorted({f for f in found if isinstance(f, Symbol)}, key=lambda each: -each.number):
        if found.count(symbol) == 1 and (coefficient := equation.terms.get(alone(symbol))):
            yield symbol, add(of_factor(symbol), equation, -1 / Fraction(coefficient))


def _eliminate(value: Any, equation: Polynomial) -> Any:
    solved = (alone(symbol) for symbol, _ in _solutions(equation))
    leading = next(solved, None) or next(each for each in equation.terms if each != ONE)
    return add(value, equation, -Fraction(terms_of(value).get(leading, 0)) / equation.terms[leading])


def _without_offsets(value: Any) -> Any:
    """With ``2**(N+1)`` as ``2 * 2**N``. The coefficients may become fractions."""
    return with_factors(value, _without_offset)


def _without_offset(factor: Symbol | Applied) -> Any:
    if type(factor) is Applied and factor.name == "**":
        base, exponent = factor.arguments
        offset = terms_of(exponent).get(ONE, 0)
        if type(base) is int and base and type(exponent) is Polynomial and abs(offset) <= LARGEST_EXPONENT:
            bare = of_factor(Applied("**", (base, subtract(exponent, offset))))
            return add(0, bare, Fraction(base) ** offset)
    return of_factor(factor)


def _ranges(value: Any) -> Iterator[Any]:
    """What is true of the parts of any such value: squares are not negative, and remainders are small."""
    for monomial in terms_of(value):
        if monomial and all(times % 2 == 0 for _, times in monomial):
            yield Polynomial({monomial: 1})
    for factor in factors(value):
        modulus = factor.arguments[1] if type(factor) is Applied and factor.name == "mod" else None
        if type(modulus) is int and modulus > 0:
            yield from (of_factor(factor), subtract(modulus - 1, of_factor(factor)))


def _deciding_residue(dividend: Any, modulus: int) -> list[Symbol]:
    undivided = [m for m, coefficient in terms_of(dividend).items() if coefficient % modulus]
    found = {factor for monomial in undivided for factor, _ in monomial if isinstance(factor, Symbol)}
    return sorted(found, key=lambda symbol: symbol.number)


def _is_surely_whole(value: Any) -> bool:
    has_powers = any(type(factor) is Applied and factor.name == "**" for factor in factors(value))
    return not has_powers and all(type(each) is int for each in terms_of(value).values())


def _common_divisor(value: Any) -> int:
    """Of the coefficients of the symbols."""
    coefficients = [each for monomial, each in terms_of(value).items() if monomial != ONE]
    return (gcd(*coefficients) or 1) if _is_surely_whole(value) else 1


def _never_divides(value: Any) -> bool:
    return (divisor := _common_divisor(value)) > 1 and terms_of(value).get(ONE, 0) % divisor != 0


def _tightened(fact: Fact) -> Fact:
    """``2*N - 1 >= 0`` becomes ``N - 1 >= 0``."""
    divisor = _common_divisor(fact.value)
    if fact.kind != ">=" or divisor == 1:
        return fact
    return Fact(">=", from_terms({m: c // divisor for m, c in fact.value.terms.items()}))
