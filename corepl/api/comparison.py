"""One goal in every mode. Each run is silent and short, and leaves no trace."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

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


def compare_modes(program: Program, goal: Goal, settings: Settings, steps: int) -> Iterator[Outcome]:
    from .rehearsal import Silence, rehearsal

    shares = {"steps": 1, "loop_work": 1, "stage_work": 1, "fair_work": 4, "depth": 50}
    for limit, share in shares.items():
        settings = settings.change(limit, max(1, min(getattr(settings, limit), steps // share)))
    for mode in MODES:
        in_mode = settings.change("mode", mode)
        with rehearsal(program, in_mode):
            outcome = _first_result(Answers(program, goal, in_mode, Silence()), mode)
        yield outcome


def _first_result(answers: Answers, mode: str) -> Outcome:
    try:
        return Outcome(mode, next(answers, None), None, answers.occurs_refused)
    except CoreplError as error:
        return Outcome(mode, error=error)
