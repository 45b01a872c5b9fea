"""What a program says must succeed: the rest of a body after ``$/0``, which is a cut, and assertions."""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...errors import representation_error
from ...program.goals import operands
from ...program.registry import builtin
from ...syntax.shapes import is_binary
from ...terms.core import Term, deref
from ...terms.nesting import fold, preorder
from ...terms.walk import copy, resolve
from ..arguments import is_atom

FAILED_ASSERTIONS = "failed assertions"
"""In a program's state while a test runs: a list of goals. The test fails even if it catches the error."""


def with_cuts(body: Term) -> Term:
    """A finite body with ``!, $(Rest)`` for each ``$, Rest``, so that all that reads clauses sees the cut."""

    def rewritten(goal: Any, parts: list[Any]) -> Term:
        if is_binary(goal, ",") and is_atom(deref(goal[1]), "$"):
            return (",", "!", ("$", parts[1]))
        return (goal[0], *parts) if parts else "!" if is_atom(goal, "$") else goal

    has_guard = any(is_atom(goal, "$") for goal in preorder([deref(body)], operands))
    return resolve(fold(deref(body), operands, rewritten)) if has_guard else body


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
