"""Fair S-resolution: the machine's other way to schedule goals.

The open goals are swept from left to right, again and again. In a sweep each takes one step of any
kind, and the goals that it leaves go on only while they rewrite or consume what is already built. So
no goal is starved, and no producer runs far ahead. A goal *waits* rather than guess: a built-in until
its inputs are bound, a choice among clauses for a while, a cut or a condition until the goals to its
left can no longer change its outcome. When everything waits, the leftmost goal is made to move.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import PrologError
from ...program.clause import Clause
from ...program.kinds import kind_of
from ...program.registry import nature_of
from ...settings import OBSERVE
from ...terms.core import Term, Var, deref, key_of
from ...terms.instance import instantiate, unify_fresh
from ...terms.unify import identical
from ...terms.walk import copy
from ..clauses.plan import Op, Plan, Step, plan_of
from ..clauses.resolution import frames_for, link_step
from ..control import bridge_for
from ..frames import Frame, Procedure
from .guards import Guarded, guarded, step_natures
from .sweep import Chain, Left, State, Task, Turn, items

if TYPE_CHECKING:
    from ..machine import Machine

FUEL = 256  # steps for one goal's descendants in one sweep
PATIENCE = 200  # sweeps for which a choice waits on input
LEAD = 32  # sweeps for which a consumer waits before it runs ahead of its producer
NORMAL, FORCE_CHOICE, FORCE_ANY = range(3)


class Option(NamedTuple):
    clause: Clause
    parts: Guarded
    eager: bool  # it rewrites or consumes
    unsure: bool  # it lacks input
    commits: bool  # its guard holds, or may yet, and then cuts off the later clauses
    ahead: bool = False  # it builds what a goal to the left may be about to


class Scheduler:
    """``after_sweep`` is told the open goals and whether any moved. It may bar steps that bind ``held``."""

    def __init__(self, m: Machine, work: int) -> None:
        self.m = m
        self.work = self.allowance = work
        self.steps = 0
        self.held: list[Var] = []
        self.after_sweep: Callable[[list[Any], bool], bool] | None = None
        self._finish: Any = None
        self._left = Left(m)
        self._sweep = Procedure(lambda m, frame: self._next(frame[1]))
        self._resolve = Procedure(lambda m, frame: self._choose(*frame[1]))

    def start(self, goal: Term, finish: Frame) -> Frame:
        self._finish = finish
        call = ("call", goal)
        task = Task(call, Step(Op.CALL, ("call", Var())), Plan([], Var(), "true"), object(), None)
        return (self._sweep, State((task, None), None, 1, FUEL, False, NORMAL), None)

    def renew(self) -> None:
        self.allowance = self.spent + self.work

    @property
    def spent(self) -> int:
        return self.steps + self.m.visited // 16

    def _next(self, state: State) -> Frame | None:
        self.steps += 1
        if self.spent > self.allowance:
            raise self.m.settings.reached("fair_work", "the fair run neither ended nor failed", OBSERVE)
        if state.todo is None:
            return self._end_sweep(state)
        task, todo = state.todo
        young = task.sweep == state.sweep
        state = State(
            todo, state.done, state.sweep, state.fuel - 1 if young else FUEL, state.moved, state.force
        )
        self._left.move_to(state.done)
        if self._is_out_of_turn(task, state):
            return self._wait(task, state)
        clauses = self._clauses(task)
        if clauses is None:
            return self._run_whole(task, state)
        if young and state.fuel <= 0:
            return self._wait(task, state)
        return self._step(task, state, clauses, young)

    def _is_out_of_turn(self, task: Task, state: State) -> bool:
        """Side effects keep their order, as long as that starves no goal."""
        if state.force != NORMAL or task.waited >= PATIENCE or not self._has_effects(task):
            return False
        return any(map(self._has_effects, items(state.done)))

    def _has_effects(self, task: Task) -> bool:
        return not self._natures(task.step).isdisjoint(("output", "effect"))

    def _natures(self, step: Step) -> set[str]:
        known = self.m.program.derived.setdefault("step natures", {})
        if id(step) not in known:
            known[id(step)] = (step, step_natures(self.m.program, step))
        return known[id(step)][1]

    def _end_sweep(self, state: State) -> Frame:
        if state.done is None:
            return self._finish
        todo: Chain = None
        for task in items(state.done):
            todo = (task, todo)
        again = self.after_sweep is not None and self.after_sweep([t.goal for t in items(todo)], state.moved)
        force = NORMAL if state.moved or again else state.force + 1
        return (self._sweep, State(todo, None, state.sweep + 1, FUEL, False, force), None)

    def _wait(self, task: Task, state: State) -> Frame:
        waiting = Task(*task[:5], task.waited + 1, task.sweep)
        return (self._sweep, State(state.todo, (waiting, state.done), *state[2:]), None)

    def _moved(self, state: State, todo: Chain) -> Frame:
        return (self._sweep, State(todo, state.done, state.sweep, state.fuel, True, NORMAL), None)

    def _clauses(self, task: Task) -> list[Clause] | None:
        """The clauses that may resolve the task, or None if it must run whole."""
        m, step, goal = self.m, task.step, task.goal
        if step.op in (Op.UNIFY, Op.SIMPLE, Op.NOTE):
            return None
        if step.op is Op.BRANCH:
            clauses = list(step.branches)
        elif type(goal) is tuple and goal[0] == "call" and len(goal) > 1:
            return None if type(deref(goal[1])) is Var else [bridge_for(m.program.state, goal)]
        else:
            predicate = m.program.definition(key_of(goal), step.op is Op.LIBRARY_CALL)
            if predicate is None:
                return None
            clauses = [clause for clause in predicate.index.select(goal) if not clause.erased]
        return clauses

    def _run_whole(self, task: Task, state: State) -> Frame | None:
        """Run a built-in, or a predicate whose cuts cannot be taken apart, as Prolog would."""
        m, key = self.m, key_of(task.goal)
        m.log.append(Turn(task.token, []))
        after = self._moved(state, state.todo)
        if self._natures(task.step):
            if state.force < FORCE_ANY and self._left.may_bind(task.goal):
                m.log.pop()
                return self._wait(task, state)
        elif nature_of(key) == "guide":
            m.log.append((task.goal, 0))
            return after
        mark, logged, height = len(m.trail), len(m.log) - 1, len(m.choices)
        procedure = link_step(m, task.plan, task.step)
        try:
            frame = procedure.run(m, (procedure, task.goal, after))
            if frame is None or not self._binds_held():
                return frame
        except PrologError as error:
            if state.force >= FORCE_ANY or not _lacks_input(error):
                raise
        m.undo(mark)
        del m.log[logged:], m.choices[height:]
        return self._wait(task, state)

    def _step(self, task: Task, state: State, clauses: list[Clause], young: bool) -> Frame | None:
        m = self.m
        split = [(clause, parts) for clause in clauses if (parts := guarded(clause)) is not None]
        if len(split) < len(clauses):
            return self._run_whole(task, state)
        if task.inductive and any(identical(task.goal, other) for other in items(task.inductive)):
            return None
        options: list[Option] = []
        for clause, parts in split:
            mark, logged = len(m.trail), len(m.log)
            try:
                option = self._try(task, clause, parts, len(clauses) > 1)
                barred = option is not None and self._binds_held()
            finally:
                m.undo(mark)
                del m.log[logged:]
            if barred or (option and option.commits and option.unsure and state.force < FORCE_ANY):
                return self._wait(task, state)
            if option:
                options.append(option)
                if option.commits and not option.unsure:
                    break
        if not options:
            return None
        if young and not all(option.eager for option in options):
            return self._wait(task, state)
        if state.force == NORMAL:
            patience = LEAD if options[0].ahead else 0
            if len(options) > 1:
                patience = PATIENCE if any(option.unsure for option in options) else 2
            if task.waited < patience:
                return self._wait(task, state)
        return self._choose(task, state, options, 0)

    def _try(self, task: Task, clause: Clause, parts: Guarded, rivals: bool) -> Option | None:
        """Apply a clause's head and guard, to see whether it fits and whether it would commit."""
        m = self.m
        mark = len(m.trail)
        values: dict[Var, Any] = {}
        self.steps += 1
        if m.occurs == "error":
            m.can_unify(copy(clause.head), task.goal)
        if not unify_fresh(m, clause.head, task.goal, values):
            return None
        eager = len(m.trail) == mark or _consumes(clause.head, task.goal, m.trail[mark:])
        steps = parts.guard if parts.commits else parts.tests if rivals else []
        unsure = False
        if steps:
            tests = [step for step in steps if self._natures(step)]
            if any(self._left.may_bind(instantiate(step.goal, values)) for step in tests):
                return Option(clause, parts, eager, True, parts.commits)
            if any(self._natures(step) != {"test"} for step in tests):
                return Option(clause, parts, eager, False, False)  # tried once, when chosen
            try:
                if not self._prove(clause, steps, values):
                    return None
            except PrologError as error:
                if not _lacks_input(error):
                    raise
                unsure = True
        taken = [entry for entry in m.trail[mark:] if entry in self._left.variables]
        ahead = any(type(variable.ref) is tuple for variable in taken)
        unsure |= bool(taken) and (rivals or parts.commits)
        return Option(clause, parts, eager, unsure, parts.commits, ahead)

    def _prove(self, clause: Clause, steps: list[Step], values: dict[Var, Any]) -> bool:
        m, plan = self.m, plan_of(clause)
        return m.first(lambda rest: frames_for(m, plan, steps, values, rest))

    def _choose(self, task: Task, state: State, options: list[Option], index: int) -> Frame | None:
        m, (clause, parts, *_) = self.m, options[index]
        height = len(m.choices)
        if index + 1 < len(options):
            m.push((self._resolve, (task, state, options, index + 1), None))
        turn = Turn(task.token, [])
        m.log += (turn, clause)
        values: dict[Var, Any] = {}
        if m.tracer and clause.is_users:
            m.tracer.step(task.goal, clause)
        if not unify_fresh(m, clause.head, task.goal, values):
            return None
        if parts.commits:
            if not self._prove(clause, parts.guard, values):
                return None
            del m.choices[height:]
        inductive = task.inductive
        if clause.is_users and kind_of(m.program, key_of(task.goal)).name == "inductive":
            inductive = (task.goal, inductive)
            self.steps += sum(1 for _ in items(inductive)) // 8
        todo, plan = state.todo, plan_of(clause)
        for step in reversed(parts.body):
            turn.children.append(token := object())
            todo = (Task(instantiate(step.goal, values), step, plan, token, inductive, 0, state.sweep), todo)
        return self._moved(state, todo)

    def _binds_held(self) -> bool:
        return any(type(deref(variable)) is not Var for variable in self.held)


def _lacks_input(error: PrologError) -> bool:
    ball = deref(error.term)
    return type(ball) is tuple and len(ball) == 3 and identical(ball[1], "instantiation_error")


def _consumes(head: Any, goal: Any, bound: list[Any]) -> bool:
    """Whether the head took apart an argument that the goal already had."""
    for pattern, argument in zip(head[1:], goal[1:], strict=True):
        if type(pattern) is not Var:
            while type(argument) is Var and argument.ref is not None and argument not in bound:
                argument = argument.ref
            if type(argument) is not Var:
                return True
    return False
