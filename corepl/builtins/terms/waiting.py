"""What a program can ask about the goals that wait. The engine itself runs freeze/2, when/2 and dif/2."""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...engine.waiting.coroutines import COROUTINES, unifier
from ...program.registry import builtin, control
from ...terms.core import Term, Var, make_list
from ...terms.walk import copy, variables

for _key in COROUTINES:
    control(_key, "logical" if _key[0] == "dif" else "test")


def _is_waited_on(m: Machine, term: Term) -> bool:
    return type(term) is Var and any(waiter.shown for waiter in m.waiting.parked.get(term, ()))


@builtin("attvar", 1, "test")
def attvar(m: Machine, term: Term) -> bool:
    return _is_waited_on(m, term)


@builtin("term_attvars", 2, "test")
def term_attvars(m: Machine, term: Term, found: Term) -> bool:
    reached = variables(("", term, *m.waiting.residual(term)))
    return m.unify(found, make_list([variable for variable in reached if _is_waited_on(m, variable)]))


def _qualified(goal: Any) -> Term:
    """As SWI-Prolog hands the goal to a program."""
    return (goal[0], goal[1], (":", "user", goal[2])) if goal[0] in ("freeze", "when") else goal


@builtin("frozen", 2, "test")
def frozen(m: Machine, term: Term, goals: Term) -> bool:
    *earlier, conjunction = [_qualified(goal) for goal in m.waiting.residual(term)] or ["true"]
    for goal in reversed(earlier):
        conjunction = (",", goal, conjunction)
    return m.unify(goals, conjunction)


@builtin("copy_term", 3, "test")
def copy_with_goals(m: Machine, term: Term, duplicate: Term, goals: Term) -> bool:
    _, term, waiting = copy(("", term, make_list(map(_qualified, m.waiting.residual(term)))))
    return m.unify(duplicate, term) and m.unify(goals, waiting)


@builtin("unifiable", 3, "test")
def unifiable(m: Machine, left: Term, right: Term, equations: Term) -> bool:
    bindings = unifier(m, left, right, m.checking)
    return bindings is not None and m.unify(equations, make_list([("=", *pair) for pair in bindings[::-1]]))
