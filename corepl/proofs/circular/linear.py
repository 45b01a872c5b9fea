"""Linear equations over the rationals, solved as they come."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

ONE = None  # the key of the constant part


class Sum:
    """Unknowns with their coefficients, plus a constant. It mixes with integers."""

    __slots__ = ("parts",)

    def __init__(self, parts: dict[Hashable, Any]) -> None:
        self.parts = {unknown: factor for unknown, factor in parts.items() if factor}

    def plus(self, other: Sum | int, times: Any = 1) -> Sum:
        parts = dict(self.parts)
        for unknown, factor in _parts(other).items():
            parts[unknown] = parts.get(unknown, 0) + times * factor
        return Sum(parts)

    def __add__(self, other: Sum | int) -> Sum:
        return self.plus(other)

    __radd__ = __add__

    def __sub__(self, other: Sum | int) -> Sum:
        return self.plus(other, -1)

    def __rsub__(self, other: int) -> Sum:
        return Sum({ONE: other}) - self


def _parts(value: Sum | int) -> dict[Hashable, Any]:
    return value.parts if isinstance(value, Sum) else {ONE: value}


class Equations:
    def __init__(self) -> None:
        self._rows: list[tuple[Hashable, Sum]] = []  # each has an unknown that no later row has

    def add_zero(self, value: Sum | int) -> bool:
        """Require the value to be 0. False if the equations then have no solution."""
        if isinstance(value, int):
            return not value
        for unknown, row in self._rows:
            if unknown in value.parts:
                value = value.plus(row, -Fraction(value.parts[unknown]) / row.parts[unknown])
        for unknown in value.parts:
            if unknown is not ONE:
                self._rows.append((unknown, value))
                return True
        return not value.parts
