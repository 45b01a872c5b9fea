"""What a program can ask about the goals that wait."""

from __future__ import annotations

from ...engine.machine import Machine
from ...engine.store.clients import CLIENTS
from ...program.registry import builtin
from ...terms.core import Term, Var, key_of, make_list
from ...terms.walk import copy, variables


def _is_waited_on(m: Machine, term: Term) -> bool:
    return type(term) is Var and any(waiter.shown for waiter in m.store.parked.get(term, ()))


@builtin("attvar", 1, "test")
def attvar(m: Machine, term: Term) -> bool:
    return _is_waited_on(m, term)


@builtin("term_attvars", 2, "test")
def term_attvars(m: Machine, term: Term, found: Term) -> bool:
    reached = variables(("", term, *m.store.project(term)))
    return m.unify(found, make_list([variable for variable in reached if _is_waited_on(m, variable)]))


def _residual_goals(m: Machine, term: Term) -> list[Term]:
    """As SWI-Prolog hands them to a program: a goal that is to be run has its module."""
    goals: list[Term] = []
    for waiter in m.store.distinct(m.store.waiters(term)):
        parts = list(waiter.goal)
        if position := CLIENTS[key_of(waiter.goal)].runs:
            parts[position] = (":", "user", parts[position])
        goals.append(tuple(parts))
    return goals


@builtin("frozen", 2, "test")
def frozen(m: Machine, term: Term, goals: Term) -> bool:
    *earlier, conjunction = _residual_goals(m, term) or ["true"]
    for goal in reversed(earlier):
        conjunction = (",", goal, conjunction)
    return m.unify(goals, conjunction)


@builtin("copy_term", 3, "test")
def copy_with_goals(m: Machine, term: Term, duplicate: Term, goals: Term) -> bool:
    _, term, waiting = copy(("", term, make_list(_residual_goals(m, term))))
    return m.unify(duplicate, term) and m.unify(goals, waiting)


@builtin("unifiable", 3, "test")
def unifiable(m: Machine, left: Term, right: Term, equations: Term) -> bool:
    bindings = m.unifier(left, right, m.checking)
    return bindings is not None and m.unify(equations, make_list([("=", *pair) for pair in bindings[::-1]]))
