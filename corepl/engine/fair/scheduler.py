"""Fair S-resolution: the machine's other way to schedule goals.

The open goals stand in a queue, and each in turn takes one step. A goal is parked rather than guess: a
built-in until its inputs are bound; a test, a choice among clauses or a step that builds a term, while a goal
to its left may still bind the variables concerned. A binding, or the end of that goal, wakes it. When every
goal waits, the leftmost is made to move, and so is a choice that has waited for a third of the run.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import PrologError, lacks_input
from ...program.clause import Clause
from ...program.goals import is_failure
from ...program.kinds import kind_of
from ...program.negations import may_be_undefined
from ...program.registry import nature_of
from ...terms.core import Term, Var, deref, key_of
from ...terms.instance import instantiate, unify_fresh
from ...terms.unify import compare_trees
from ...terms.walk import copy, unbound_in
from ..clauses.control import bridge_for
from ..clauses.plan import Op, Plan, Step, plan_of
from ..clauses.resolution import frames_for, link_step
from ..core.frames import Frame, Procedure
from .agenda import NODES_PER_STEP, Agenda
from .guards import Guarded, guarded, step_natures
from .tasks import Reason, Task, Turn, items

if TYPE_CHECKING:
    from ..store.machine import StoreMachine


class Option(NamedTuple):
    clause: Clause
    parts: Guarded
    bound: list[Var]  # the goal's variables that it binds
    builds: bool  # whether one of them becomes a compound
    lacks: list[Var]  # what its guard must know first
    commits: bool  # its guard holds, or may yet, and then cuts off the later clauses


class Scheduler:
    def __init__(self, m: StoreMachine, work: int) -> None:
        self.m, self.agenda = m, Agenda(m, work)
        self._finish: Any = None
        self._next: Frame = (Procedure(lambda m, frame: self._turn()), None, None)
        self._resolve = Procedure(lambda m, frame: self._choose(*frame[1]))
        self.done = Procedure(lambda m, frame: frame[1].finish(m) or self._next)

    def start(self, goal: Term, finish: Frame) -> Frame:
        self._finish = finish
        step, plan = Step(Op.CALL, ("call", Var())), Plan([], Var(), "true")
        self.agenda.add(Task(("call", goal), step, plan, None, []))
        return self._next

    def _wait(
        self, task: Task, reason: Reason, variables: Iterable[Var], lefts: Iterable[Task] = ()
    ) -> Frame:
        self.agenda.put_to_sleep(task, reason, [*variables, *[left.done for left in lefts]])
        return self._next

    def _turn(self) -> Frame | None:
        turn = self.agenda.take()
        return self._move(*turn) if turn else self._finish

    def _natures(self, step: Step) -> set[str]:
        known = self.m.program.derived.setdefault("step natures", {})
        if id(step) not in known:
            known[id(step)] = (step, step_natures(self.m.program, step))
        return known[id(step)][1]

    def _holders(self, task: Task, variables: list[Var], tests_only: bool = False) -> list[Task]:
        """The unfinished goals to the left that have one of the variables."""
        m, refused = self.m, self.m.occurs_refused
        lefts = task.unfinished_lefts(m) if variables else []
        lefts = [left for left in lefts if not tests_only or self._natures(left.step) - {"unknown"}]
        found = [left for left in lefts if any(m.occurs_in(variable, left.goal) for variable in variables)]
        m.occurs_refused = refused
        return found

    def fits(self, task: Task, head: Term, values: dict[Var, Any]) -> bool:
        """Unify a clause's head with the task's goal."""
        return unify_fresh(self.m, head, task.goal, values)

    def may_take(self, task: Task, clause: Clause) -> bool:
        """False if a clause is known to fail on the task's goal."""
        return True

    def may_run(self, task: Task) -> bool:
        """False if a goal that runs whole is known to fail."""
        return True

    def may_wait(self, task: Task, error: PrologError) -> bool:
        """Whether a goal that has raised an error is to be tried again later."""
        return lacks_input(error)

    def may_choose(self, task: Task) -> bool:
        """False if a goal that fits several clauses has been put back in the queue."""
        return True

    def _move(self, task: Task, forced: bool) -> Frame | None:
        lefts = task.unfinished_lefts(self.m) if not forced and self._has_effects(task) else []
        if earlier := list(filter(self._has_effects, lefts)):  # side effects keep their order
            return self._wait(task, "choice", [], earlier[-1:])
        clauses = self._clauses(task)
        split = [(clause, parts) for clause in clauses or () if (parts := guarded(clause)) is not None]
        if clauses is None or len(split) < len(clauses):
            return self._run_whole(task, forced)
        for ancestor in items(task.inductive):
            same, cost = compare_trees(task.goal, ancestor, None)
            self.m.visited += 2 * cost + 2
            if same:
                return None
        return self._step(task, split, forced)

    def _has_effects(self, task: Task) -> bool:
        return not self._natures(task.step).isdisjoint(("output", "effect"))

    def _clauses(self, task: Task) -> list[Clause] | None:
        """The clauses that may resolve the task, or None if it must run whole."""
        m, step, goal = self.m, task.step, task.goal
        if step.op is Op.BRANCH:
            return None if self._may_be_undefined(step) else list(step.branches)
        if step.op is not Op.CALL and step.op is not Op.LIBRARY_CALL:
            return None
        if type(goal) is tuple and goal[0] == "call" and len(goal) > 1:
            return None if type(deref(goal[1])) is Var else [bridge_for(m.program.state, goal)]
        predicate = m.program.definition(key_of(goal), step.op is Op.LIBRARY_CALL)
        if predicate is None or "table" in predicate.declarations:
            return None
        return [
            clause
            for clause in predicate.index.select(goal)
            if not clause.erased and self.may_take(task, clause)
        ]

    def _may_be_undefined(self, step: Step) -> bool:
        """Whether a branch is a negation that may have a third value, which a guard cannot."""
        taken: Any = step.branches[0]
        if taken.condition is None or not is_failure(taken.body):
            return False
        known = self.m.program.derived.setdefault("undefined branches", {})
        if taken not in known:
            known[taken] = may_be_undefined(self.m.program, taken.condition)
        return known[taken]

    def _run_whole(self, task: Task, forced: bool) -> Frame | None:
        """Run a built-in, or a predicate whose cuts cannot be taken apart, as Prolog would."""
        m, after = self.m, (self.done, task, None)
        if nature_of(key_of(task.goal)) == "guide":
            m.log += (Turn(task, []), (task.goal, 0))
            return after
        is_test = bool(self._natures(task.step))
        if not forced and task.lefts:
            variables = list(unbound_in(m, [task.goal]))
            if holders := self._holders(task, variables, tests_only=not is_test):
                return self._wait(task, "test" if is_test else "choice", variables, holders)
        if not self.may_run(task):
            return None
        mark, logged, height = len(m.trail), len(m.log), len(m.choices)
        m.log.append(Turn(task, []))
        procedure = link_step(m, task.plan, task.step)
        try:
            return ((m.watched and procedure.watched) or procedure.run)(m, (procedure, task.goal, after))
        except PrologError as error:
            if forced or not self.may_wait(task, error):
                raise
        m.undo(mark)
        del m.log[logged:], m.choices[height:]
        return self._wait(task, "input", unbound_in(m, [task.goal]))

    def _step(self, task: Task, split: list[tuple[Clause, Guarded]], forced: bool) -> Frame | None:
        m = self.m
        options: list[Option] = []
        for clause, parts in split:
            mark, logged = len(m.trail), len(m.log)
            try:
                option = self._try(task, clause, parts, len(split) > 1)
            finally:
                m.undo(mark)
                del m.log[logged:]
            if option is None:
                continue
            if option.commits and not forced:
                known = [*option.bound, *option.lacks]
                if (holders := self._holders(task, known)) or option.lacks:
                    return self._wait(task, "test", known, holders)
            options.append(option)
            if option.commits and not option.lacks:
                break
        if not options:
            return None
        if not forced:
            bound = [variable for option in options for variable in option.bound]
            lacks = [variable for option in options for variable in option.lacks] if options[1:] else []
            holders = self._holders(task, bound, tests_only=len(options) == 1 and not options[0].builds)
            if holders or lacks:
                return self._wait(task, "choice", bound + lacks, holders)
            if options[1:] and not self.may_choose(task):
                return self._next
        return self._choose(task, options, 0)

    def _try(self, task: Task, clause: Clause, parts: Guarded, rivals: bool) -> Option | None:
        """Apply a clause's head and guard, to see whether it fits and whether it would commit."""
        m = self.m
        mark = len(m.trail)
        values: dict[Var, Any] = {}
        self.agenda.steps += 1
        if m.occurs == "error":
            m.can_unify(copy(clause.head), task.goal)
        if not self.fits(task, clause.head, values):
            return None
        steps = parts.guard if parts.commits else parts.tests if rivals else []
        tests = [step for step in steps if self._natures(step)]
        commits = parts.commits
        lacks = list(unbound_in(m, [instantiate(step.goal, values) for step in tests]))
        if not self._holders(task, lacks):
            lacks = []
            if any(self._natures(step) != {"test"} for step in tests):
                commits = False  # tried once, when chosen
            elif steps:
                before = len(m.trail)
                try:
                    if not self._prove(clause, steps, values):
                        return None
                except PrologError as error:
                    if not lacks_input(error):
                        raise
                    m.undo(before)
                    lacks = list(unbound_in(m, [task.goal])) or [Var()]
        bound = [entry for entry in m.trail[mark:] if type(entry) is Var]
        return Option(clause, parts, bound, any(type(v.ref) is tuple for v in bound), lacks, commits)

    def _prove(self, clause: Clause, steps: list[Step], values: dict[Var, Any]) -> bool:
        m, plan, began = self.m, plan_of(clause), self.m.frames_run
        try:
            return bool(m.apart(partial(frames_for, m, plan, steps, values), "bindings"))
        finally:
            self.agenda.steps += (m.frames_run - began) // NODES_PER_STEP

    def _choose(self, task: Task, options: list[Option], index: int) -> Frame | None:
        m, (clause, parts, *_) = self.m, options[index]
        height, mark = len(m.choices), len(m.trail)
        if index + 1 < len(options):
            m.push((self._resolve, (task, options, index + 1), None))
        turn = Turn(task, [])
        m.log += (turn, clause)
        values: dict[Var, Any] = {}
        if m.tracer and clause.is_users:
            m.tracer.step(task.goal, clause)
        if not unify_fresh(m, clause.head, task.goal, values):
            return None
        if parts.commits:
            guard = partial(frames_for, m, plan_of(clause), parts.guard, values)
            if not m.apart(lambda rest: m.store.wake(mark, guard(rest)), "proof"):
                return None
            del m.choices[height:]
        inductive = task.inductive
        if clause.is_users:
            kind = kind_of(m.program, key_of(task.goal))
            if kind.name == "inductive":
                inductive = (task.goal, inductive)
            elif kind.name == "coinductive" and kind.declared:
                inductive = None
        lefts = task.unfinished_lefts(m)
        for step in parts.body:
            child = Task(instantiate(step.goal, values), step, plan_of(clause), task, lefts + turn.children)
            child.inductive = inductive
            turn.children.append(child)
            self.agenda.add(child)
        m.assign(task, "open", len(turn.children))
        return self._next if turn.children else (self.done, task, None)
