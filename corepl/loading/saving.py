"""A program as text that loads back to the same clauses, operators and kinds."""

from __future__ import annotations

from collections.abc import Collection

from ..program.clause import Clause
from ..program.database import Predicate, Program
from ..program.kinds import kind_of
from ..syntax.writer import format_atom, format_clause
from ..terms.core import Key, Term, indicator

_DECLARATIONS = ("dynamic", "discontiguous", "multifile", "coinductive", "inductive")
_FLAGS = {"double_quotes": "string", "unknown": "error", "occurs_check": None, "search": None, "mode": None}


def program_text(program: Program, sources: Collection[str | None] | None = None) -> str:
    """The whole program, or the part from some sources. Asserted clauses have the source None."""

    def wanted(source: str | None) -> bool:
        return sources is None or source in sources

    chosen = [
        (predicate, clauses)
        for predicate in program.predicates()
        if (clauses := [clause for clause in predicate.clauses if wanted(clause.source)])
        or any(map(wanted, predicate.declarations.values()))
    ]
    declares_coinductive = any("coinductive" in predicate.declarations for predicate, _ in chosen)
    # A program's own expansion has been applied already, and must not be again.
    chosen.sort(key=lambda entry: entry[0].key == ("term_expansion", 2))

    changes = program.operators.changes()
    sections = [
        "".join(f":- op({priority}, {kind}, {format_atom(name)}).\n" for priority, kind, name in changes)
    ]
    for predicate, clauses in chosen:
        names = set(predicate.declarations)
        # In a file that declares one predicate coinductive, any other that is so must be declared too.
        if declares_coinductive and kind_of(program, predicate.key).name == "coinductive":
            names.add("coinductive")
        sections.append(_definition(program, predicate.key, names, clauses))
    # Flags come last, since double_quotes would change how the clauses are read.
    flags = [name for name, default in _FLAGS.items() if program.flags.get(name, default) != default]
    sections.append(
        "".join(_directive(program, ("set_prolog_flag", name, program.flags[name])) for name in flags)
    )
    return "\n".join(filter(None, sections))


def predicate_text(program: Program, predicate: Predicate) -> str:
    """One predicate's declarations and clauses."""
    return _definition(program, predicate.key, predicate.declarations, predicate.clauses)


def _definition(program: Program, key: Key, declarations: Collection[str], clauses: list[Clause]) -> str:
    lines = [_directive(program, (name, indicator(key))) for name in _DECLARATIONS if name in declarations]
    lines += [format_clause((":-", c.head, c.body), program.operators, c.names) for c in clauses]
    return "".join(lines)


def _directive(program: Program, goal: Term) -> str:
    operators = program.operators.copy()
    operators.tentative.clear()  # so that a declaration looks as it is usually written
    return format_clause((":-", goal), operators)
