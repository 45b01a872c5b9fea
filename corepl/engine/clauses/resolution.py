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
from ..core.frames import CUT, FAILING, NOTE, SOFT_CUT, UNIFY, CallFrame, Frame, Procedure
from .code import TooLarge
from .compiler import compile_clause, compile_watched
from .plan import Op, Plan, Step, plan_of

if TYPE_CHECKING:
    from ..core.machine import BaseMachine

FEW_FACTS = 32
_OPEN = frozenset([tuple, Var])
MATCHING_COST = 24  # an interpreted step in steps, so that endless rewriting reaches the limit as soon
_OPERATIONS = {
    Op.CUT: CUT,
    Op.SOFT_CUT: SOFT_CUT,
    Op.UNIFY: UNIFY,
    Op.NOTE: NOTE,
}


def resolve(m: BaseMachine, frame: CallFrame) -> Frame | None:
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
    return run(m, goal, rest, len(m.choices))


def try_clauses(
    m: BaseMachine, goal: Any, rest: Frame, clauses: Sequence[Clause], start: int, end: int, generation: int
) -> Frame | None:
    """Apply the first clause that fits, and leave a choice point unless it was the last, or has cut."""
    trail, careful = m.trail, m.careful
    height, mark, logged = len(m.choices), len(trail), len(m.log)
    while start < end:
        clause = clauses[start]
        start += 1
        if clause.died > generation:
            run = _watched_run(m, clause) if careful else clause.run or prepare(m, clause)
            frame = run(m, goal, rest, height)
            if frame is not None:
                if start < end and (careful or not clause.commits):
                    retry = (RETRY, (goal, clauses, start, end, generation), rest)
                    m.choices.append((retry, mark, logged, m.ancestor, m.scope))
                return frame
            while len(trail) > mark:
                trail.pop().ref = None
            if len(m.log) > logged:
                del m.log[logged:]
    return None


@Procedure
def RETRY(m: BaseMachine, frame: Frame) -> Frame | None:
    goal, clauses, start, end, generation = frame[1]
    return try_clauses(m, goal, frame[2], clauses, start, end, generation)


def clauses_left(retry: Frame) -> Sequence[Clause]:
    """Those that a ``RETRY`` frame has still to try."""
    _, clauses, start, end, _ = retry[1]
    return clauses[start:end]


def apply(m: BaseMachine, clause: Clause, goal: Any, rest: Frame) -> Frame | None:
    return try_clauses(m, goal, rest, (clause,), 0, 1, 0)


def prepare(m: BaseMachine, clause: Clause) -> Callable[..., Frame | None]:
    head = clause.head
    is_flat = type(head) is tuple and not _OPEN.intersection(map(type, head))
    if (
        type(clause) is Clause
        and clause.is_fact
        and (is_flat or is_ground(head))
        and not _is_small(m, clause)
    ):
        clause.run = partial(_ground_fact, clause)
        return clause.run
    plan = plan_of(clause)
    try:
        run, clause.commits = compile_clause(clause, plan, partial(link_step, m, plan))
    except TooLarge:
        run = partial(_interpret, clause)
    clause.run = run
    return run


def _is_small(m: BaseMachine, fact: Clause) -> bool:
    """Whether its predicate is static and short, so that code for it will pay."""
    predicate = m.program.predicate(key_of(fact.head), fact.in_library)
    return predicate.size <= FEW_FACTS and not predicate.dynamic


def _ground_fact(clause: Clause, m: BaseMachine, goal: Any, rest: Frame, height: int) -> Frame | None:
    m.log.append(clause)
    return rest if m.unify_with(goal, clause.head, False) else None


def _watched_run(m: BaseMachine, clause: Clause) -> Callable[..., Frame | None]:
    """Code that leaves every cut to a frame."""
    if m.interpreting:
        return partial(_apply_carefully, clause)
    if clause.run_watched is None:
        if clause.is_fact and type(clause) is Clause:
            return clause.run or prepare(m, clause)
        plan = plan_of(clause)
        try:
            clause.run_watched = compile_watched(clause, plan, partial(link_step, m, plan))
        except TooLarge:
            clause.run_watched = partial(_interpret, clause)
    return clause.run_watched


@Procedure
def CLAUSES(m: BaseMachine, frame: Frame) -> Frame | None:
    """Resolve a goal with its clauses, past every table and loop. The data is its procedure and the goal."""
    procedure, goal = frame[1]
    return resolve(m, (procedure, goal, frame[2]))


class Branching(Procedure):
    """The procedure of a disjunction or a condition. ``cuts``: a cut in it cuts the clause."""

    __slots__ = ("cuts",)

    def __init__(self, step: Step) -> None:
        branches: tuple[Any, ...] = step.branches
        super().__init__(lambda m, frame: try_clauses(m, frame[1], frame[2], branches, 0, len(branches), 0))
        self.cuts = step.goal[-1] is branches[0].outer.barrier


def link_step(m: BaseMachine, plan: Plan, step: Step) -> Procedure:
    if step.op in _OPERATIONS:
        return _OPERATIONS[step.op]
    if step.op is Op.ENTER or step.op is Op.LEAVE:
        return m.ENTER if step.op is Op.ENTER else m.LEAVE
    if step.op is Op.BRANCH:
        return Branching(step)
    key = key_of(step.goal)
    procedure = m.procedure(key, in_library=step.op is not Op.CALL)
    return procedure.inner if key == key_of(plan.owner) else procedure


def _interpret(clause: Clause, m: BaseMachine, goal: Any, rest: Frame, height: int) -> Frame | None:
    """What the compiled clause does, without code of its own."""
    plan = plan_of(clause)
    values: dict[Var, Any] = {plan.barrier: height}
    m.log.append(clause)
    if m.occurs == "error":
        m.can_unify(copy(clause.head), goal)  # raises where only the check stands in the way
    if not unify_fresh(m, clause.head, goal, values):
        return None
    return frames_for(m, plan, plan.steps, values, rest)


def frames_for(m: BaseMachine, plan: Plan, steps: list[Step], values: dict[Var, Any], rest: Frame) -> Frame:
    for step in reversed(steps):
        if step.op in (Op.CUT, Op.SOFT_CUT):
            rest = (link_step(m, plan, step), deref(values[step.goal]), rest)
        elif m.staged or step.op not in (Op.ENTER, Op.LEAVE):
            rest = (link_step(m, plan, step), copy(step.goal, values), rest)
    return rest


def _apply_carefully(clause: Clause, m: BaseMachine, goal: Any, rest: Frame, height: int) -> Frame | None:
    """For matching only, for tracing, and for an occurs check that raises errors."""
    if not clause.is_users:
        return _interpret(clause, m, goal, rest, height)
    if m.settings.mode == "rewrite":
        m.work += MATCHING_COST
        if match(clause.head, goal) is None:
            return None
    if m.tracer:
        if not m.can_unify(copy(clause.head), goal):
            return None
        m.tracer.step(goal, clause)
        rest = m.tracer.descend(rest) if m.tracer else rest  # the listener may have stopped it
    return _interpret(clause, m, goal, rest, height)


def may_fit(m: BaseMachine, clause: Clause, goal: Any) -> bool:
    """False if the clause's head, or the arithmetic that it starts with, fails. Binds nothing."""
    if m.interpreting:
        return True
    mark, logged = len(m.trail), len(m.log)
    try:
        return _watched_run(m, clause)(m, goal, FAILING, 0) is not None
    except PrologError:
        return True
    finally:
        m.undo(mark)
        del m.log[logged:]
