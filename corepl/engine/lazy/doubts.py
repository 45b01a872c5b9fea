"""The reasons for which a search with resting producers ends as unknown."""

from __future__ import annotations

from ...errors import LimitReached
from ...settings import Settings
from ...syntax.writer import format_indicator
from ...terms.core import Key
from .producers import written_key


def unknown(why: str) -> LimitReached:
    return LimitReached("lemma", why)


def not_proved(key: Key, what: str) -> LimitReached:
    return unknown(f"{what} {format_indicator(written_key(key))} goes on for ever, which is not proved")


def needs_all(key: Key) -> LimitReached:
    why = f"{format_indicator(key)} needs the whole of a stream that does not end"
    return LimitReached("lemma", why, "take/3 gives its first cells")


def unagreed(key: Key, cells: int, settings: Settings) -> LimitReached:
    name = format_indicator(written_key(key))
    why = f"the agreement that {name} asks for is not proved; {cells:,} cells agree"
    return LimitReached("lemma", why, f":set fair_work {4 * settings.fair_work} compares more")


def several() -> LimitReached:
    return unknown("a cut or an effect depends on which of several endless streams is taken")


def uncounted() -> LimitReached:
    return unknown(
        "a count, a copy or an effect needs an endless stream to have one solution, which is not proved"
    )


def may_yet_bind() -> LimitReached:
    return unknown("a cut or a test depends on a variable that an endless stream may yet bind")
