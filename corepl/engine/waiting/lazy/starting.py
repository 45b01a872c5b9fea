"""When producers begin to rest, without first being run to a limit.

A circular answer is the better one, so a producer that might close a loop runs eagerly. It rests at once
if a lemma says that it never fails, and also it cannot loop, or counts, or has outgrown its program with
nothing in its clauses to bring it down. Any other rests only after the eager search has given up.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ....errors import CoreplError
from ....program.callgraph import call_graph
from ....program.database import Predicate, Program
from ....program.goals import calls
from ....program.kinds import kind_of
from ....program.purity import natures
from ....syntax.shapes import is_binary
from ....terms.core import Term, Var, key_of
from ....terms.unify import identical
from ....terms.walk import copy, is_cyclic, nodes, unbound_in, variables
from ...clauses.plan import COMPARISONS
from ...frames import Frame, Run
from .producers import Path, Producer, is_call, paths_of, producer_of, spine_end
from .stepping import cells, within

if TYPE_CHECKING:
    from ...clauses.linking import Call
    from ...machine import Machine

TRIAL_FRAMES = 12_000  # for a stream to outgrow its program
OUTGROWN = 4  # times its size


def starting_run(program: Program, call: Call, run: Run) -> Run:
    """How a call from outside runs, given how it would if nothing ever rested."""
    predicate = call.predicate
    if predicate.in_library or predicate.dynamic:
        return run
    producer = producer_of(program, predicate)
    if producer and not producer.endings:
        never_loops = _is_plain(program, producer) or _counts(producer)
        if not never_loops and not (_may_grow(program, producer) and _has_no_brakes(program, predicate)):
            return run
    elif _ties_a_knot(program, predicate):
        never_loops = False
    else:
        return run

    def start(m: Machine, frame: Frame) -> Frame | None:
        lazy = m.lazy
        if lazy.prover and lazy.start is None and m.settings.mode == "cos":
            count = lazy.refusals[predicate.key] = lazy.refusals.get(predicate.key, 0) + 1
            if not count & (count - 1) and _should_rest(m, predicate, frame[1], never_loops):
                lazy.refusals[predicate.key] = 0
                lazy.begin()
                return frame
        return run(m, frame)

    return start


def _should_rest(m: Machine, predicate: Predicate, goal: Term, never_loops: bool) -> bool:
    """Try the goal lazily on a machine of its own."""
    if m.tables.attempt is not None or (type(goal) is tuple and not unbound_in(m, [goal])):
        return False
    trial, goal = m.scratch(), copy(goal)
    trial.lazy.begin()
    try:
        call = trial.procedure(predicate.key, False)
        if not within(trial, TRIAL_FRAMES, lambda rest: (call, goal, rest)) or not trial.lazy.all():
            return False
        never_loops = never_loops and not is_cyclic(goal)
        return (never_loops or _outgrows(trial, predicate, goal)) and trial.lazy.unproved() is None
    except CoreplError:
        return False
    finally:
        m.loop_work += trial.steps
        trial.close()


def _outgrows(trial: Machine, predicate: Predicate, goal: Any) -> bool:
    program = trial.program
    clauses = [clause for reached in _reached(program, predicate) for clause in reached.clauses]
    bound = OUTGROWN * _size(("", goal, *[clause.term for clause in clauses]))
    outputs = [variable for waiter in trial.lazy.all() for variable in waiter.variables]
    count = 2
    while trial.frames_run < TRIAL_FRAMES:
        for output in outputs:
            if not within(trial, TRIAL_FRAMES, lambda rest: cells(output, count, rest)):  # noqa: B023
                return False
        if _size(("", *[waiter.goal for waiter in trial.lazy.all()])) > bound:
            return True
        count += count // 2
        trial.inferences += count
    return False


def _size(term: Term) -> int:
    """Its compounds, with an integer as large as it would be in unary."""
    return sum(abs(node) if type(node) is int else type(node) is tuple for node in nodes(term))


def _reached(program: Program, predicate: Predicate) -> list[Predicate]:
    return [program.predicate(key) for key in call_graph(program).reachable([predicate.key])]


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


def _has_no_brakes(program: Program, predicate: Predicate) -> bool:
    """Whether it only adds and multiplies, and compares nothing but the elements of its streams."""
    for reached in _reached(program, predicate):
        producer = producer_of(program, reached)
        for clause in (clause for clause in reached.clauses if not clause.is_fact):
            streams = [clause.head[position] for position in (producer.streams if producer else ())]
            elements = variables(("", *streams))
            for goal in (call.goal for call in calls(clause.body, program.find)):
                if is_binary(goal, "is") and not _is_polynomial(goal[2]):
                    return False
                if is_binary(goal, *COMPARISONS) and not all(
                    type(x) is Var and x in elements for x in goal[1:]
                ):
                    return False
    return True


def _is_polynomial(expression: Term) -> bool:
    return all(type(node) in (int, Var) or is_binary(node, "+", "-", "*") for node in nodes(expression))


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
                    effects = natures(program, clause.body) & {"effect", "output"}
                    return not effects and _has_no_brakes(program, predicate)
        break
    return False
