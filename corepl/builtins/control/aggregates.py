"""The operations of ``aggregate_all/3``, on the instances of its template that ``findall`` collected."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...engine.machine import Machine
from ...errors import domain_error
from ...program.registry import builtin
from ...terms.core import Key, Term, deref, key_of, make_list
from ..arguments import bound, proper_list
from ..arithmetic.evaluation import evaluate, fold
from ..lists.sorting import sort_terms


def _arguments(instances: list[Any], position: int = 1) -> list[Any]:
    return [deref(instance[position]) for instance in instances]


def _best(choose: Callable[..., Any], instances: list[Any]) -> Term | None:
    """``max(Value, Witness)`` or ``min(Value, Witness)``. Of equal values the first is kept."""
    scored = [(instance[0], evaluate(instance[1]), instance[2]) for instance in instances]
    return choose(scored, key=lambda entry: entry[1], default=None)


_OPERATIONS: dict[Key, Callable[[list[Any]], Term | None]] = {
    ("count", 0): len,
    ("sum", 1): lambda instances: fold("+", [0, *_arguments(instances)]),
    ("max", 1): lambda instances: fold("max", _arguments(instances)),
    ("min", 1): lambda instances: fold("min", _arguments(instances)),
    ("max", 2): lambda instances: _best(max, instances),
    ("min", 2): lambda instances: _best(min, instances),
    ("bag", 1): lambda instances: make_list(_arguments(instances)),
    ("set", 1): lambda instances: sort_terms(items := _arguments(instances), items, unique=True),
}


def _operation(template: Term, instances: list[Any]) -> Term | None:
    key = key_of(bound(template))
    if key not in _OPERATIONS:
        raise domain_error("aggregate_template", template)
    return _OPERATIONS[key](instances)


@builtin("$aggregate", 3, "test")
def aggregate(m: Machine, template: Any, solutions: Term, result: Term) -> bool:
    """A template is one operation, or any other compound whose arguments are operations."""
    instances = proper_list(solutions)
    if type(bound(template)) is not tuple or key_of(template) in _OPERATIONS:
        value = _operation(template, instances)
        return value is not None and m.unify(result, value)
    values = [_operation(template[i], _arguments(instances, i)) for i in range(1, len(template))]
    return all(value is not None for value in values) and m.unify(result, (template[0], *values))
