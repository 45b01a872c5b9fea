"""The built-ins that a proof of agreement can run. Each has at most one solution."""

from __future__ import annotations

from typing import Any

from ...program.goals import COMPARISONS
from ...terms.core import NIL, String, Var, deref, key_of
from ..lemmas.types.graphs import Stuck
from .arithmetic import Arithmetic
from .network import Network
from .values import Applied, Polynomial, Symbol, is_integer

_NUMBERS = (int, Polynomial, float)
_TYPE_TESTS: dict[str, tuple[type, ...]] = {
    "integer": (int, Polynomial),
    "float": (float,),
    "number": _NUMBERS,
    "atom": (str,),
    "atomic": (*_NUMBERS, str, String),
    "compound": (tuple,),
}
_STANDARD_ORDER = {"@<": "<", "@>": ">", "@=<": "=<", "@>=": ">="}


def run_primitive(network: Network, goal: Any, is_vouched: bool) -> bool | None:
    """Whether it succeeds, or None if it is no such built-in. ``Arithmetic`` explains ``is_vouched``."""
    arithmetic = Arithmetic(network.facts, network.look, is_vouched)
    name, arity = key_of(goal)
    if arity == 0:
        return {"true": True, "fail": False}.get(name)
    if arity == 1 and name in ("var", "$$new", "nonvar"):
        return network.is_free(deref(goal[1])) == (name != "nonvar")
    if arity == 1 and name in _TYPE_TESTS:
        return _has_type(network.look(goal[1]), name)
    if (name, arity) == ("compare", 3) and type(deref(goal[1])) is Var:
        left, right = _integers(network, goal[2:])
        order = "<" if arithmetic.compare("<", left, right) else "=>"[arithmetic.compare(">", left, right)]
        return network.unify(goal[1], order)
    if arity != 2:
        return None
    _, left, right = goal
    if name in ("=", "==", "\\=="):
        return network.unify(left, right, name == "=") == (name != "\\==")
    if name == "is":
        return network.unify(left, arithmetic.evaluate(right))
    if name in COMPARISONS:
        return arithmetic.compare(name, left, right)
    if name in _STANDARD_ORDER:
        return arithmetic.compare(_STANDARD_ORDER[name], *_integers(network, goal[1:]))
    if name == "$$require":
        return is_vouched or _meets(network, deref(left), network.look(right))
    return None


def _has_type(term: Any, name: str) -> bool:
    if type(term) in (Symbol, Applied) or (type(term) is str and term == NIL):
        raise Stuck("a type test cannot be decided")
    return type(term) in _TYPE_TESTS[name]


def _integers(network: Network, terms: Any) -> list[Any]:
    if not all(map(is_integer, values := list(map(network.look, terms)))):
        raise Stuck("the order of two terms is not known")
    return values


def _meets(network: Network, kind: Any, term: Any) -> bool:
    """What the model of a built-in requires of an argument, where no lemma has seen to that."""
    if type(kind) is str and kind in ("integer", "$integer_or_new", "$count"):
        if type(term) is Var and kind != "integer":
            return True
        if is_integer(term) and (kind != "$count" or network.facts.is_at_least(term, 0)):
            return True
    raise Stuck("a library predicate may get an argument of the wrong kind")
