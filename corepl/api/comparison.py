"""One goal in every mode. Each run is silent and short, and leaves the clauses as they were."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ..console import Console
from ..errors import CoreplError
from ..program.database import Program
from ..settings import MODES, Settings
from .answers import Answer, Answers
from .goals import Goal


class Outcome(NamedTuple):
    """A goal's first result in one mode. With no answer and no error, the goal is false."""

    mode: str
    answer: Answer | None = None
    error: CoreplError | None = None
    """A ``LimitReached``, a ``PrologError`` or a ``Halt``."""
    occurs_refused: bool = False


class _Silence(Console):
    def write(self, text: str) -> None:
        pass

    write_error = write

    def flush(self) -> None:
        pass

    def read_line(self) -> str:
        return ""


class _Rollback(Exception):
    """Leaves a transaction so that it is undone."""


def compare_modes(program: Program, goal: Goal, settings: Settings, steps: int) -> Iterator[Outcome]:
    shares = {"steps": 1, "loop_work": 1, "stage_work": 1, "fair_work": 4, "depth": 50}
    for limit, share in shares.items():
        settings = settings.change(limit, max(1, min(getattr(settings, limit), steps // share)))
    for mode in MODES:
        with suppress(_Rollback), program.transaction():
            outcome = _first_result(program, goal, settings.change("mode", mode))
            raise _Rollback
        yield outcome


def _first_result(program: Program, goal: Goal, settings: Settings) -> Outcome:
    try:
        answers = Answers(program, goal, settings, _Silence())
        return Outcome(settings.mode, next(answers, None), None, answers.occurs_refused)
    except CoreplError as error:
        return Outcome(settings.mode, error=error)
