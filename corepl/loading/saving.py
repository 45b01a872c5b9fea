"""A program as text that loads back to the same clauses, operators and kinds."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, NamedTuple

from ..program.clause import Clause
from ..program.database import Predicate, Program
from ..program.endings import can_end
from ..program.kinds import kind_of
from ..syntax.layout import format_clause
from ..syntax.writer import format_atom
from ..terms.core import Term, Var, indicator
from .declarations import NAMES

if TYPE_CHECKING:
    from .units.unit import Unit

_FLAGS = {"double_quotes": "string", "unknown": "error", "occurs_check": None, "search": None, "mode": None}
IMPORT = ("use_module", ("library", "coinduction"))


class Definition(NamedTuple):
    """What is written of one predicate."""

    predicate: Predicate
    declarations: Collection[str]
    clauses: list[Clause]


class Item(NamedTuple):
    """A clause or a directive, and how it is written."""

    term: Term
    text: str


def definitions(program: Program, sources: Collection[str | None] | None = None) -> list[Definition]:
    """The whole program, or the part from some sources. Asserted clauses have the source None."""

    def wanted(source: str | None) -> bool:
        return sources is None or source in sources

    return [
        Definition(predicate, set(predicate.declarations), clauses)
        for predicate in program.predicates()
        if (clauses := [clause for clause in predicate.clauses if wanted(clause.source)])
        or any(map(wanted, predicate.declarations.values()))
    ]


def units(program: Program, sources: Collection[str | None] | None = None) -> list[Unit]:
    """The units of tests: all, or those from some sources."""
    if not program.holdings:
        return []
    from .units.unit import units_of

    return [unit for unit in units_of(program).values() if sources is None or unit.source in sources]


def unit_items(program: Program, unit: Unit) -> list[Item]:
    """Its first item has all the text, since a unit is written whole or not at all."""
    from .units.unit import unit_text

    opening, closing = ((":-", (name, unit.name)) for name in ("begin_tests", "end_tests"))
    terms = [*(entry.term for entry in unit.entries), closing]
    return [Item(opening, unit_text(program, unit)), *(Item(term, "") for term in terms)]


def sections(
    program: Program, chosen: list[Definition], tests: Iterable[Unit] = (), beside_coinductive: bool = False
) -> list[list[Item]]:
    """Operators, definitions, tests and flags. ``beside_coinductive``: the file declares one so already."""
    declares = beside_coinductive or any("coinductive" in each.declarations for each in chosen)
    declares &= not program.coinduction_importers()  # which leaves a declaration's neighbours as they are
    changes = program.operators.changes()
    found = [
        [directive(program, IMPORT)] if program.coinduction_importers() else [],
        [Item((":-", ("op", *op)), f":- op({op[0]}, {op[1]}, {format_atom(op[2])}).\n") for op in changes],
    ]
    expansion: list[Item] = []  # it has been applied already, and must not be again
    for each in chosen:
        names = set(each.declarations)
        # In a file that declares one predicate coinductive, another that can end is so only if declared too.
        kind = kind_of(program, each.predicate.key)
        if (
            declares
            and kind.name == "coinductive"
            and not kind.declared
            and can_end(program, each.predicate.key)
        ):
            names.add("coinductive")
        items = _items(program, each._replace(declarations=names))
        if each.predicate.key == ("term_expansion", 2):
            expansion = items
        else:
            found.append(items)
    found += [*(unit_items(program, unit) for unit in tests), expansion]
    # Flags come last, since double_quotes would change how the clauses are read.
    flags = [name for name, default in _FLAGS.items() if program.flags.get(name, default) != default]
    return [*found, [directive(program, ("set_prolog_flag", name, program.flags[name])) for name in flags]]


def joined(parts: Iterable[Iterable[Item]]) -> str:
    return "\n".join(filter(None, ("".join(item.text for item in part) for part in parts)))


def program_text(program: Program, sources: Collection[str | None] | None = None) -> str:
    return joined(sections(program, definitions(program, sources), units(program, sources)))


def predicate_text(program: Program, predicate: Predicate) -> str:
    """One predicate's declarations and clauses."""
    return joined([_items(program, Definition(predicate, predicate.declarations, predicate.clauses))])


def directive(program: Program, goal: Term) -> Item:
    operators = program.operators.copy()
    operators.tentative.clear()  # so that a declaration looks as it is usually written
    return Item((":-", goal), format_clause((":-", goal), operators))


def _items(program: Program, definition: Definition) -> list[Item]:
    predicate, names, clauses = definition
    items = [directive(program, (name, _declared(predicate, name))) for name in NAMES if name in names]
    for clause in clauses:
        text = format_clause((":-", clause.head, clause.body), program.operators, clause.names)
        items.append(Item(clause.term, text))
    return items


def _declared(predicate: Predicate, name: str) -> Term:
    """``p/2``, or a head that carries a template or answer modes."""
    modes = {"coinductive": predicate.template, "table": predicate.table_modes}.get(name)
    if modes is None:
        return indicator(predicate.key)
    return (predicate.key[0], *(Var() if mode is None else mode for mode in modes))
