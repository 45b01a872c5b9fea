"""Fits the advice of a limit to the query that has reached it, so that no step is named in vain."""

from __future__ import annotations

from dataclasses import replace

from .builtins.arithmetic.functions import draws_put_back
from .engine.core.machine import WouldHaveEffect
from .engine.lazy.producers import reaches_producer
from .engine.machine import Machine
from .engine.standstill import Standstill
from .errors import OBSERVE, PLAIN, CoreplError, LimitReached
from .proofs.search import Question, Search
from .settings import Settings

TRIAL_SHARE = 100  # of steps, for the run that tries mode cos
_STILL_GOING = ("steps", "memory", "timeout")


def fit_advice(limit: LimitReached, question: Question, settings: Settings, is_fresh: bool) -> None:
    """``is_fresh``: the query has given no answer and had no side effect, so it may be tried again."""
    program, goal, names, *_ = question
    advice = list(limit.advice)
    is_cut_off = limit.limit in _STILL_GOING and not isinstance(limit, Standstill)
    if limit.limit != "lemma" and not (names and reaches_producer(program, goal)):
        advice = [step for step in advice if step != OBSERVE]
    elif is_cut_off and OBSERVE not in advice and reaches_producer(program, goal, True):
        advice.insert(-1, OBSERVE)
    if OBSERVE in advice and not names:
        advice[advice.index(OBSERVE)] = f"with a variable for the stream, {OBSERVE}"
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
            with draws_put_back():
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
