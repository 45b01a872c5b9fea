"""Reads what stands between ``begin_tests`` and ``end_tests`` into a unit."""

from __future__ import annotations

from typing import Any

from ...errors import UsageError
from ...syntax.shapes import has_functor, is_binary
from ...terms.core import Term, deref, key_of
from ...terms.walk import copy, nodes
from ..clauses import check_definable, clause_parts
from ..context import Context, Load
from ..declarations import declared_by
from ..files import shown
from .options import read_options
from .unit import Entry, Unit, as_test, keep, tests_of, unit_text, units_of


def begin(context: Context, load: Load, name: str, options: Term) -> None:
    quotes = context.program.flags["double_quotes"]
    load.units.append(Unit(name, copy(options), load.place, load.source, quotes, []))
    _check(context, options, of_unit=True)


def end(context: Context, load: Load, name: str) -> None:
    if not load.units:
        raise UsageError("`:- end_tests` has no `:- begin_tests` before it")
    program, unit = context.program, load.units.pop()
    other = units_of(program).get(unit.name)
    if other and other.place and unit_text(program, other) != unit_text(program, unit):
        where = f"{shown(other.place.file)}:{other.place.line}"
        context.say("warning", f"this replaces the unit {unit.name} of {where}", unit.place)
    keep(program, unit)
    load.tests += len(list(tests_of(unit)))
    program.flags["double_quotes"] = unit.double_quotes
    if name != unit.name:
        raise UsageError(f"the unit that ends here is {unit.name}, not {name}")


def take_clause(context: Context, unit: Unit, entry: Entry) -> bool:
    """Keep a clause in the unit, unless it names another module and so is the program's."""
    term = entry.term
    if _is_outside(deref(term[1]) if is_binary(term, ":-", "-->", "=>") else term, unit):
        return False
    head, _ = clause_parts(term, context.program, entry.names)
    check_definable(key_of(head), entry.place)
    unit.entries.append(entry)
    if test := as_test(term):
        _check(context, test[1], of_unit=False)
    return True


def take_directive(unit: Unit, entry: Entry, goal: Term, loads: bool) -> bool:
    """Keep a declaration, or a goal, for when the unit runs. One that ``loads`` or reads is not kept."""
    if (declarations := declared_by(goal)) is not None:
        if any(_is_outside(node, unit) for node in nodes(goal)):
            return False
        for declaration in declarations:
            check_definable(declaration.key, entry.place)
    elif loads:
        return False
    unit.entries.append(entry)
    return True


def _is_outside(term: Any, unit: Unit) -> bool:
    return has_functor(term, ":", 2) and not has_functor(deref(term[1]), f"plunit_{unit.name}", 0)


def _check(context: Context, options: Term, *, of_unit: bool) -> None:
    try:
        read_options(context.program, options, of_unit=of_unit)
    except UsageError as error:
        context.say("warning", f"{error}, so this will not pass")
