"""One step of a resting producer, and the demands that ask for steps.

A step is resolution of the goal as Prolog would do it, with the outputs still unbound, as far as the next
goals that rest. Only then is the result unified with what the consumer asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from ....errors import LimitReached, PrologError
from ....program.clause import Clause
from ....syntax.writer import format_indicator
from ....terms.core import Term, Var, key_of
from ...clauses.resolution import may_fit, try_clauses
from ...frames import Frame, Procedure
from ...limits import Alarm, Rang
from ...memory import TIDY_AT_LEAST, tidy_trail

if TYPE_CHECKING:
    from ...machine import Machine
    from .resting import Resting

SECOND_SOLUTION = 500  # frames for finding one, beyond a few times those that the first took


class Step(NamedTuple):
    waiter: Resting
    height: int  # of the choice points when it began
    outer: Step | None  # the step that demanded it
    depth: int


def step(m: Machine, waiter: Resting, rest: Frame) -> Frame:
    return (_BEGIN, waiter, rest)


@Procedure
def _BEGIN(m: Machine, frame: Frame) -> Frame:
    _, waiter, rest = frame
    lazy = m.lazy
    outer = lazy.step
    depth = outer.depth + 1 if outer else 1
    if not depth & (depth - 1) and depth > 8:
        _refuse_circle(waiter, outer)
    m.assign(lazy, "step", Step(waiter, len(m.choices), outer, depth))
    return (_RESOLVE, waiter, rest)


def _refuse_circle(waiter: Resting, running: Step | None) -> None:
    while running is not None:
        if running.waiter is waiter:
            name = format_indicator(key_of(waiter.goal))
            raise LimitReached("lemma", f"{name} needs a cell of its own stream in order to make it")
        running = running.outer


@Procedure
def _RESOLVE(m: Machine, frame: Frame) -> Frame | None:
    """Demand the inputs first, so that a clause that is given up does not take their steps back with it."""
    _, waiter, rest = frame
    lazy, goal = m.lazy, waiter.goal
    for position, depth in waiter.producer.needs:
        if position not in waiter.outputs:
            cell = goal[position]
            for _ in range(depth):
                while type(cell) is Var and cell.ref is not None:
                    cell = cell.ref
                if type(cell) is not tuple or len(cell) == 1:
                    if other := lazy.resting_on(cell):
                        return _BEGIN.run(m, (_BEGIN, other, frame))
                    break
                cell = cell[-1]
    fresh = _with_fresh_outputs(waiter)
    began = m.frames_run if not lazy.still_loose() else -inf
    rest = (_END, (waiter, fresh, len(m.log), m.ancestor, began), rest)
    m.ancestor = m.ancestry.root
    return _try(m, waiter, fresh, rest)


def _with_fresh_outputs(waiter: Resting) -> Any:
    parts = list(waiter.goal)
    for position in waiter.outputs:
        parts[position] = Var()
    return tuple(parts)


def _try(m: Machine, waiter: Resting, goal: Any, rest: Frame) -> Frame | None:
    clauses: Sequence[Clause] = waiter.producer.predicate.index.select(goal)
    if len(clauses) > 1 and not waiter.producer.cuts:
        clauses = [clause for clause in clauses if may_fit(m, clause, goal)]
    return try_clauses(m, goal, rest, clauses, 0, len(clauses), m.program.generation)


@Procedure
def _END(m: Machine, frame: Frame) -> Frame | None:
    _, (waiter, fresh, logged, m.ancestor, began), rest = frame
    lazy = m.lazy
    running: Any = lazy.step
    if len(m.choices) > running.height and not lazy.chose:
        if began > -inf and _is_only_solution(m, waiter, 4 * (m.frames_run - began) + SECOND_SOLUTION):
            del m.choices[running.height :]
        else:
            lazy.chose = True
    del m.log[logged:]
    m.assign(lazy, "step", running.outer)
    if waiter in m.waiting.parked.get(waiter.variables[0], ()):
        m.waiting.take(waiter)
    for position in waiter.outputs:
        if not m.unify_with(waiter.goal[position], fresh[position], m.checking):
            return None
    return rest


def _is_only_solution(m: Machine, waiter: Resting, frames: int) -> bool:
    """Take the step again on the side, and see that backtracking finds no other way."""
    found: list[None] = []

    def count(m: Machine, frame: Frame) -> Frame | None:
        found.append(None)
        return frame[2] if len(found) > 1 else None

    def start(rest: Frame) -> Frame:
        attempt = Procedure(lambda m, frame: _try(m, waiter, _with_fresh_outputs(waiter), frame[2]))
        return (attempt, None, (Procedure(count), None, rest))

    mark = len(m.trail)
    try:
        return within(m, frames, start) is False
    except PrologError:
        return False
    finally:
        m.undo(mark)


def within(m: Machine, frames: int, start: Callable[[Frame], Frame]) -> bool | None:
    """``Machine.first``, or None, with its bindings undone, if that takes more frames than these."""
    mark, logged, alarms = len(m.trail), len(m.log), m.limits.alarms
    alarm = Alarm(None, inf, m.frames_run + frames)
    m.limits.set_alarms(m, (*alarms, alarm))
    try:
        found = m.first(start)
    except Rang as rang:
        if rang.args[0] is not alarm:
            raise
        m.undo(mark)
        return None
    finally:
        del m.log[logged:]
    m.limits.set_alarms(m, alarms)
    return found


def cells(term: Term, count: int, rest: Frame) -> Frame:
    """Frames that demand so many cells along a term's last arguments."""
    return (_CELLS, (term, count, None), rest)


@Procedure
def _CELLS(m: Machine, frame: Frame) -> Frame | None:
    _, (cell, count, tidy), rest = frame
    trail = m.trail
    start, size = tidy or (len(trail), len(trail))
    if len(trail) > size + TIDY_AT_LEAST:  # the log has no marks in this part of the trail
        tidy_trail(trail, max(start, m.choices[-1][1]))
        m.tidyings += 1
        size = len(trail) + (len(trail) - start) // 2
    for left in range(count, 0, -1):
        while type(cell) is Var and cell.ref is not None:
            cell = cell.ref
        if type(cell) is not tuple or len(cell) == 1:
            if waiter := m.lazy.resting_on(cell):
                return _BEGIN.run(m, (_BEGIN, waiter, (_CELLS, (cell, left, (start, size)), rest)))
            break
        cell = cell[-1]
    return rest
