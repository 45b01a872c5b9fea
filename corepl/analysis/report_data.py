"""What the analysis says of a program, as plain data and text that is ready to show."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..errors import Place

Status: TypeAlias = Literal["yes", "no", "unknown"]


@dataclass(frozen=True, slots=True)
class ClauseRef:
    """A clause on one line, and where it stands (None if it was asserted)."""

    text: str
    place: Place | None


@dataclass(frozen=True, slots=True)
class PredicateReport:
    name: str
    arity: int
    kind: str
    """coinductive, inductive or plain."""
    kind_reason: str
    productive: Status
    summary: str
    """One short phrase, such as "argument 2 shrinks on every cycle"."""
    argument: tuple[str, ...]
    """The whole story, in sentences."""
    witness: str | None
    """After ``no``: a goal of this predicate that rewrites for ever."""
    cycle: tuple[ClauseRef, ...]
    """After ``no``, the clauses of the loop; after ``unknown``, those of the cycle left open.

    Of a very long cycle, only the first few: ``argument`` then says so.
    """
    universal: bool
    body_only: tuple[tuple[ClauseRef, tuple[str, ...]], ...]
    """Each clause that is not universal, with the variables that its head lacks."""
    caveats: tuple[str, ...]
    """Where the predicate is outside the theory."""
    advice: tuple[str, ...]
    """What would mend it."""
    ordinary: bool = False
    """Whether it is meant for finite proofs or only checks, so that it need not be productive."""


@dataclass(frozen=True, slots=True)
class Report:
    productive: Status
    universal: bool
    stratified: bool
    witness: str | None
    predicates: tuple[PredicateReport, ...]
    warnings: tuple[str, ...]
    """What a load should say."""
