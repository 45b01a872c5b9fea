"""Runs a case through the public API, and judges the outcome."""

from itertools import islice
from typing import NamedTuple

import corepl
from tests.spellings.cases import CELLS, DEPTH

LIMITS = {"steps": 30_000, "depth": DEPTH, "loop_work": 100_000, "stage_work": 8_000, "fair_work": 8_000}
NESTING = 2 * CELLS  # No expected element is nested this deep, so a circular one may be cut here.


class Outcome(NamedTuple):
    result: str  # This is true, false, unknown or error.
    verdict: str | None = None
    values: dict | None = None
    detail: str = ""  # This is for people, and is never compared.

    def __str__(self):
        return " ".join(filter(None, [self.result, self.verdict and f"({self.verdict})", self.detail]))


def plain_term(term, depth=NESTING):
    if term.kind != "compound":
        return "_" if term.kind == "variable" else "[]" if term == [] else term.to_python()
    if depth == 0:
        return "..."
    return ("." if term.name == "[|]" else term.name, *[plain_term(part, depth - 1) for part in term.args])


def value(term, expected):
    """A stream is read by its first cells, be it circular or made by a resting goal."""
    if isinstance(expected, list):
        return [plain_term(cell) for cell in islice(term.elements(), CELLS)]
    return plain_term(term)


def run(case, **settings):
    session = corepl.Session(occurs=case.occurs, **LIMITS | settings)
    try:
        session.consult_text(case.text)
        answer = next(session.query(case.goal), None)
        if answer is None:
            return Outcome("false")
        values = {name: value(answer[name], each) for name, each in (case.expected or {}).items()}
        return Outcome("true", answer.verdict.name, values, str(answer))
    except corepl.LimitReached as limit:
        return Outcome("unknown", detail=f"({limit.limit}) {limit}")
    except corepl.CoreplError as error:
        return Outcome("error", detail=str(error))


def is_wrong(case, outcome):
    """No generated program raises an error, so an error is wrong too."""
    if outcome.result == "unknown":
        return False
    return outcome.result == "error" or outcome.values != case.expected


def judge(pair, plain, respelled):
    """Each side's values are held to its own expectation, which allows for a larger start."""
    if is_wrong(pair.plain, plain) or is_wrong(pair.respelled, respelled):
        return "wrong"
    if plain.result == respelled.result == "unknown":
        return "unknown"
    return "agree" if (plain.result, plain.verdict) == (respelled.result, respelled.verdict) else "differ"
