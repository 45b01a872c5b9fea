"""``--json``: one object a line on standard output, each as soon as it is known."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ...api.answers import Answer, Observation, Unfolding
from ...api.glimpses import Underway
from ...errors import LimitReached, Place
from ..preferences import Preferences
from ..views.answers import NO_BASIS, OCCURS_REFUSED, PREFIX, Basis
from .display import Display
from .screen import render
from .text import Line

if TYPE_CHECKING:
    from ...analysis.report_data import ClauseRef, PredicateReport, Report
    from ...api.why import WhyStep


class JsonDisplay(Display):
    def __init__(self, preferences: Preferences, quiet: bool = False) -> None:
        super().__init__(preferences, quiet)
        self._written: list[str] = []  # what the program wrote since its last newline

    def write(self, text: str) -> None:
        if text:
            self._written.append(text)
        if "\n" in text:
            self.flush()

    def flush(self) -> None:
        text, self._written = "".join(self._written), []
        if text:
            self._row("output", text=text)
        super().flush()

    def show(self, lines: Iterable[Line]) -> None:
        if text := render(lines, colour=False):
            self._row("message", text=text)

    def _watch(self, underway: Underway) -> None:
        """A prefix is for people, and would be a row that depends on time."""

    def answer(
        self, answer: Answer, first: bool, final: bool, unfolding: Unfolding | None, basis: Basis
    ) -> None:
        verdict, lemma = answer.verdict, answer.lemma
        self._row(
            "answer",
            bindings=answer.equations(),
            verdict=verdict.name,
            infinite=verdict.infinite,
            reason=self.reword(verdict.reason),
            holds=answer.holds,
            open=answer.open,
            **({"lemma": {"words": lemma.words, "clause": lemma.clause}} if lemma else {}),
            **self._basis(basis),
            **(_prefix(unfolding) if unfolding else {}),
        )

    def exhausted(self, found: int, basis: Basis = NO_BASIS, after_final: bool = False) -> None:
        refused = OCCURS_REFUSED if basis.occurs_refused else "false"
        self._end("exhausted", "no more answers" if found else refused, basis)

    def stopped(self) -> None:
        self._end("stopped", "more answers may follow")

    def limit(self, limit: LimitReached, found: int = 0, basis: Basis = NO_BASIS) -> None:
        if limit.observation:
            self._row("observation", **_prefix(limit.observation))
        more: dict[str, Any] = {"advice": list(map(self.reword, limit.advice))}
        if limit.undefined:
            more |= {"undefined": [each.equations() for each in limit.undefined], "residual": limit.residual}
        self._end("limit", str(limit), basis, limit=limit.limit, **more)

    def why(self, steps: Sequence[WhyStep]) -> None:
        self._row(
            "why", steps=[{"goal": step.goal, **_place(step.place), "note": step.note} for step in steps]
        )

    def cut_short(self, message: str) -> None:
        self._end("limit", message)

    def halted(self, message: str) -> None:
        self._end("stopped", message)

    def error(self, error: Exception | str) -> None:
        self._end("error", str(error))

    def _observation(self, observation: Observation) -> None:
        self._row("observation", **_prefix(observation))
        self._end("stopped", PREFIX)

    def check(self, report: Report) -> None:
        self._row(
            "check",
            productive=report.productive,
            universal=report.universal,
            stratified=report.stratified,
            witness=report.witness,
            predicates=[_predicate(row) for row in report.predicates],
        )

    def _end(self, status: str, message: str, basis: Basis = NO_BASIS, **more: Any) -> None:
        self._row("end", status=status, message=self.reword(message), **more, **self._basis(basis))

    def _basis(self, basis: Basis) -> dict[str, Any]:
        notes = [self.reword(note) for note in self._unsaid(basis).sentences()]
        return {"notes": notes} if notes else {}

    def _row(self, kind: str, **fields: Any) -> None:
        if self._written:
            self.flush()
        self.send(sys.stdout, json.dumps({"type": kind, **fields}) + "\n")


def _prefix(prefix: Observation) -> dict[str, Any]:
    return {"prefix": prefix.equations(), **({"note": prefix.note} if prefix.note else {})}


def _clause(ref: ClauseRef) -> dict[str, Any]:
    return {"clause": ref.text, **_place(ref.place)}


def _place(place: Place | None) -> dict[str, Any]:
    return {"file": place and place.file, "line": place and place.line}


def _predicate(row: PredicateReport) -> dict[str, Any]:
    return {
        **{name: getattr(row, name) for name in row.__slots__},
        "cycle": [_clause(ref) for ref in row.cycle],
        "body_only": [{**_clause(ref), "variables": variables} for ref, variables in row.body_only],
    }
