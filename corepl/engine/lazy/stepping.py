"""One step of a resting producer, and the demands that ask for steps.

A step is resolution of the goal as Prolog would do it, with the outputs still unbound, as far as the next
goals that rest. Only then is the result unified with what the consumer asked for.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import PrologError, lacks_input
from ...program.clause import Clause
from ...terms.core import Term, Var, deref, key_of
from ..clauses.resolution import may_fit, try_clauses
from ..core.frames import Frame, Procedure
from ..core.memory import TIDY_AT_LEAST, tidy_trail
from ..tables.delays import CANNOT_WAIT
from .doubts import needs_itself, several
from .shortcuts import RUN, may_step_in_place, simple_step, step_in_place

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .resting import Resting

SECOND_SOLUTION = 500  # frames for finding one, beyond a few times those that the first took


class Step(NamedTuple):
    waiter: Resting
    height: int  # of the choice points when it began
    rested_at: int = 0  # and when it last called a goal that rested
    rested: int = 0  # how many such goals it has called


def step(m: LazyMachine, waiter: Resting, rest: Frame) -> Frame:
    return (_STEP, (waiter, 0), rest)


@Procedure
def _STEP(m: LazyMachine, frame: Frame) -> Frame | None:
    """The data has the number of producers that wait for this one."""
    _, (waiter, depth), rest = frame
    lazy, producer = m.lazy, waiter.producer
    if needed := _first_needed(m, waiter):
        return _demand(m, needed, depth, frame)
    if may_step_in_place(m, waiter) and step_in_place(m, waiter, 1):
        return rest
    fresh = _with_fresh_outputs(waiter)
    is_loose = bool(lazy.sharing.loose) and lazy.sharing.before_step(waiter)
    is_simple = producer.simple and not is_loose and waiter.outputs == producer.streams[-1:]
    if is_simple and (following := simple_step(m, producer, fresh)):
        mark = len(m.trail)
        if lazy.rest(producer, following, False):
            return _hand_over(m, waiter, fresh, rest)
        m.undo(mark)
        fresh = _with_fresh_outputs(waiter)
    solutions: list[None] = []  # outlasts backtracking
    data = (waiter, fresh, lazy.step, len(m.log), m.ancestor, -inf if is_loose else m.frames_run, solutions)
    m.assign(lazy, "step", Step(waiter, len(m.choices)))
    m.ancestor = m.ancestry.root
    return _try(m, waiter, fresh, (_END, data, rest))


def _first_needed(m: LazyMachine, waiter: Resting) -> Resting | None:
    """The producer of an input cell that is not there yet.

    Inputs are demanded first, so that a clause that is given up does not take their steps back with it.
    """
    for position, depth in waiter.producer.needs:
        if position not in waiter.outputs:
            cell = waiter.goal[position]
            while depth:
                while type(cell) is Var and cell.ref is not None:
                    cell = cell.ref
                if type(cell) is not tuple or len(cell) == 1:
                    if needed := m.lazy.resting_on(cell):
                        return needed
                    break
                cell, depth = cell[-1], depth - 1
    return None


def _demand(m: LazyMachine, needed: Resting, depth: int, rest: Frame) -> Frame:
    if depth > len(m.store.parked):
        raise needs_itself(key_of(needed.goal))
    return (_STEP, (needed, depth + 1), rest)


def _with_fresh_outputs(waiter: Resting) -> Any:
    return with_fresh_outputs(waiter.goal, waiter.outputs or waiter.made)


def with_fresh_outputs(goal: Any, outputs: tuple[int, ...]) -> Any:
    parts = list(goal)
    for position in outputs:
        parts[position] = Var()
    return tuple(parts)


def _try(m: LazyMachine, waiter: Resting, goal: Any, rest: Frame) -> Frame | None:
    clauses: Sequence[Clause] = waiter.producer.predicate.index.select(goal)
    if len(clauses) > 1 and not waiter.producer.cuts:
        clauses = [clause for clause in clauses if may_fit(m, clause, goal)]
    return try_clauses(m, goal, rest, clauses, 0, len(clauses), m.program.generation)


@Procedure
def _END(m: LazyMachine, frame: Frame) -> Frame | None:
    _, (waiter, fresh, outer, logged, m.ancestor, began, solutions), rest = frame
    lazy = m.lazy
    running: Any = lazy.step
    if solutions and lazy.was_cut:
        lazy.doubt = lazy.doubt or several()
    has_others = bool(solutions)  # the last leaves no choice point, and is a choice all the same
    solutions.append(None)
    lazy.sharing.still_loose()
    if lazy.sharing.watches_cells:
        lazy.sharing.note_cells([fresh[position] for position in waiter.outputs])
    if len(m.choices) > running.height and not has_others:
        frames = 4 * (m.frames_run - began) + m.settings.scaled(SECOND_SOLUTION, "fair_work")
        has_others = lazy.chose or began == -inf or not _is_only_solution(m, waiter, frames)
        if not has_others:
            del m.choices[running.height :]
    if has_others:
        lazy.chose = True
        lazy.note_choice()
    del m.log[logged:]
    m.assign(lazy, "step", outer)
    return _hand_over(m, waiter, fresh, rest)


CANNOT_WAIT.update((_STEP, _END))


def _hand_over(m: LazyMachine, waiter: Resting, fresh: Any, rest: Frame) -> Frame | None:
    if waiter in m.store.parked.get(waiter.variables[0], ()):
        m.store.take(waiter)
    if waiter.outputs:
        m.lazy.note_step(waiter, deref(fresh[waiter.outputs[0]]))
    for position in waiter.outputs or waiter.made:
        if not m.unify_with(waiter.goal[position], fresh[position], m.checking):
            return None
    return rest


def _is_only_solution(m: LazyMachine, waiter: Resting, frames: float) -> bool:
    """Take the step again on the side, and see that backtracking finds no other way."""
    found: list[None] = []

    def note(m: LazyMachine, frame: Frame) -> Frame | None:
        found.append(None)
        return frame[2] if len(found) > 1 else None

    def start(rest: Frame) -> Frame:
        attempt = Procedure(lambda m, frame: _try(m, waiter, _with_fresh_outputs(waiter), frame[2]))
        return (attempt, None, (Procedure(note), None, rest))

    try:
        return m.apart(start, frames=frames) is False
    except PrologError:
        return False


def needs_its_input(m: LazyMachine, waiter: Resting) -> bool:
    """Whether the goal's next step raises an instantiation error, as it would if it were run eagerly."""
    attempt = Procedure(lambda m, frame: _try(m, waiter, _with_fresh_outputs(waiter), frame[2]))
    try:
        with m.lazy.on_the_side():
            m.apart(
                lambda rest: (attempt, None, rest), frames=m.settings.scaled(SECOND_SOLUTION, "fair_work")
            )
        return False
    except PrologError as error:
        return lacks_input(error)


def cells(term: Term, count: int, rest: Frame) -> Frame:
    """Frames that demand so many cells along a term's last arguments."""
    return (_CELLS, (term, count, None), rest)


def all_cells(tails: Sequence[Term], count: int, rest: Frame) -> Frame:
    for tail in reversed(tails):
        rest = cells(tail, count, rest)
    return rest


@Procedure
def _CELLS(m: LazyMachine, frame: Frame) -> Frame | None:
    _, (cell, count, tidy), rest = frame
    trail = m.trail
    start, size = tidy or (len(trail), len(trail))
    if len(trail) > size + TIDY_AT_LEAST:  # the log has no marks in this part of the trail
        tidy_trail(trail, max(start, m.choices[-1][1]))
        size = 2 * len(trail) - start
    while count > 0:
        while type(cell) is Var and cell.ref is not None:
            cell = cell.ref
        if type(cell) is not tuple or len(cell) == 1:
            waiter = m.lazy.resting_on(cell)
            if waiter is None:
                break
            again = (_CELLS, (cell, count, (start, size)), rest)
            if count > RUN and len(waiter.producer.streams) == 1 and may_step_in_place(m, waiter):
                return again if step_in_place(m, waiter, RUN) else (_STEP, (waiter, 0), again)
            return (_STEP, (waiter, 0), again)
        cell, count = cell[-1], count - 1
    return rest
