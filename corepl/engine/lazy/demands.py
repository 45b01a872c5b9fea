"""How calls run once producers rest: a producer rests, and a built-in first demands what it will read."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from ...program.kinds import kind_of
from ...program.registry import BUILTINS
from ...syntax.shapes import is_binary
from ...terms.core import NIL, Key, Term, Var, deref, make_list
from ...terms.spines import first_cells, spine_end
from ...terms.walk import unbound_in
from ..clauses.control import CONTROL
from ..clauses.resolution import resolve
from ..core.frames import CallFrame, Frame, Procedure, Run, frames_from
from ..store.clients import CLIENTS
from .checks import settle_checks, with_early_look
from .comparing import compare
from .doubts import unknown
from .producers import ARITHMETIC, Producer, producer_of
from .starting import is_source, never_ends
from .stepping import all_cells, cells

if TYPE_CHECKING:
    from ..core.frames import Call
    from .machine import LazyMachine

_TYPE_TESTS = "var nonvar atom number integer float atomic compound callable string attvar"
_READ_THE_ROOT = {(name, 1) for name in _TYPE_TESTS.split()} | {
    ("functor", 3),
    ("arg", 3),
    ("=..", 2),
    ("compound_name_arity", 3),
    ("compound_name_arguments", 3),
}
_COMPARE = {("==", 2), ("\\==", 2), ("?=", 2)}
_PASS_ON = {("copy_term", 2), ("$extend", 3), ("$grammar_goal", 4), ("unify_with_occurs_check", 2)}
_PASS_ON |= {("b_setval", 2)}
_REMEMBER = {("$tick", 2), ("$keep", 2), ("$unseen", 2)}


def _shared_by_lambda(goal: Any, tails: Term) -> Term:
    head = deref(goal[1])
    free, parameters = head[1:] if is_binary(head, "/") else (NIL, head)
    return (goal[0], ("/", ("-", free, tails), parameters), *goal[2:])


_AS_GROUND: dict[Key, Callable[[Any, Term], Term]] = {
    ("$lambda", 4): _shared_by_lambda,
    ("$free_variables", 5): lambda goal, tails: (goal[0], ("-", goal[1], tails), *goal[2:]),
}
"""An open tail stands for cells, so a lambda does not copy it, and bagof/3 does not group by it."""


def lazy_call(m: LazyMachine, call: Call) -> Run | None:
    """How a predicate with clauses runs."""
    predicate = call.predicate
    producer = producer_of(m.program, predicate)
    kind = None if predicate.in_library else kind_of(m.program, predicate.key)
    by_default = kind is not None and kind.name == "coinductive" and not kind.declared
    if "table" in predicate.declarations:
        return partial(_call_tabled, call)
    if producer is None and not by_default:
        return None

    def run(m: LazyMachine, frame: CallFrame) -> Frame | None:
        lazy = m.lazy
        if lazy.start is not None:
            if producer and _goes_on(m, producer, frame) and lazy.put_off(producer, frame[1]):
                return with_early_look(m, frame[2])
            if lazy.step or _walks_a_stream(m, frame[1]):  # a loop could only guess at the stream
                return resolve(m, frame)
        return call.run(m, frame)

    return run


def _call_tabled(call: Call, m: LazyMachine, frame: Frame) -> Frame | None:
    m.lazy.require_finished(frame[1])
    return call.run(m, frame)


def lazy_throw(m: LazyMachine, frame: Frame) -> Frame | None:
    """The copy of the ball would have no producers."""
    if not settle_checks(m):
        return None
    m.lazy.require_finished(frame[1])
    return CONTROL["throw", 1](m, frame)


def _goes_on(m: LazyMachine, producer: Producer, frame: Frame) -> bool:
    """Whether a call of a producer will not end, so that it is to rest."""
    if not producer.endings:
        return True
    return _is_an_endless_source(m, producer, frame) or _reads_endless_streams(m, producer, frame)


def _is_an_endless_source(m: LazyMachine, producer: Producer, frame: Frame) -> bool:
    """Whether it reads no stream, and is proved not to end or goes on with a goal that was."""
    procedure, goal, _ = frame
    if not is_source(m, producer, goal):
        return False
    if m.lazy.step is None:
        is_inner = procedure is not producer.predicate.procedure
        has_had_its_trial = is_inner and producer.predicate.key in m.lazy.misses
        return not has_had_its_trial and never_ends(m, producer, goal)
    running = m.lazy.step.waiter
    reads_nothing = len(running.outputs) == len(running.producer.streams)
    return reads_nothing and running.producer.component is producer.component


def _reads_endless_streams(m: LazyMachine, producer: Producer, frame: Frame) -> bool:
    """Whether each of its ways to end needs the end of a stream that has none."""
    lazy, goal = m.lazy, frame[1]
    running = lazy.step.waiter if lazy.step else None
    inputs = (
        [running.goal[i] for i in running.producer.streams if i not in running.outputs] if running else []
    )
    known = {id(cell) for stream in inputs for cell in first_cells(stream, 4) if type(cell) is tuple}

    def is_endless(term: Any) -> bool:  # the running step's own inputs are, and may be long
        if any(id(cell) in known for cell in first_cells(term, 3)):
            return True
        end = spine_end(term)
        if type(end) is not Var or lazy.resting_on(end):
            return type(end) is Var
        has_cells = type(deref(term)) is tuple
        if end is deref(goal[producer.streams[-1]]):
            return has_cells  # it feeds itself
        return running is None and _is_made_later(m, end, frame[2], has_cells)

    return all(any(is_endless(goal[position]) for position in ending) for ending in producer.endings)


def _is_made_later(m: LazyMachine, tail: Var, rest: Any, may_end: bool) -> bool:
    """Whether one of the goals to come is a producer that writes the tail."""
    for procedure, goal, _ in frames_from(rest):
        m.visited += 1
        predicate = getattr(procedure, "predicate", None)
        if predicate and type(goal) is tuple and deref(goal[-1]) is tail:
            producer = producer_of(m.program, predicate) if predicate.defined else None
            if (may_end or not producer.endings) if producer else may_end and goal[0] == "maplist":
                return True
    return False


def _walks_a_stream(m: LazyMachine, goal: Any) -> bool:
    return type(goal) is tuple and any(m.lazy.resting_on(first_cells(part, 16)[-1]) for part in goal[1:])


def lazy_builtin(key: Key, run: Run) -> Run:
    """How a built-in runs, given how it would with nothing resting."""
    nature = BUILTINS[key].nature
    if nature == "guide" or (key[0] in ARITHMETIC and key[1] == 2):
        return run

    def guarded(m: LazyMachine, frame: Frame) -> Frame | None:
        lazy, goal = m.lazy, frame[1]
        if lazy.start is None or key in _PASS_ON:
            return run(m, frame)
        if key == ("$drop", 3) and type(count := deref(goal[1])) is int:
            return cells(goal[2], count, (Procedure(run), goal, frame[2]))
        if key in _AS_GROUND:
            if tails := lazy.tails_in(goal[:3]):
                lazy.sharing.take_as_ground()
                frame = (frame[0], _AS_GROUND[key](goal, make_list(tails)), frame[2])
            if lazy.sharing.loose and not lazy.step:  # it copies them, or groups by them, as they are now
                lazy.commit(len(m.choices))
            return run(m, frame)
        if key[1] and (demand := _demand(m, key, goal, frame)):
            return demand
        if lazy.step and nature in ("effect", "output"):
            raise unknown("a stream that does not end has side effects")
        has_effect = nature == "effect" or (nature == "output" and lazy.is_inside_builtin)
        if (nature in ("effect", "output") or key in _REMEMBER) and not settle_checks(m):
            return None
        if (has_effect or key in _REMEMBER) and not lazy.step:
            lazy.commit(-1)
            if has_effect:
                lazy.counting.require_one_solution()
        elif nature == "test" and lazy.sharing.loose and not lazy.step and unbound_in(m, [goal]):
            lazy.commit(len(m.choices))
        return run(m, frame)

    return guarded


def _demand(m: LazyMachine, key: Key, goal: Any, frame: Frame) -> Frame | None:
    """Frames that demand more of a stream and then come back to the call, if it needs more."""
    reads = CLIENTS[key].reads if key in CLIENTS else None
    if reads == "difference" or key in _COMPARE:
        return compare(m, frame)
    if reads != "root" and key not in _READ_THE_ROOT:
        m.lazy.require_finished(goal)
        return None
    tails = [part for part in map(deref, goal[1:]) if m.lazy.resting_on(part)]
    return all_cells(tails[::-1], 1, frame) if tails else None
