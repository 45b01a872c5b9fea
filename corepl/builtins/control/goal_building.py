"""Making goals to call: with more arguments, from a lambda, or from a grammar body."""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...errors import domain_error, instantiation_error, type_error
from ...program.goals import add_arguments
from ...program.registry import builtin
from ...syntax.dcg import translate_body, translate_rule
from ...syntax.shapes import has_functor
from ...terms.core import NIL, Term, Var, make_list
from ...terms.walk import copy, variables
from ..arguments import (
    bound,
    bounded_body,
    callable_term,
    compound,
    is_atom,
    is_cell,
    proper_list,
)


@builtin("$extend", 3)
def extend_goal(m: Machine, goal: Term, arguments: Term, extended: Term) -> bool:
    callable_term(goal)
    return m.unify(extended, add_arguments(goal, tuple(proper_list(arguments))))


@builtin("$lambda", 4, "test")
def apply_lambda(m: Machine, head: Term, body: Term, arguments: Term, goal: Term) -> bool:
    """Copy ``Free/Parameters>>Body`` but for ``Free``. Arguments beyond the parameters go to the body."""
    shared = {}
    if has_functor(head, "/", 2):
        free, head = compound(head)[1:]
        shared = {variable: variable for variable in variables(free)}
    _, head, body = copy(("", head, body), shared)
    parameters, values = proper_list(head), proper_list(arguments)
    if len(parameters) > len(values):
        raise domain_error("lambda_parameters", (">>", head, body))
    return all(map(m.unify, parameters, values)) and extend_goal(
        m, body, make_list(values[len(parameters) :]), goal
    )


@builtin("$grammar_goal", 4, "test")
def grammar_goal(m: Machine, body: Term, start: Term, end: Term, goal: Term) -> bool:
    if type(body) is Var:
        raise instantiation_error()
    for tokens in (start, end):
        if type(tokens) is not Var and not is_atom(tokens, NIL) and not is_cell(tokens):
            raise type_error("list", tokens)
    return m.unify(goal, translate_body(bounded_body(body), start, end))


@builtin("dcg_translate_rule", 2, "test")
def dcg_translate_rule(m: Machine, rule: Any, clause: Term) -> bool:
    return has_functor(bound(rule), "-->", 2) and m.unify(
        clause, translate_rule(("-->", rule[1], bounded_body(rule[2])))
    )
