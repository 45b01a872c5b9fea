"""The report on a program."""

from __future__ import annotations

from ..program.database import Program
from ..program.kinds import kind_of
from .results import ClauseRef, PredicateReport, Report

__all__ = ["Analyser", "ClauseRef", "PredicateReport", "Report"]


class Analyser:
    def report(self, program: Program, *, full: bool) -> Report:
        rows = tuple(
            PredicateReport(
                *p.key, *kind_of(program, p.key), "unknown", "not analysed", (), None, (), True, (), (), ()
            )
            for p in program.predicates()
        )
        return Report("unknown", True, True, None, rows, ())
