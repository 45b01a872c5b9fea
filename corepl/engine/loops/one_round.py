"""One round of resolution on a goal, in every way that any instance of it might take.

Calls that may loop are left open. Whatever might go differently for an instance, such as a test of an unbound
argument, is passed over, and a cut after it is not obeyed. So there may be ways too many, but none too few.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import PrologError
from ...program.clause import Clause
from ...program.goals import META_CALLS, is_failure
from ...program.hooks import hook_arity
from ...program.kinds import needs_ancestors
from ...program.registry import BUILTINS, Builtin
from ...terms.core import Term, Var, deref, key_of
from ...terms.instance import instantiate, unify_fresh
from ...terms.walk import variables
from ..clauses.control import bridge_for
from ..clauses.plan import Op, plan_of
from ..core.history import as_it_was
from .descent import DESCENT_BUDGET, descent_of

if TYPE_CHECKING:
    from .machine import LoopMachine


class Undecided(Exception):
    """The work ran out, or the clauses do something that no answer here could vouch for."""


class _Goals(NamedTuple):
    """A linked list."""

    op: Op
    goal: Any
    branches: tuple[Clause, ...]
    rest: Any


class _Barrier(NamedTuple):
    """The state in which a call began."""

    height: int
    mark: int
    doubts: int


class Round:
    """``outside`` holds the goal, and every other variable that an instance might have bound."""

    def __init__(self, m: LoopMachine, outside: Term, last_work: int) -> None:
        self._machine, self._last_work = m, last_work
        self._outside: Any = outside
        self._open: tuple[Any, ...] = ()
        self._barriers: list[_Barrier] = []
        self._doubts = 0  # goals passed over and cuts not obeyed, on any branch
        # Each a clause to try, its goal, its barrier, the goals after it, and the state to try it in.
        self._choices: list[tuple[Clause, Any, int, _Goals | None, int, Any, tuple[Any, ...]]] = []

    def ways(self, goal: Any) -> Iterator[tuple[Any, ...]]:
        """The open calls of each way, with its bindings in place."""
        m = self._machine
        self._offer(self._clauses(goal, False), goal, None)
        while self._choices:
            clause, goal, barrier, goals, mark, self._outside, self._open = self._choices.pop()
            m.undo(mark)
            plan = plan_of(clause)
            values: dict[Var, Any] = {plan.barrier: barrier}
            self._spend(2)
            if unify_fresh(m, clause.head, goal, values):
                for op, step, branches in reversed(plan.steps):
                    if op not in (Op.NOTE, Op.ENTER, Op.LEAVE):
                        goals = _Goals(op, instantiate(step, values), branches, goals)
                while goals and self._run(goals):
                    goals = goals.rest
                if goals is None:
                    yield self._open
        self._spend(0)  # the last way may have failed at the occurs check

    def _spend(self, work: int) -> None:
        m = self._machine
        m.work += work
        if m.steps > self._last_work or m.occurs_refused or m.store.parked:
            raise Undecided

    def _offer(self, clauses: Any, goal: Any, rest: _Goals | None) -> None:
        mark, barrier = len(self._machine.trail), len(self._barriers)
        self._barriers.append(_Barrier(len(self._choices), mark, self._doubts))
        self._spend(len(clauses))
        self._choices += [
            (c, goal, barrier, rest, mark, self._outside, self._open) for c in reversed(clauses)
        ]

    def _clauses(self, goal: Any, in_library: bool) -> list[Clause]:
        predicate = self._machine.program.definition(key_of(goal), in_library)
        return [clause for clause in predicate.index.select(goal) if not clause.erased] if predicate else []

    def _run(self, goals: _Goals) -> bool:
        """Whether to go on with the next goal, and not with the last choice."""
        m, (op, goal, branches, rest) = self._machine, goals
        self._spend(1)
        if op is Op.UNIFY:
            return m.unify_with(goal[1], goal[2], m.checking)
        if op is Op.CUT:
            height, mark, doubts = self._barriers[deref(goal)]
            if doubts == self._doubts and not as_it_was(m, self._outside, mark)[1]:
                del self._choices[height:]
                return True
        if op is Op.CUT or op is Op.SOFT_CUT:
            return self._pass_over("true")
        if op is Op.BRANCH:
            self._offer(branches, goal, rest)
            return False
        return self._call(goal, op is not Op.CALL, rest)

    def _call(self, goal: Any, in_library: bool, rest: _Goals | None) -> bool:
        m, program = self._machine, self._machine.program
        key = key_of(goal)
        if key[0] == "call" and key in META_CALLS:
            try:
                self._offer([bridge_for(program.state, goal)], goal, rest)
            except PrologError:
                return self._pass_over(goal)
            return False
        predicate = program.definition(key, in_library)
        if predicate is None:
            builtin = BUILTINS.get(key)
            return self._builtin(builtin, goal) if builtin else not is_failure(goal) and self._pass_over(goal)
        if not predicate.in_library:
            if "table" in predicate.declarations or hook_arity(program, key):
                return self._pass_over(goal)
            if needs_ancestors(program, key):
                descent = descent_of(program, key)
                if not (descent and descent.holds(m, goal, DESCENT_BUDGET)):
                    self._open += (goal,)
                    return self._pass_over(goal)
        self._offer(self._clauses(goal, in_library), goal, rest)
        return False

    def _builtin(self, builtin: Builtin, goal: Any) -> bool:
        m, nature = self._machine, builtin.nature
        if nature == "guide":
            return True
        if nature == "effect":
            raise Undecided
        if nature == "output":
            return self._pass_over("true")
        if builtin.key[0].startswith("$") or not callable(builtin.function):
            return self._pass_over(goal)
        if (
            nature == "test"
            and (own := set(variables(goal)))
            and not own.isdisjoint(variables(self._outside))
        ):
            return self._pass_over(goal)
        mark = len(m.trail)
        try:
            outcome = builtin.function(m, *map(deref, goal[1:] if builtin.key[1] else ()))
            if not builtin.nondeterministic:
                return bool(outcome)
            next(outcome)
        except StopIteration as last:
            return bool(last.value)
        except PrologError:
            pass
        m.undo(mark)
        return self._pass_over(goal)

    def _pass_over(self, goal: Term) -> bool:
        self._doubts += 1
        self._outside = ("", self._outside, goal)
        return True
