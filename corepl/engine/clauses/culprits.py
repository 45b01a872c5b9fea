"""Finds the user's clause that was running when an error arose. Nothing is kept for this in advance."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...program.clause import Clause
from ...program.goals import calls
from ...terms.core import key_of
from ...terms.unify import match
from .plan import Op, plan_of

if TYPE_CHECKING:
    from ..core.machine import BaseMachine

_LOGGED = (Op.CALL, Op.LIBRARY_CALL, Op.SIMPLE, Op.NOTE, Op.BRANCH)


def running_clause(m: BaseMachine, goal: Any) -> Clause | None:
    """The nearest clause whose proof is unfinished in the log. ``goal`` is the one that raised."""
    log = m.log
    kept_from = m.log_limit + 1 if len(log) > m.log_limit else 0
    finished = 0  # whole proofs after this entry that no clause has claimed
    for position in range(len(log) - 1, kept_from - 1, -1):
        entry = log[position]
        if isinstance(entry, Clause):
            if entry.is_users and entry.is_fact:
                wanted = 0
            else:
                wanted = sum(step.op in _LOGGED for step in plan_of(entry).steps)
            if wanted > finished:
                if entry.is_users:
                    return entry
                finished = 0
                continue
            finished -= wanted
        finished += 1
    return _only_caller(m, goal) if kept_from else None


def _only_caller(m: BaseMachine, goal: Any) -> Clause | None:
    """Where the log was dropped: the one clause that could have made this goal, if there is just one."""
    if type(goal) is not tuple and type(goal) is not str:
        return None
    callers = [
        clause
        for predicate in m.program.predicates()
        for clause in predicate.clauses
        if not clause.is_fact
        and any(c.key == key_of(goal) and match(c.goal, goal) is not None for c in calls(clause.normal))
    ]
    return callers[0] if len(callers) == 1 else None
