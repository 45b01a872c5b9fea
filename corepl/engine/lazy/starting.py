"""When producers begin to rest, without first being run to a limit.

A circular answer is the better one, so a producer that might close a loop runs eagerly. It rests at once
if a lemma says that it never fails, and also it cannot loop, or counts, or is seen to outgrow its program.
Any other rests only after the eager search has given up. Both answers would be true: this only chooses.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import CoreplError, LimitReached, PrologError, lacks_input
from ...program.callgraph import call_graph
from ...program.database import Predicate, Program
from ...program.kinds import kind_of
from ...program.purity import natures
from ...syntax.shapes import is_binary
from ...terms.core import Term, Var, key_of
from ...terms.spines import spine_end
from ...terms.unify import identical
from ...terms.walk import copy, is_cyclic, unbound_in, variables
from ..clauses.control import CALL
from ..core.frames import Frame, Run
from .outgrowing import TRIAL_FRAMES, outgrows
from .producers import Path, Producer, feeds_itself, is_call, paths_of, producer_of

if TYPE_CHECKING:
    from ..core.frames import Call
    from .machine import LazyMachine

TRIED_AT = (1, 2, 4, 32, 1024)  # calls of one predicate in a row that ran eagerly


def starting_run(program: Program, call: Call, run: Run) -> Run:
    """How a call from outside runs, given how it would if nothing ever rested."""
    predicate = call.predicate
    if predicate.in_library or predicate.dynamic:
        return run
    producer = producer_of(program, predicate)
    if producer and not producer.endings:
        never_loops = _is_plain(program, producer) or _counts(producer)
        may_grow = never_loops or _may_grow(program, producer)
    else:
        never_loops, may_grow = False, not producer and _ties_a_knot(program, predicate)
    if not may_grow and not (producer and len(producer.streams) > 1):
        return run

    def start(m: LazyMachine, frame: Frame) -> Frame | None:
        lazy = m.lazy
        if (
            lazy.prover
            and lazy.start is None
            and m.settings.mode == "cos"
            and (may_grow or feeds_itself(frame[1]))
        ):
            count = lazy.refusals[predicate.key] = lazy.refusals.get(predicate.key, 0) + 1
            is_inner = producer and m.ancestor.depth and key_of(m.ancestor.whole) in producer.component
            if count in TRIED_AT and not is_inner and _should_rest(m, predicate, frame[1], never_loops):
                lazy.refusals[predicate.key] = 0
                lazy.begin()
                return frame
        return run(m, frame)

    return start


def _should_rest(m: LazyMachine, predicate: Predicate, goal: Term, never_loops: bool) -> bool:
    """Try the goal lazily on a machine of its own."""
    if m.tables.attempt is not None or (type(goal) is tuple and not unbound_in(m, [goal])):
        return False
    trial, tried = _scratch(m, False), copy(goal)
    call = trial.procedure(predicate.key, False)
    try:
        trial.lazy.begin()
        if (
            not trial.apart(lambda rest: (call, tried, rest), "bindings", TRIAL_FRAMES)
            or not trial.lazy.all()
        ):
            return False
        is_clear = (never_loops and not is_cyclic(goal)) or outgrows(trial, predicate, goal)
        if not (is_clear or m.effects) or trial.lazy.unproved() is not None:
            return False
    except CoreplError:
        return False
    finally:
        m.work += trial.steps
        trial.close()
    return is_clear or _gives_up(m, goal)


def _gives_up(m: LazyMachine, goal: Term) -> bool:
    """After a side effect the query cannot start again, so the eager search is made on the side first."""
    trial = _scratch(m, True)
    trial.lazy.prover = None
    try:
        next(trial.solve(lambda rest: (CALL, ("call", copy(goal)), rest)), None)
        return False
    except LimitReached as limit:
        return limit.limit != "timeout"
    except PrologError as error:
        return lacks_input(error)
    finally:
        trial.close()


def _is_plain(program: Program, producer: Producer) -> bool:
    return all(kind_of(program, key).name == "plain" for key in producer.component)


def _counts(producer: Producer) -> bool:
    """Whether every step moves one argument the same way: by a constant, or into a larger term."""
    for position in range(1, producer.predicate.key[1] + 1):
        moves = {_move(path, goal, position) for path in producer.paths for goal in path.recursive}
        if len(moves) == 1 and None not in moves:
            return True
    return False


def _move(path: Path, goal: Any, position: int) -> str | None:
    old = path.head[position]
    if key_of(goal) != key_of(path.head) or type(old) is not Var:
        return None
    new = goal[position]
    if type(new) is tuple:
        return "larger" if old in variables(new) else None
    for side in path.sides:
        if is_binary(side, "succ") and side[1] is old and side[2] is new:
            return "+"
        if is_binary(side, "is") and side[1] is new and is_binary(side[2], "+", "-"):
            sign, left, right = side[2]
            left, right = (right, left) if sign == "+" and right is old else (left, right)
            if left is old and type(right) is int and right > 0:
                return sign
    return None


def _may_grow(program: Program, producer: Producer) -> bool:
    """Whether a step can hand on a value that is neither in the goal nor in a table of facts."""
    for path in producer.paths:
        computes = any(_computes(program, side) for side in path.sides)
        for goal in path.recursive:
            own = key_of(goal) == key_of(path.head)
            for position in range(1, len(goal)):
                part = goal[position]
                changes = not own or not (
                    position in producer.streams or identical(part, path.head[position])
                )
                if changes and (computes or type(part) is tuple) and variables(part):
                    return True
    return False


def _computes(program: Program, goal: Any) -> bool:
    predicate = program.find(key_of(goal))
    return predicate is None or bool(call_graph(program).called(predicate.key))


def _ties_a_knot(program: Program, predicate: Predicate) -> bool:
    """Whether its one clause feeds a producer with cells of a stream that a later producer is to write."""
    if predicate.size != 1 or predicate.clauses[0].is_fact or call_graph(program).is_recursive(predicate.key):
        return False
    clause = predicate.clauses[0]
    for path in paths_of(clause, frozenset()):
        read: list[Any] = []
        for goal in filter(is_call, path.sides):
            callee = program.find(key_of(goal))
            if goal[0] == "maplist" or (callee and producer_of(program, callee)):
                read += [spine_end(part) for part in goal[1:] if type(part) is tuple]
                if any(type(part) is Var and part in read for part in goal[1:]):
                    return natures(program, clause.normal).isdisjoint(("effect", "output"))
        break
    return False


def _scratch(m: LazyMachine, may_loop: bool) -> LazyMachine:
    other = type(m)(m.program, m.settings, m.console, may_loop=may_loop)
    other.lazy.prover, other.may_be_circular = m.lazy.prover, m.may_be_circular
    return other
