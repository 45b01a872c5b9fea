"""``==``, ``dif/2`` and their kin on streams: they demand cells up to the first difference."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...terms.core import key_of
from ...terms.spines import spine
from ..core.frames import Frame, Procedure
from .agreeing import FIRST_ROUNDS, is_enough, makers_of, merge
from .doubts import unagreed
from .stepping import cells

if TYPE_CHECKING:
    from .machine import LazyMachine


LIGHTER = 3  # so many frames of a comparison take the time of one of a check


def compare(m: LazyMachine, call: Frame) -> Frame | None:
    """Frames that demand cells up to the first difference and then come back to the call, if it needs any."""
    return _compare_on(m, call, 0, m.frames_run)


@Procedure
def _COMPARE(m: LazyMachine, frame: Frame) -> Frame:
    return _compare_on(m, *frame[1]) or frame[1][0]


def _compare_on(m: LazyMachine, call: Frame, rounds: int, began: int) -> Frame | None:
    procedure, goal, rest = call
    (name, left, right), before = goal, m.visited
    tails = [part for pair in m.unifier(left, right) or () for part in pair if m.lazy.resting_on(part)]
    compared = m.visited - before
    if not tails:
        return None
    if rounds == FIRST_ROUNDS and merge(m, left, right):
        return (procedure, (name, left, left), rest)
    if rounds > FIRST_ROUNDS and is_enough(
        m, makers_of(m, goal), (m.frames_run - began + compared) // LIGHTER, compared
    ):
        agreed, end = min(map(spine, (left, right)), key=lambda found: len(found[0]))
        raise unagreed(key_of(goal), len(agreed) if m.lazy.resting_on(end) else compared, m.settings)
    frame: Frame = (_COMPARE, (call, rounds + 1, began), rest)
    for tail in tails:
        frame = cells(tail, 1 + compared // 2 // len(tails[::2]), frame)  # more, the more has been compared
    return frame
