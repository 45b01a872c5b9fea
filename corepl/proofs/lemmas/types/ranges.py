"""Sets of numbers: integers in an interval and a residue class, and finite floats in an interval."""

from __future__ import annotations

from math import gcd, inf
from typing import Any, NamedTuple, TypeAlias

Bound: TypeAlias = Any
"""A bound is an int or an infinity."""

Span: TypeAlias = tuple[Bound, Bound]
"""A span has the least and the greatest value."""

EVERYTHING: Span = (-inf, inf)
HUGE = 2**128  # bounds past this are given up, so that none is slow or overflows a float
_LISTED = 64


class Ints(NamedTuple):
    """These are the integers from ``low`` to ``high`` that are ``rest`` modulo ``step``.

    A step of 0 means that there is just one value.
    """

    low: Bound = -inf
    high: Bound = inf
    step: int = 1
    rest: int = 0
    listed: frozenset[int] | None = None  # if given, only these

    def __contains__(self, value: Any) -> bool:
        if self.listed is not None:
            return value in self.listed
        return self.low <= value <= self.high and _divides(self.step, value - self.rest)

    @property
    def is_sparse(self) -> bool:
        """Tell whether ``listed`` says more than the other fields."""
        return self.listed is not None and (len(self.listed) - 1) * self.step < self.high - self.low

    def includes(self, other: Ints) -> bool:
        if other.listed is not None:
            return all(value in self for value in other.listed)
        return (
            self.listed is None
            and self.low <= other.low
            and other.high <= self.high
            and _divides(self.step, gcd(other.step, other.rest - self.rest))
        )

    def join(self, other: Ints) -> Ints:
        step = gcd(self.step, other.step, self.rest - other.rest)
        listed = self.listed | other.listed if self.listed and other.listed else None
        rest = self.rest % step if step else self.rest
        kept = listed if listed and len(listed) <= _LISTED else None
        return Ints(min(self.low, other.low), max(self.high, other.high), step, rest, kept)


def _divides(step: int, value: int) -> bool:
    return value % step == 0 if step else value == 0


def ints(low: Bound, high: Bound, step: int = 1, rest: int = 0) -> Ints | None:
    """Return a set of integers in its tightest form, or None if it is empty."""
    if step > HUGE or (step == 0 and abs(rest) > HUGE):
        low, high = (max(low, rest), min(high, rest)) if step == 0 else (low, high)
        step, rest = 1, 0
    if low > high:
        return None
    low, high = clamp(low, high)
    if step == 0:
        return Ints(rest, rest, 0, rest, frozenset([rest])) if low <= rest <= high else None
    if low != -inf:
        low += (rest - low) % step
    if high != inf:
        high -= (high - rest) % step
    if low == high:
        return Ints(low, low, 0, low, frozenset([low]))
    return Ints(low, high, step, rest % step) if low < high else None


def hull(values: list[int]) -> Ints:
    """Return a set that has all the values, in linear time."""
    first = values[0]
    low, high = min(values), max(values)
    modest = low >= -HUGE and high <= HUGE
    found = ints(low, high, gcd(*[value - first for value in values]) if modest else 1, first)
    assert found is not None
    if modest and len(distinct := frozenset(values)) <= _LISTED:
        return found._replace(listed=distinct)
    return found


def clamp(low: Bound, high: Bound) -> Span:
    return (-inf if low < -HUGE else min(low, HUGE)), (inf if high > HUGE else max(high, -HUGE))


def times(left: Span, right: Span) -> Span:
    corners = [x * y if x and y else 0 for x in left for y in right]
    return clamp(min(corners), max(corners))


def join_spans(left: Span, right: Span) -> Span:
    return min(left[0], right[0]), max(left[1], right[1])


def within(inner: Span, outer: Span) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]
