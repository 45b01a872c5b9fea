"""A fair run whose only use is to fail, which shows that a query has no answer, circular or not.

The occurs check spoils that. In ``inf(X), X = s(X)`` the fair run fails at the equation, but a loop in
``inf/1`` would have made X circular first. So a refusal is left on record, for the caller to distrust the
failure, unless the cycle is out of every loop's reach, as it is in ``inf(X), Y = f(X, Y)``.
"""

from __future__ import annotations

from itertools import takewhile
from typing import Any

from ...errors import PrologError
from ...program.clause import Clause
from ...program.kinds import needs_ancestors
from ...program.ways import ways
from ...syntax.shapes import is_binary
from ...terms.core import Term, Var, key_of
from ...terms.nesting import preorder
from ...terms.walk import copy, is_cyclic, unbound_in
from ..clauses.plan import Op
from .scheduler import Scheduler
from .tasks import Task


class Refuter(Scheduler):
    def may_take(self, task: Task, clause: Clause) -> bool:
        """Equations at the start of a body choose the clause as a head would, and leave no choice to undo."""
        known = self.m.program.derived.setdefault("openings", {})
        if clause not in known:
            known[clause] = _openings(clause) if type(clause) is Clause else []
        for opening in known[clause]:
            self.m.visited += len(opening[0])
            _, left, right = copy(("", *opening))
            if self.m.unifier(left, ("", task.goal, *right[1:])) is not None:
                return True
        return not known[clause]

    def fits(self, task: Task, head: Term, values: dict[Var, Any]) -> bool:
        m = self.m
        mark, was_refused = len(m.trail), m.occurs_refused
        if super().fits(task, head, values):
            return True
        if m.occurs_refused and not was_refused:
            m.undo(mark)
            m.occurs_refused = self._may_a_loop_close(task, copy(head), task.goal)
        return False

    def may_run(self, task: Task) -> bool:
        m = self.m
        if task.step.op is not Op.UNIFY or m.occurs != "on" or m.occurs_refused:
            return True
        _, left, right = task.goal
        holds = m.unifier(left, right, check=True) is not None
        m.occurs_refused = m.occurs_refused and self._may_a_loop_close(task, left, right)
        return holds

    def may_wait(self, task: Task, error: PrologError) -> bool:
        """Prolog does not come to the error if a goal to its left fails."""
        return super().may_wait(task, error) or bool(task.unfinished_lefts(self.m))

    def _may_a_loop_close(self, task: Task, left: Term, right: Term) -> bool:
        """Whether the cycle that two terms would make passes a variable that a loop may bind.

        Those are the variables of the recursive goals that are unfinished, and of the open goals, which may
        lead to more.
        """
        m, others = self.m, self.agenda.tasks()
        unfinished = list(preorder([task, *others], lambda each: [each.parent] if each.parent else []))
        looping = [each for each in unfinished if needs_ancestors(m.program, key_of(each.goal))]
        m.visited += len(unfinished)
        if task in looping or is_cyclic(task.goal):
            return True
        exposed, mark = unbound_in(m, [each.goal for each in others + looping]), len(m.trail)
        try:
            return m.unify_with(left, right, False) and is_cyclic(("", *exposed))
        finally:
            m.undo(mark)


class PatientRefuter(Refuter):
    """The n-th choice on a branch first waits n rounds for some other goal to fail.

    Choices are undone latest first. So a failure that takes a few rounds to show is never traced to its cause
    if meanwhile an endless goal has made a newer choice.
    """

    def may_choose(self, task: Task) -> bool:
        if task.rounds_waited >= len(self.m.choices):
            return True
        self.m.assign(task, "rounds_waited", task.rounds_waited + 1)
        self.agenda.add(task)
        return False


def _openings(clause: Clause) -> list[tuple[Any, Any]]:
    """For each way, the head and the left sides of its first equations, and their right sides.

    The list is empty if some way begins with no equation.
    """
    found = [list(takewhile(lambda goal: is_binary(goal, "="), goals)) for goals in ways(clause.normal)]
    return [
        (("", clause.head, *[left for _, left, _ in way]), ("", *[right for _, _, right in way]))
        for way in (found if all(found) else [])
    ]
