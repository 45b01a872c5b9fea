"""findall/3, and the goals that are run as a staged search of their own."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.registry import PROTECTED
from ...terms.core import NIL, Term, Var, make_list
from ...terms.walk import copy
from ..control import CALL, CONTROL, Bridge
from ..frames import NOTE, Frame, Procedure
from .stages import ENTER, LEAVE

if TYPE_CHECKING:
    from ..machine import Machine

_GOAL = Var()
_VIA_EACH = Bridge(("$each", _GOAL), ("call", _GOAL))


def own_search(m: Machine, goal: Term, rest: Frame) -> Frame:
    """Frames that call the goal in a staged search of its own, which skips repeated circular answers."""
    call = ("call", goal)
    return (ENTER, call, (CALL, call, (LEAVE, None, rest))) if m.staged else (CALL, call, rest)


def _each(m: Machine, frame: Frame) -> Frame:
    m.log.append(_VIA_EACH)
    return own_search(m, frame[1][1], frame[2])


def _findall(m: Machine, frame: Frame) -> Frame:
    _, goal, rest = frame
    found: list[Term] = []
    looped: list[bool] = []
    m.push((FOUND_ALL, (goal, found, looped), rest))
    return own_search(m, goal[2], (COLLECT, (goal[1], found, looped, m.loops), None))


@Procedure
def COLLECT(m: Machine, frame: Frame) -> None:
    template, found, looped, loops = frame[1]
    found.append(copy(template))
    if m.loops > loops and not looped:
        looped.append(True)


@Procedure
def FOUND_ALL(m: Machine, frame: Frame) -> Frame | None:
    _, (goal, found, looped), rest = frame
    if looped:
        m.count_loop()  # the result rests on a loop that is not in the proof
    if not m.unify(goal[3], make_list(found, goal[4] if len(goal) == 5 else NIL)):
        return None
    return (NOTE, goal, rest)


CONTROL.update({("$each", 1): _each, ("findall", 3): _findall, ("findall", 4): _findall})
PROTECTED.update({("$each", 1), ("findall", 3)})
