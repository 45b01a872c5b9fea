"""Resolution against a stored term without copying it first."""

from __future__ import annotations

from typing import Any

from .core import Var, same_constant
from .unify import Bindings
from .walk import copy


def instantiate(template: Any, values: dict[Var, Any]) -> Any:
    """``copy``, with a short cut for a goal whose arguments are all variables or constants."""
    if type(template) is not tuple or tuple in map(type, template):
        return copy(template, values)
    parts = list(template)
    for position, part in enumerate(parts):
        if type(part) is Var:
            if part not in values:
                values[part] = Var()
            parts[position] = values[part]
    return tuple(parts)


def unify_fresh(bindings: Bindings, template: Any, term: Any, values: dict[Var, Any]) -> bool:
    """Unify a term with a fresh copy of a finite template that holds no bound variable.

    ``values`` receives the copy's variables. A first occurrence just takes its value, with no occurs
    check and no binding, so the trail grows only if the template fails to *match* the term.
    """
    check, trail = bindings.checking, bindings.trail
    met: dict[int, Any] = {}
    queue = [(template, term)]
    for template, term in queue:
        while type(term) is Var and term.ref is not None:
            term = term.ref
        if type(template) is Var:
            if template not in values:
                values[template] = term
            elif not bindings.unify_with(term, values[template], check):
                return False
        elif type(template) is not tuple:
            if type(term) is Var:
                trail.append(term)
                term.ref = template
            elif not same_constant(template, term):
                return False
        elif id(template) in met:
            if not bindings.unify_with(term, met[id(template)], check):
                return False
        elif type(term) is Var:
            met[id(template)] = term
            known, flat = len(values), tuple not in map(type, template)
            instance = instantiate(template, values)
            if flat and len(values) - known == len(template) - 1:  # all its arguments are new variables
                trail.append(term)
                term.ref = instance
            elif not bindings.unify_with(term, instance, check):
                return False
        elif type(term) is tuple and term[0] == template[0] and len(term) == len(template):
            met[id(template)] = term
            queue += zip(template[1:], term[1:], strict=False)
        else:
            return False
    bindings.visited += len(queue)
    return True
