"""Fits the advice of a limit to the query that has reached it, so that no step is named in vain."""

from __future__ import annotations

from dataclasses import replace

from .engine.core.machine import WouldHaveEffect
from .engine.lazy.producers import reaches_producer
from .engine.machine import Machine
from .errors import OBSERVE, PLAIN, CoreplError, LimitReached
from .proofs.search import Question, Search
from .settings import Settings

TRIAL_SHARE = 100  # of steps, for the run that tries mode cos


def fit_advice(limit: LimitReached, question: Question, settings: Settings, is_fresh: bool) -> None:
    """``is_fresh``: the query has given no answer and had no side effect, so it may be tried again."""
    advice = list(limit.advice)
    if OBSERVE in advice and not question.names:
        advice[advice.index(OBSERVE)] = f"with a variable for the stream, {OBSERVE}"
    if limit.limit != "lemma" and not reaches_producer(question.program, question.goal):
        advice = [step for step in advice if OBSERVE not in step]
    may_differ = settings.mode != "cos" and limit.limit not in ("timeout", "size")
    if is_fresh and may_differ and _is_settled_in_cos(question, settings):
        advice = [
            ":mode cos answers it",
            *[step for step in advice if step != PLAIN and ":mode cos" not in step],
        ]
    limit.advise(*advice)


def _is_settled_in_cos(question: Question, settings: Settings) -> bool:
    """By a short dry run, or else by one in which every producer rests."""
    settings = replace(settings.change("mode", "cos"), steps=settings.steps // TRIAL_SHARE)
    for prepare in (_dry, _dry_and_lazy) if reaches_producer(question.program, question.goal) else (_dry,):
        try:
            Search(question, settings).first(prepare)
            return True
        except (CoreplError, WouldHaveEffect):
            pass
    return False


def _dry(m: Machine) -> None:
    m.is_dry = True


def _dry_and_lazy(m: Machine) -> None:
    m.is_dry = True
    m.lazy.begin()
