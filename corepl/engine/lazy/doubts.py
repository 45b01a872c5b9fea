"""The reasons for which a search with resting producers ends as unknown."""

from __future__ import annotations

from ...errors import OBSERVE, LimitReached
from ...settings import Settings
from ...syntax.writer import format_indicator
from ...terms.core import Key
from .producers import written_key


def unknown(why: str) -> LimitReached:
    return LimitReached("lemma", why)


class NeedsItself(LimitReached):
    """A deadlock, which a search that does not rest takes for an instantiation error."""


def needs_itself(key: Key) -> NeedsItself:
    why = (
        f"{format_indicator(written_key(key))} needs a cell of its own stream in order to make that very cell"
    )
    return NeedsItself("lemma", why, "write one more cell in front of the stream that it reads")


def brings_no_cell(limit: LimitReached, key: Key, steps: int) -> LimitReached:
    """A limit that was reached while a filter was asked for a cell."""
    name = format_indicator(written_key(key))
    limit.reason = f"{name} has taken {steps:,} steps with no cell to show, and {limit.reason}"
    return limit.advise(f"ask for fewer cells of {name}", *[each for each in limit.advice if each != OBSERVE])


def not_proved(key: Key, what: str, is_inside: bool = False) -> LimitReached:
    """``is_inside`` a condition, a catch/3 or the like, which an observation has to run to its end."""
    name = format_indicator(written_key(key))
    doubt = unknown(f"{what} {name} goes on for ever, which is not proved")
    return doubt.advise(f"call {name} by itself, and {OBSERVE}") if is_inside else doubt


def needs_all(key: Key) -> LimitReached:
    why = f"{format_indicator(key)} needs the whole of a stream that does not end"
    return LimitReached("lemma", why, "take/3 gives its first cells")


def unagreed(key: Key, cells: int, settings: Settings) -> LimitReached:
    name = format_indicator(written_key(key))
    why = f"the agreement that {name} asks for is not proved: {cells:,} cells agree"
    return LimitReached("lemma", why, f":set fair_work {4 * settings.fair_work} compares more")


def several() -> LimitReached:
    why = "a cut or an effect depends on which of several endless streams is taken"
    return LimitReached("lemma", why, "leave out the cut or the effect, and each stream is an answer")


def uncounted() -> LimitReached:
    why = "a count, a copy or an effect needs an endless stream to have one solution, which is not proved"
    return LimitReached("lemma", why, "call the stream's goal by itself, and take/3 gives its first cells")


def may_yet_bind() -> LimitReached:
    return unknown("a cut or a test depends on a variable that an endless stream may yet bind")
