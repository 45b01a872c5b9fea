"""Unknown integers as polynomials, and what one case knows of them."""

from __future__ import annotations

from math import gcd, inf
from typing import TypeAlias

from ..types.ranges import EVERYTHING, HUGE, Bound, Ints, Span, clamp, ints, times, within

Monomial: TypeAlias = tuple[int, ...]
"""A monomial has the numbers of the unknowns that are multiplied, in order."""

_MAX_DEGREE = 4
_MAX_TERMS = 12


class Impossible(Exception):
    """No input leads to this case."""


class Poly:
    __slots__ = ("terms",)

    def __init__(self, terms: dict[Monomial, int]) -> None:
        self.terms = terms  # no coefficient is 0

    @staticmethod
    def of(value: int) -> Poly:
        return Poly({(): value} if value else {})

    def plus(self, other: Poly, factor: int = 1) -> Poly:
        terms = dict(self.terms)
        for monomial, coefficient in other.terms.items():
            if total := terms.get(monomial, 0) + factor * coefficient:
                terms[monomial] = total
            else:
                terms.pop(monomial, None)
        return Poly(terms)

    def __add__(self, other: Poly) -> Poly:
        return self.plus(other)

    def __sub__(self, other: Poly) -> Poly:
        return self.plus(other, -1)

    def __neg__(self) -> Poly:
        return ZERO.plus(self, -1)

    def __mul__(self, other: Poly) -> Poly:
        product = ZERO
        for left, factor in self.terms.items():
            row = {tuple(sorted(left + right)): value for right, value in other.terms.items()}
            product = product.plus(Poly(row), factor)
        return product

    @property
    def unknowns(self) -> set[int]:
        return {unknown for monomial in self.terms for unknown in monomial}

    @property
    def key(self) -> frozenset[tuple[Monomial, int]]:
        return frozenset(self.terms.items())


ZERO, ONE = Poly.of(0), Poly.of(1)


class Integers:
    """This keeps bounds on unknowns and on polynomials. It may miss a consequence, but invents none."""

    def __init__(self) -> None:
        self.ranges: list[Ints] = []
        self._bounded: list[tuple[Poly, Bound, Bound]] = []
        self._spans: dict[Monomial, Span] = {}  # as the ranges stand

    def unknown(self, values: Ints | None) -> Poly:
        if values is None:
            raise Impossible
        if values.step == 0:
            return Poly.of(values.rest)
        self.ranges.append(values._replace(listed=None))
        return Poly({(len(self.ranges) - 1,): 1})

    def tame(self, poly: Poly) -> Poly:
        """Return the polynomial, or one unknown in its place if it is unwieldy."""
        terms = poly.terms
        if len(terms) > _MAX_TERMS or any(len(m) > _MAX_DEGREE or abs(c) > HUGE for m, c in terms.items()):
            return self.unknown(self.values(poly))
        return poly

    def values(self, poly: Poly) -> Ints:
        found = ints(*self.bounds(poly), *self.residue(poly))
        if found is None:
            raise Impossible
        return found

    def residue(self, poly: Poly) -> tuple[int, int]:
        """Return a modulus and a remainder that all the values of a polynomial have."""
        step = rest = 0
        for monomial, value in poly.terms.items():
            stride = 0
            for unknown in monomial:
                other = self.ranges[unknown]
                stride = gcd(stride * other.step, stride * other.rest, value * other.step)
                value *= other.rest
            step, rest = gcd(step, stride), rest + value
        return step, rest

    def bounds(self, poly: Poly) -> Span:
        """Bound a polynomial by the ranges, and by each bounded polynomial that cancels one of its terms."""
        low, high = self._by_ranges(poly)
        for other, least, most in self._bounded:
            for monomial, theirs in other.terms.items():
                if monomial and (mine := poly.terms.get(monomial)):
                    scale, factor = abs(theirs), mine if theirs > 0 else -mine
                    rest = self._by_ranges(ZERO.plus(poly, scale).plus(other, -factor))
                    known = times((least, most), (factor, factor))
                    if (total := rest[0] + known[0]) != -inf:
                        low = max(low, -(-total // scale))
                    if (total := rest[1] + known[1]) != inf:
                        high = min(high, total // scale)
        return low, high

    def _by_ranges(self, poly: Poly) -> Span:
        low = high = 0
        for monomial, coefficient in poly.terms.items():
            least, most = self._spans.get(monomial) or self._span(monomial)
            if not -HUGE <= coefficient <= HUGE:
                least, most = times((least, most), clamp(coefficient, coefficient))
                coefficient = 1
            elif coefficient < 0:
                least, most = most, least
            low, high = low + coefficient * least, high + coefficient * most
        return low, high

    def _span(self, monomial: Monomial) -> Span:
        span: Span = (1, 1)
        for unknown in set(monomial):
            span = times(span, _power(self.ranges[unknown][:2], monomial.count(unknown)))
        self._spans[monomial] = span
        return span

    def assume(self, poly: Poly, span: Span) -> None:
        if span == EVERYTHING or within(self._by_ranges(poly), span):
            return
        low, high = clamp(*span)
        now = self.values(poly)
        if low <= now.low and now.high <= high:
            return
        if ints(max(low, now.low), min(high, now.high), now.step, now.rest) is None:
            raise Impossible
        self._bounded.append((poly, low, high))
        touched = poly.unknowns
        self._tighten(touched)
        if len(touched) == 1 and all(len(monomial) < 2 for monomial in poly.terms):
            self._bounded.pop()
        near = [other.unknowns for other, _, _ in self._bounded if other.unknowns & touched]
        self._tighten(set().union(*near) - touched)
        for monomial, coefficient in poly.terms.items():
            if len(monomial) == 2 and monomial[0] == monomial[1]:  # a square is at least its root
                rooted = poly + Poly({monomial: -coefficient, monomial[:1]: coefficient})
                self.assume(rooted, (low, inf) if coefficient < 0 else (-inf, high))

    def assume_residue(self, unknown: int, step: int, rest: int) -> None:
        """Restrict an unknown to a residue class. ``step`` must be a multiple of its present modulus."""
        self._set(unknown, ints(*self.ranges[unknown][:2], step, rest))

    def _tighten(self, unknowns: set[int]) -> None:
        for unknown in sorted(unknowns):
            self._set(unknown, self.values(Poly({(unknown,): 1})))

    def _set(self, unknown: int, values: Ints | None) -> None:
        if values is None:
            raise Impossible
        if values != self.ranges[unknown]:
            self.ranges[unknown] = values
            self._spans.clear()


def _power(span: Span, exponent: int) -> Span:
    if exponent == 1:
        return span
    low, high = sorted(end**exponent for end in span)
    return clamp(0 if exponent % 2 == 0 and span[0] < 0 < span[1] else low, high)
