"""The values that a proof of agreement speaks of. All are finite and ground, so ``==`` compares them.

Beside integers, atoms, strings and compounds there are unknowns, and streams that are still to be made:

    naturals(N) :- N = [0|T], ones(O), add(N, O, T).

leaves T as ``Stream(add([0|Back(0)], Stream(ones(OUTPUT)), OUTPUT))``. A stream that two goals read is
written out for each, so each may read it at its own pace.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Literal, TypeAlias

Sort: TypeAlias = Literal["integer", "term", "stream", "integers"]
"""``integers`` is an endless list of them. ``stream`` says no more than ``term``, but guides the search."""


@dataclass(frozen=True, slots=True)
class Symbol:
    """Any ground term of a sort. One for an integer stands only inside a ``Polynomial``."""

    number: int
    sort: Sort = field(compare=False)

    @property
    def is_stream(self) -> bool:
        return self.sort in ("stream", "integers")


@dataclass(frozen=True, slots=True)
class Applied:
    """The value of an arithmetic function. It is known to be an integer only inside a ``Polynomial``."""

    name: str
    arguments: tuple[Any, ...]


Monomial: TypeAlias = frozenset[tuple[Symbol | Applied, int]]
"""Factors with their powers."""


@dataclass(frozen=True, slots=True)
class Polynomial:
    """An integer that is no constant. ``terms`` has the coefficient of each monomial."""

    terms: dict[Monomial, Any]

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))


@dataclass(frozen=True, slots=True)
class Verbatim:
    """A float or a circular term, which Python's ``==`` would get wrong."""

    key: Hashable
    term: Any = field(compare=False)


@dataclass(frozen=True, slots=True)
class Parameter:
    """A variable of a lambda, which each call of it renames."""

    number: int


class Slot(Enum):
    OUTPUT = "the stream that is meant"
    UNREAD = "another that the same goal makes"
    UNBOUND = "the result of a fold that never ends"


@dataclass(frozen=True, slots=True)
class Stream:
    """What a producer makes. The goal has a ``Slot`` for each of its outputs."""

    goal: tuple[Any, ...]
    in_library: bool


@dataclass(frozen=True, slots=True)
class Back:
    """A stream that feeds itself: the ``Stream`` so many levels out from the nearest."""

    levels: int


def is_integer(value: Any) -> bool:
    return type(value) is int or type(value) is Polynomial


def parts(value: Any) -> tuple[Any, ...]:
    """The arguments of a compound, or of a stream's goal."""
    return value[1:] if type(value) is tuple else value.goal[1:] if type(value) is Stream else ()


def label(value: Any) -> Hashable:
    """All of a value but its parts."""
    if type(value) is Stream:
        return value.goal[0], len(value.goal), value.in_library
    return (value[0], len(value)) if type(value) is tuple else value


def with_parts(value: Any, new: list[Any]) -> Any:
    if type(value) is Stream:
        return Stream((value.goal[0], *new), value.in_library)
    return (value[0], *new) if type(value) is tuple else value


def leaves(value: Any) -> Iterator[Any]:
    """From left to right."""
    stack = [value]
    while stack:
        value = stack.pop()
        if type(value) is tuple or type(value) is Stream:
            stack += reversed(parts(value))
        else:
            yield value
