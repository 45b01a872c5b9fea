"""What a program says must succeed: the rest of a body after ``$/0``, which is a cut, and assertions."""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...errors import representation_error
from ...program.goals import CONNECTIVES
from ...program.registry import builtin
from ...terms.core import Term, Var, deref, key_of
from ...terms.walk import copy, resolve
from ..arguments import is_atom

FAILED_ASSERTIONS = "failed assertions"
"""In a program's state while a test runs: a list of goals. The test fails even if it catches the error."""


def with_cuts(body: Term) -> Term:
    """A finite body with ``!, $(Rest)`` for each ``$, Rest``, so that all that reads clauses sees the cut."""
    stack = [body]
    while stack:
        goal = deref(stack.pop())
        if is_atom(goal, "$"):
            return _rewritten(body)
        if type(goal) is tuple and key_of(goal) in CONNECTIVES:
            stack += goal[1:]
    return body


def _rewritten(body: Term) -> Term:
    result = Var()
    stack: list[tuple[Any, Var]] = [(body, result)]
    while stack:
        term, hole = stack.pop()
        goal = deref(term)
        if type(goal) is tuple and key_of(goal) in CONNECTIVES:
            holes = [Var() for _ in goal[1:]]
            guards = goal[0] == "," and is_atom(deref(goal[1]), "$")
            hole.ref = (",", holes[0], ("$", holes[1])) if guards else (goal[0], *holes)
            stack += zip(goal[1:], holes, strict=True)
        else:
            hole.ref = "!" if is_atom(goal, "$") else goal
    return resolve(result)


@builtin("$", 0, "test")
def outside_a_clause(m: Machine) -> bool:
    """A built-in cannot cut, which does not matter if there is no choice point."""
    if m.pending:
        raise representation_error("cut_by_dollar")
    return True


@builtin("$assertion_failed", 1, "test")
def assertion_failed(m: Machine, goal: Term) -> bool:
    if m.program.state.get(FAILED_ASSERTIONS) == []:
        m.program.state[FAILED_ASSERTIONS].append(copy(goal))
    return True
