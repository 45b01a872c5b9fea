"""findall/3, and the goals that are run as a staged search of their own."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ...program.registry import PROTECTED
from ...terms.core import NIL, Key, Term, Var, deref, key_of, make_list
from ...terms.walk import copy, nodes
from ..control import CALL, CONTROL, Bridge
from ..frames import NOTE, Frame, Procedure
from .assumptions import Assumed, count_loop, looped_since
from .stages import ENTER, LEAVE

if TYPE_CHECKING:
    from ..machine import Machine

WEIGHED_EVERY = 32  # solutions; the size of one stands for the work of copying them all

_GOAL = Var()
_VIA_EACH = Bridge(("$each", _GOAL), ("call", _GOAL))


def own_search(m: Machine, goal: Term, rest: Frame) -> Frame:
    """Frames that call the goal in a staged search of its own, which skips repeated circular answers."""
    call = ("call", goal)
    return (ENTER, call, (CALL, call, (LEAVE, None, rest))) if m.staged else (CALL, call, rest)


def _each(m: Machine, frame: Frame) -> Frame:
    m.log.append(_VIA_EACH)
    return own_search(m, frame[1][1], (_COUNTED, None, frame[2]))


@Procedure
def _COUNTED(m: Machine, frame: Frame) -> Frame:
    m.tables.observed += 1
    return frame[2]


class Collection(NamedTuple):
    goal: Any
    assumed: Assumed | None
    found: list[Term]
    waiting: list[Any]  # copies of the goals that wait on those
    looped: set[Key]
    counts: bool  # whether two proofs of one solution give another result than one


def _findall(m: Machine, frame: Frame) -> Frame:
    _, goal, rest = frame
    collection = Collection(goal, m.ancestry.assumed, [], [], set(), key_of(deref(goal[2])) != ("$as_set", 1))
    m.push((FOUND_ALL, collection, rest))
    return own_search(m, goal[2], (COLLECT, collection, rest))


@Procedure
def COLLECT(m: Machine, frame: Frame) -> None:
    goal, assumed, found, waiting, looped, counts = frame[1]
    m.tables.observed += counts
    if m.waiting.parked:
        term, goals = m.waiting.copy(goal[1])
        found.append(term)
        waiting += goals
    else:
        found.append(copy(goal[1]))
    if not len(found) % WEIGHED_EVERY:
        m.loop_work += WEIGHED_EVERY * sum(1 for _ in nodes(found[-1])) // 2
    if m.ancestry.assumed is not assumed:
        looped |= looped_since(m, assumed)


@Procedure
def FOUND_ALL(m: Machine, frame: Frame) -> Frame | None:
    _, (goal, _, found, waiting, looped, _), rest = frame
    if looped:
        count_loop(m, frozenset(looped))
    m.waiting.repark(waiting)
    if not m.unify(goal[3], make_list(found, goal[4] if len(goal) == 5 else NIL)):
        return None
    return (NOTE, goal, rest)


CONTROL.update({("$each", 1): _each, ("findall", 3): _findall, ("findall", 4): _findall})
PROTECTED.update({("$each", 1), ("findall", 3)})
