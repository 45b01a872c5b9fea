"""A block of tests as it was read. It is kept beside the program, and is no part of it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ...errors import Place
from ...program.database import Program
from ...program.goals import unqualified
from ...syntax.layout import format_clause
from ...syntax.shapes import has_functor, is_binary
from ...terms.core import NIL, Term, Var


class Entry(NamedTuple):
    """A test, a helper's clause or a directive."""

    term: Any
    names: dict[str, Var]
    place: Place


class Unit(NamedTuple):
    name: str
    options: Term
    place: Place | None
    source: str
    double_quotes: Term  # the flag outside the block, which its end restores
    entries: list[Entry]


def as_test(term: Any) -> tuple[Term, Term, Term] | None:
    """The name, options and body of a clause of ``test/1`` or ``test/2``."""
    head, body = (unqualified(term[1]), term[2]) if is_binary(term, ":-", "=>") else (term, "true")
    if has_functor(head, "test", 1):
        return head[1], NIL, body
    return (head[1], head[2], body) if has_functor(head, "test", 2) else None


def tests_of(unit: Unit) -> Iterator[tuple[Entry, tuple[Term, Term, Term]]]:
    return ((entry, test) for entry in unit.entries if (test := as_test(entry.term)))


def units_of(program: Program) -> dict[str, Unit]:
    """The units by name. Of two with one name, the later counts."""
    return {unit.name: unit for held in program.holdings.values() for unit in held if type(unit) is Unit}


def keep(program: Program, unit: Unit) -> None:
    program.holdings[unit.source] = (*program.holdings.pop(unit.source, ()), unit)


def unit_text(program: Program, unit: Unit) -> str:
    """Text that loads back to the same unit."""
    opening = ("begin_tests", unit.name, *(() if has_functor(unit.options, NIL, 0) else (unit.options,)))
    terms = [
        ((":-", opening), {}),
        *[entry[:2] for entry in unit.entries],
        ((":-", ("end_tests", unit.name)), {}),
    ]
    return "".join(format_clause(term, program.operators, names) for term, names in terms)
