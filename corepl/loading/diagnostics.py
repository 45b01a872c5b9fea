"""What a load has to say."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from ..errors import Place
from ..program.database import Program
from ..syntax.writer import format_term
from ..terms.core import Key, Term, Var

Level: TypeAlias = Literal["error", "warning", "note"]


class Diagnostic(NamedTuple):
    """The message of a syntax error goes on with the line and a caret."""

    level: Level
    message: str
    place: Place | None = None

    def __str__(self) -> str:
        level = "" if self.message.startswith("syntax error") else f"{self.level}: "
        return f"{self.place}: {level}{self.message}" if self.place else level + self.message


class _Loaded(NamedTuple):
    source: str  # what owns the clauses: for a file, its absolute path
    clauses: int
    predicates: list[Key]
    diagnostics: list[Diagnostic]  # those of the files that it loaded too


class LoadResult(_Loaded):
    """``tests`` counts those in its units. It is no item of the tuple, which callers may unpack."""

    tests = 0


def as_written(term: Term, program: Program, names: dict[str, Var]) -> str:
    """A term for a message: shortened, and with the source's names for its variables."""
    written = {variable: name for name, variable in names.items()}
    return format_term(term, program.operators, names=written, max_length=150)
