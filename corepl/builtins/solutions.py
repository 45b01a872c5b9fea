"""What the control and all-solutions predicates of the library need from Python.

The search itself stays in the solver, so limits, staging and interrupts apply inside them as anywhere.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ..engine.machine import Machine
from ..errors import domain_error, instantiation_error, type_error
from ..program.goals import extend, unqualified
from ..program.registry import Solutions, builtin
from ..syntax.dcg import translate_body, translate_rule
from ..syntax.shapes import has_functor
from ..terms.core import NIL, Term, Var, deref, make_list
from ..terms.rational import variant_key
from ..terms.walk import copy, is_ground, variables
from .arguments import (
    bound,
    bounded_body,
    callable_term,
    compound,
    integer,
    is_atom,
    is_cell,
    partial_list,
    proper_list,
    try_each,
)
from .sorting import equal_runs, sort_terms
from .state import per_query


@builtin("repeat", 0, iso=True)
def repeat(m: Machine) -> Solutions:
    while True:
        yield True


@builtin("$free_variables", 5, "test")
def free_variables(m: Machine, template: Term, quantified: Term, bag: Term, goal: Term, free: Term) -> bool:
    """Take ``Variables^`` off a goal, and find its variables that are neither those nor the template's."""
    partial_list(bag)
    hidden = [template]
    inner = unqualified(quantified)
    seen = set()
    while has_functor(inner, "^", 2):
        if id(inner) in seen:
            raise type_error("callable", quantified)
        seen.add(id(inner))
        hidden.append(inner[1])
        inner = unqualified(inner[2])
    excluded = set(variables(("", *hidden)))
    witness = make_list([variable for variable in variables(inner) if variable not in excluded])
    return m.unify(goal, callable_term(inner)) and m.unify(free, witness)


def _groups(m: Machine, witnesses: list[Any]) -> list[list[int]]:
    """The positions of the solutions, with those whose free variables are variants together."""
    if not is_ground(("", *witnesses)):
        first: dict[Hashable, Term] = {}
        for witness in witnesses:
            m.unify(witness, first.setdefault(variant_key(witness), witness))
    return equal_runs(witnesses)


@builtin("$bags", 4, "test")
def bags(m: Machine, kind: Term, solutions: Term, witness: Term, bag: Term) -> Solutions:
    """Each group of ``Witness-Item`` solutions in turn, as a ``bag`` or as a sorted ``set``."""
    pairs = proper_list(solutions)
    witnesses = [deref(pair[1]) for pair in pairs]
    mark = len(m.trail)
    groups = _groups(m, witnesses)
    m.undo(mark)

    def offer(group: list[int]) -> bool:
        if not all(m.unify(witness, witnesses[position]) for position in group):
            return False
        items = [deref(pairs[position][2]) for position in group]
        return m.unify(
            bag, sort_terms(items, items, unique=True) if is_atom(kind, "set") else make_list(items)
        )

    return (yield from try_each(offer, groups))


class _Tally:
    """What is remembered of a goal's solutions across backtracking. Clauses name it by a number."""

    def __init__(self) -> None:
        self.count = 0
        self.witnesses: set[Hashable] = set()


@builtin("$tally", 1, "test")
def new_tally(m: Machine, name: Term) -> bool:
    tallies = per_query(m, "tallies")
    number = len(tallies)
    tallies[number] = _Tally()
    m.on_undo(tallies.popitem)
    return m.unify(name, number)


@builtin("$tick", 2, "test")
def tick(m: Machine, name: Term, count: Term) -> bool:
    tally = per_query(m, "tallies")[integer(name)]
    tally.count += 1
    return m.unify(count, tally.count)


@builtin("$unseen", 2, "test")
def unseen(m: Machine, name: Term, witness: Term) -> bool:
    """Succeeds the first time that a variant of the witness is offered."""
    seen = per_query(m, "tallies")[integer(name)].witnesses
    size = len(seen)
    seen.add(variant_key(witness))
    return len(seen) > size


@builtin("$extend", 3)
def extend_goal(m: Machine, goal: Term, arguments: Term, extended: Term) -> bool:
    return m.unify(extended, extend(callable_term(goal), tuple(proper_list(arguments))))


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
