"""Resolution: try a predicate's clauses on a goal, in order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ...errors import PrologError
from ...program.clause import Clause
from ...terms.core import Var, deref, key_of
from ...terms.instance import unify_fresh
from ...terms.unify import match
from ...terms.walk import copy, is_ground
from ..frames import CUT, FAIL, NOTE, SOFT_CUT, UNIFY, Frame, Procedure
from ..loops.stages import ENTER, LEAVE
from .compiler import TooLarge, compile_clause
from .plan import Op, Plan, Step, plan_of

if TYPE_CHECKING:
    from ..machine import Machine

MATCHING_COST = 24  # an interpreted step in steps, so that endless rewriting reaches the limit as soon
_NOWHERE: Frame = (FAIL, None, None)
_OPERATIONS = {
    Op.CUT: CUT,
    Op.SOFT_CUT: SOFT_CUT,
    Op.UNIFY: UNIFY,
    Op.NOTE: NOTE,
    Op.ENTER: ENTER,
    Op.LEAVE: LEAVE,
}


def resolve(m: Machine, frame: Frame) -> Frame | None:
    """Call a predicate that is defined by clauses."""
    procedure, goal, rest = frame
    index = procedure.predicate.index
    clause = None
    if index.sole:
        symbol = goal[1]
        while type(symbol) is Var:
            symbol = symbol.ref
        clause = index.sole.get(symbol[0] if type(symbol) is tuple else symbol)
    if clause is None:
        clauses = index.select(goal)
        if len(clauses) != 1:
            return try_clauses(m, goal, rest, clauses, 0, len(clauses), m.program.generation)
        clause = clauses[0]
    run = clause.run
    if run is None or m.careful:
        return apply(m, clause, goal, rest)
    m.log.append(clause)
    return run(m, goal, rest, len(m.choices))


def try_clauses(
    m: Machine, goal: Any, rest: Frame, clauses: Sequence[Clause], start: int, end: int, generation: int
) -> Frame | None:
    """Apply the first clause that fits, and leave a choice point unless it was the last."""
    choices, trail, log = m.choices, m.trail, m.log
    height, mark, logged = len(choices), len(trail), len(log)
    while start < end:
        clause = clauses[start]
        start += 1
        if clause.died <= generation:
            continue
        if start < end:
            retry = (RETRY, (goal, clauses, start, end, generation), rest)
            choices.append((retry, mark, logged, m.ancestor, m.scope))
        log.append(clause)
        if m.careful:
            frame = _apply_carefully(m, clause, goal, rest, height)
        else:
            frame = (clause.run or _prepare(m, clause))(m, goal, rest, height)
        if frame is not None or len(choices) <= height:
            return frame
        choices.pop()
        while len(trail) > mark:
            trail.pop().ref = None
        del log[logged:]
    return None


@Procedure
def RETRY(m: Machine, frame: Frame) -> Frame | None:
    goal, clauses, start, end, generation = frame[1]
    return try_clauses(m, goal, frame[2], clauses, start, end, generation)


def apply(m: Machine, clause: Clause, goal: Any, rest: Frame) -> Frame | None:
    return try_clauses(m, goal, rest, (clause,), 0, 1, 0)


def _prepare(m: Machine, clause: Clause) -> Callable[..., Frame | None]:
    head = clause.head
    if type(clause) is Clause and clause.is_fact and is_ground(head):
        clause.run = lambda m, goal, rest, height: rest if m.unify_with(goal, head, False) else None
        return clause.run
    plan = plan_of(clause)
    try:
        clause.run = compile_clause(head, plan, lambda step: link_step(m, plan, step))
    except TooLarge:
        clause.run = partial(_interpret_with, clause)
    return clause.run


def _prepare_watched(m: Machine, clause: Clause) -> Callable[..., Frame | None]:
    """Woken goals must run before a cut or a test, so only arithmetic stays in line, when none woke."""
    plan = plan_of(clause)
    interpret = partial(_interpret_with, clause)
    try:
        clause.run_watched = compile_clause(clause.head, plan, partial(link_step, m, plan), interpret)
    except TooLarge:
        clause.run_watched = interpret
    return clause.run_watched


def _interpret_with(clause: Clause, m: Machine, goal: Any, rest: Frame, height: int) -> Frame | None:
    return _interpret(m, clause, goal, rest, height)


def link_step(m: Machine, plan: Plan, step: Step) -> Procedure:
    if step.op in _OPERATIONS:
        return _OPERATIONS[step.op]
    if step.op is Op.BRANCH:
        branches = step.branches
        return Procedure(lambda m, frame: try_clauses(m, frame[1], frame[2], branches, 0, len(branches), 0))
    key = key_of(step.goal)
    procedure = m.procedure(key, in_library=step.op is not Op.CALL)
    return procedure.inner if key == key_of(plan.owner) else procedure


def _interpret(m: Machine, clause: Clause, goal: Any, rest: Frame, height: int) -> Frame | None:
    """What the compiled clause does, without code of its own."""
    plan = plan_of(clause)
    values: dict[Var, Any] = {plan.barrier: height}
    if m.occurs == "error":
        m.can_unify(copy(clause.head), goal)  # raises where only the check stands in the way
    if not unify_fresh(m, clause.head, goal, values):
        return None
    return frames_for(m, plan, plan.steps, values, rest)


def frames_for(m: Machine, plan: Plan, steps: list[Step], values: dict[Var, Any], rest: Frame) -> Frame:
    for step in reversed(steps):
        if step.op in (Op.CUT, Op.SOFT_CUT):
            rest = (link_step(m, plan, step), deref(values[step.goal]), rest)
        elif m.staged or step.op not in (Op.ENTER, Op.LEAVE):
            rest = (link_step(m, plan, step), copy(step.goal, values), rest)
    return rest


def _apply_carefully(m: Machine, clause: Clause, goal: Any, rest: Frame, height: int) -> Frame | None:
    """For parked goals, matching only, tracing, and an occurs check that raises errors."""
    if not m.interpreting:
        return (clause.run_watched or _prepare_watched(m, clause))(m, goal, rest, height)
    if not clause.is_users:
        return _interpret(m, clause, goal, rest, height)
    if m.settings.mode == "rewrite":
        m.loop_work += MATCHING_COST
        if match(clause.head, goal) is None:
            return None
    if m.tracer:
        if not m.can_unify(copy(clause.head), goal):
            return None
        m.tracer.step(goal, clause)
        rest = m.tracer.descend(rest) if m.tracer else rest  # the listener may have stopped it
    return _interpret(m, clause, goal, rest, height)


def may_fit(m: Machine, clause: Clause, goal: Any) -> bool:
    """False if the clause's head, or the arithmetic that it starts with, fails. Binds nothing."""
    mark, logged = len(m.trail), len(m.log)
    try:
        return (clause.run_watched or _prepare_watched(m, clause))(m, goal, _NOWHERE, 0) is not None
    except PrologError:
        return True
    finally:
        m.undo(mark)
        del m.log[logged:]
