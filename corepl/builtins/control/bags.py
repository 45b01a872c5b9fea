"""What ``bagof/3`` and ``setof/3`` need from Python, and ``repeat``.

The search itself stays in the solver, so limits, staging and interrupts apply inside them as anywhere.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ...engine.machine import Machine
from ...errors import type_error
from ...program.goals import unqualified
from ...program.registry import Solutions, builtin
from ...syntax.shapes import has_functor
from ...terms.core import Term, deref, make_list
from ...terms.rational import variant_key
from ...terms.walk import is_ground, variables
from ..arguments import (
    callable_term,
    is_atom,
    partial_list,
    proper_list,
    try_each,
)
from ..lists.sorting import equal_runs, sort_terms


@builtin("repeat", 0, iso=True)
def repeat(m: Machine) -> Solutions:
    while True:
        yield True


@builtin("$free_variables", 5, "test")
def free_variables(m: Machine, template: Term, quantified: Term, bag: Term, goal: Term, free: Term) -> bool:
    """Take ``Variables^`` off a goal, and find its variables that are neither those nor the template's."""
    partial_list(bag)
    hidden = [template]
    body, seen = quantified, set()
    while has_functor(inner := unqualified(body), "^", 2):
        if id(inner) in seen:
            raise type_error("callable", quantified)
        seen.add(id(inner))
        hidden.append(inner[1])
        body = inner[2]
    excluded = set(variables(("", *hidden)))
    witness = make_list([variable for variable in variables(inner) if variable not in excluded])
    callable_term(inner)
    return m.unify(goal, body) and m.unify(free, witness)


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
