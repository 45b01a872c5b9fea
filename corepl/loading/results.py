"""What a load has to say."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from ..errors import Place
from ..terms.core import Key

Level: TypeAlias = Literal["error", "warning", "note"]


class Diagnostic(NamedTuple):
    """The message of a syntax error goes on with the line and a caret."""

    level: Level
    message: str
    place: Place | None = None

    def __str__(self) -> str:
        level = "" if self.message.startswith("syntax error") else f"{self.level}: "
        return f"{self.place}: {level}{self.message}" if self.place else level + self.message


class LoadResult(NamedTuple):
    source: str  # what owns the clauses: for a file, its absolute path
    clauses: int
    predicates: list[Key]
    diagnostics: list[Diagnostic]  # those of the files that it loaded too
