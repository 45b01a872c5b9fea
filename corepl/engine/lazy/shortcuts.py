"""Steps that need no frames, for producers whose clauses are arithmetic and then their own call.

Each of these does nothing if anything is unusual, and the general step then fails, chooses or raises.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ...terms.core import Var, deref
from ..clauses.resolution import prepare
from ..core.frames import FAILING

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .producers import Producer
    from .resting import Resting

RUN = 32  # steps


def simple_step(m: LazyMachine, producer: Producer, goal: Any) -> Any:
    """The next goal, if just one clause fits and it wakes nothing."""
    if m.interpreting:
        return None
    trail, log = m.trail, m.log
    mark, logged, found = len(trail), len(log), None
    clauses = producer.predicate.index.select(goal)
    try:
        for clause in reversed(clauses):  # the first is the likeliest, and then need not be run again
            while len(trail) > mark:
                trail.pop().ref = None
            if frame := (clause.run or prepare(m, clause))(m, goal, FAILING, 0):
                if found or frame[2] is not FAILING:
                    break
                found = clause
        else:
            if found and not frame:
                m.undo(mark)
                frame = found.run(m, goal, FAILING, 0)
            if found and frame and m.store.parked.keys().isdisjoint(trail[mark:]):
                m.inferences += len(clauses)  # as if they had been frames
                return frame[1]
    except PrologError:
        pass
    finally:
        del log[logged:]
    m.undo(mark)
    return None


def step_in_place(m: LazyMachine, waiter: Resting, count: int) -> bool:
    """So many steps of a goal whose one output is still unbound, with no parking between them."""
    producer, goal, waiting, mark = waiter.producer, waiter.goal, m.store, len(m.trail)
    position = waiter.outputs[0]
    waiting.take(waiter)
    for _ in range(count):
        goal = simple_step(m, producer, goal)
        if goal is None or type(end := deref(goal[position])) is not Var or end in waiting.parked:
            break
    else:
        for other in producer.state:
            if type(goal[other]) is not int and type(goal[other]) is not str:  # it may have loose variables
                break
        else:
            m.lazy.park(producer, goal, waiter.outputs, (end,))
            m.lazy.note_step(waiter, deref(waiter.variables[0]))
            return True
        if m.lazy.rest(producer, goal, False):
            m.lazy.note_step(waiter, deref(waiter.variables[0]))
            return True
    m.undo(mark)
    return False


def may_step_in_place(m: LazyMachine, waiter: Resting) -> bool:
    producer, end = waiter.producer, waiter.variables[0]
    is_unbound = waiter.outputs == producer.streams[-1:] and end.ref is None
    return is_unbound and producer.simple and not m.lazy.sharing.loose and end in m.store.parked
