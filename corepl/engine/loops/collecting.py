"""The goals whose solutions are counted, each a staged search of its own: findall/3 and call_cleanup/2."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...program.registry import PROTECTED
from ...terms.core import NIL, Key, Term, Var, deref, key_of, make_list
from ...terms.walk import copy, nodes, unbound_in
from ..clauses.control import CALL, CONTROL, Bridge
from ..core.cleanups import Cleanup, run_finished
from ..core.frames import NOTE, Frame, Procedure
from ..core.limits import NODES_PER_STEP
from .assumptions import count_loop, looped_since
from .stages import ENTER, LEAVE

if TYPE_CHECKING:
    from .machine import LoopMachine

WEIGHED_EVERY = 32  # solutions; the size of one stands for the work of copying them all

_GOAL = Var()
_VIA_EACH = Bridge(("$each", _GOAL), ("call", _GOAL))


def own_search(m: LoopMachine, goal: Term, rest: Frame) -> Frame:
    """Frames that call the goal in a staged search of its own, which skips repeated circular answers."""
    call = ("call", goal)
    return (ENTER, call, (CALL, call, (LEAVE, None, rest))) if m.staged else (CALL, call, rest)


def _each(m: LoopMachine, frame: Frame) -> Frame:
    m.log.append(_VIA_EACH)
    return own_search(m, frame[1][1], (COUNTED, m.count_mark(), frame[2]))


@Procedure
def COUNTED(m: LoopMachine, frame: Frame) -> Frame | None:
    if not m.holds_so_far():
        return None
    m.seen.solutions += 1
    m.before_count(frame[1])
    return frame[2]


class Collection:
    """One call of findall/3. ``counts``: two proofs of one solution give another result than one."""

    __slots__ = ("assumed", "counts", "found", "goal", "height", "is_tabled", "looped", "mark", "waiting")

    def __init__(self, m: LoopMachine, goal: Any, counts: bool) -> None:
        self.goal, self.counts = goal, counts
        self.height, self.assumed, self.mark = len(m.choices), m.ancestry.assumed, m.count_mark()
        self.found: list[Term] = []
        self.waiting: list[Any] = []  # copies of the goals that wait on those
        self.looped: set[Key] = set()
        self.is_tabled = False  # whether a table has stood in for a goal, and so left its repeats out

    def begin(self, m: LoopMachine, rest: Frame) -> Frame:
        m.push((FOUND_ALL, self, rest))
        return own_search(m, self.goal[2], (COLLECT, self, rest))

    def begin_again(self, m: LoopMachine) -> Frame:
        """With no such table. The goal has no side effect, or none would have been used."""
        choice = m.drop_from(self.height)
        return Collection(m, self.goal, True).begin(m, choice[0][2])


def _findall(m: LoopMachine, frame: Frame) -> Frame:
    _, goal, rest = frame
    return Collection(m, goal, key_of(deref(goal[2])) != ("$as_set", 2)).begin(m, rest)


@Procedure
def COLLECT(m: LoopMachine, frame: Frame) -> Frame | None:
    collection = frame[1]
    template, found = collection.goal[1], collection.found
    if m.watched and not m.holds_so_far():
        return None
    if not collection.counts and (own := unbound_in(m, [template])):
        collection.counts = not own <= unbound_in(m, [deref(collection.goal[2])[1]])  # each copy has its own
        if collection.counts and collection.is_tabled:
            return collection.begin_again(m)
    m.seen.solutions += collection.counts
    if m.watched:
        m.before_commit(collection.height)
        if collection.counts:
            m.before_count(collection.mark)
        term, goals = m.store.copy(template)
        found.append(term)
        collection.waiting += goals
    else:
        found.append(copy(template))
    if not len(found) % WEIGHED_EVERY:
        m.work += WEIGHED_EVERY * sum(1 for _ in nodes(found[-1])) // NODES_PER_STEP
    if m.ancestry.assumed is not collection.assumed:
        collection.looped |= looped_since(m, collection.assumed)
    return None


@Procedure
def FOUND_ALL(m: LoopMachine, frame: Frame) -> Frame | None:
    _, collection, rest = frame
    goal = collection.goal
    if collection.looped:
        count_loop(m, frozenset(collection.looped))
    m.store.repark(collection.waiting)
    if not m.unify(goal[3], make_list(collection.found, goal[4] if len(goal) == 5 else NIL)):
        return None
    return (NOTE, goal, rest)


_CLEANUP = Var()
_VIA_CLEANUP = Bridge(("$call_cleanup", _GOAL, _CLEANUP), ("call", _GOAL))


def _call_cleanup(m: LoopMachine, frame: Frame) -> Frame:
    _, goal, rest = frame
    m.push((_CLEANUP_FAILED, None, None))
    cleanup = Cleanup(goal[2], len(m.choices) - 1, m.choices[-1])
    m.cleanups.append(cleanup)
    m.log.append(_VIA_CLEANUP)
    return own_search(m, goal[1], (_CLEANUP_EXITED, (cleanup, m.count_mark()), rest))


@Procedure
def _CLEANUP_FAILED(m: LoopMachine, frame: Frame) -> None:
    run_finished(m)


@Procedure
def _CLEANUP_EXITED(m: LoopMachine, frame: Frame) -> Frame:
    _, (cleanup, mark), rest = frame
    m.before_count(mark)  # the cleanup runs now if this is the last solution
    if m.choices[-1] is cleanup.choice:
        m.choices.pop()
        run_finished(m)
    else:
        m.watch()
    return rest


CONTROL["$call_cleanup", 2] = _call_cleanup
CONTROL.update({("$each", 1): _each, ("findall", 3): _findall, ("findall", 4): _findall})
PROTECTED.update({("$each", 1), ("findall", 3)})
