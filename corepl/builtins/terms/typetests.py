"""Tests of a term's type, and ``must_be/2``."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...engine.machine import Machine
from ...errors import PrologError, domain_error, existence_error, instantiation_error, iso_error
from ...program.registry import builtin
from ...syntax.shapes import has_functor
from ...terms.core import NIL, String, Term, Var, deref, split_list
from ...terms.unify import identical
from ...terms.walk import is_cyclic, is_ground
from ..arguments import bound, is_atom, mismatch, proper_list
from ..arithmetic.evaluation import evaluate
from ..text.forms import is_character, is_code

Test = Callable[[Any], bool]

_ISO_TESTS: dict[str, Test] = {
    "var": lambda term: type(term) is Var,
    "nonvar": lambda term: type(term) is not Var,
    "atom": lambda term: type(term) is str,
    "integer": lambda term: type(term) is int,
    "float": lambda term: type(term) is float,
    "number": lambda term: type(term) in (int, float),
    "atomic": lambda term: type(term) not in (Var, tuple),
    "compound": lambda term: type(term) is tuple,
    "callable": lambda term: type(term) in (str, tuple),
    "ground": is_ground,
    "acyclic_term": lambda term: not is_cyclic(term),
}

_OTHER_TESTS: dict[str, Test] = {
    "string": lambda term: type(term) is String,
    "rational": lambda term: type(term) is int,
    "is_list": lambda term: is_atom(split_list(term)[1], NIL),
    "cyclic_term": is_cyclic,
}


def _define_test(name: str, test: Test) -> None:
    @builtin(name, 1, "test", iso=name in _ISO_TESTS)
    def type_test(m: Machine, term: Term) -> bool:
        return test(term)


for _name, _test in (_ISO_TESTS | _OTHER_TESTS).items():
    _define_test(_name, _test)


def _list_of(test: Test) -> Test:
    def every(term: Term) -> bool:
        items, tail = split_list(term)
        return is_atom(tail, NIL) and all(map(test, items))

    return every


def _is_text(term: Term) -> bool:
    return type(term) in (str, String) or _TYPES["chars"](term) or _TYPES["codes"](term)


def _is_partial_list(term: Term) -> bool:
    tail = split_list(term)[1]
    return type(tail) is Var or is_atom(tail, NIL)


_TYPES: dict[str, Test] = {
    **_ISO_TESTS,
    **_OTHER_TESTS,
    "any": lambda term: True,
    "boolean": lambda term: type(term) is str and term in ("true", "false"),
    "nonneg": lambda term: type(term) is int and term >= 0,
    "positive_integer": lambda term: type(term) is int and term > 0,
    "negative_integer": lambda term: type(term) is int and term < 0,
    "char": is_character,
    "code": is_code,
    "chars": _list_of(is_character),
    "codes": _list_of(is_code),
    "text": _is_text,
    "pair": lambda term: has_functor(term, "-", 2),
    "list": _OTHER_TESTS["is_list"],
    "proper_list": _OTHER_TESTS["is_list"],
    "list_or_partial_list": _is_partial_list,
    "acyclic": _ISO_TESTS["acyclic_term"],
    "cyclic": is_cyclic,
}


def _violation(kind: Any, term: Any) -> PrologError | None:
    """The error that says why a term is not of a type, or None if it is."""
    pending = [(kind, term)]
    seen = set()
    while pending:
        kind, term = pending.pop()
        if has_functor(bound(kind), "list", 1) or has_functor(kind, "list_of", 1):
            if error := _simple_violation("list", term):
                return error
            if (id(kind), id(term)) not in seen:
                seen.add((id(kind), id(term)))
                pending += [(deref(kind[1]), item) for item in reversed(proper_list(term))]
        elif error := _simple_violation(kind, term):
            return error
    return None


def _simple_violation(kind: Any, term: Any) -> PrologError | None:
    if has_functor(kind, "oneof", 1):
        if any(identical(term, choice) for choice in proper_list(kind[1])):
            return None
        return mismatch(kind, term)
    if has_functor(kind, "between", 2):
        low, high = evaluate(kind[1]), evaluate(kind[2])
        wanted = "integer" if type(low) is int and type(high) is int else "number"
        return None if _TYPES[wanted](term) and low <= term <= high else mismatch(kind, term)
    if type(kind) is not str or kind not in _TYPES:
        raise existence_error("type", kind)
    if _TYPES[kind](term):
        return None
    if kind == "var":
        return iso_error(("uninstantiation_error", term))
    if kind == "ground" or (kind in ("list", "proper_list", "chars", "codes") and _is_open(term)):
        return instantiation_error()
    if kind in ("acyclic", "cyclic"):
        return domain_error(f"{kind}_term", term)
    return mismatch("list" if kind == "list_or_partial_list" else kind, term)


def _is_open(term: Term) -> bool:
    return type(split_list(term)[1]) is Var


@builtin("must_be", 2, "test")
def must_be(m: Machine, kind: Term, term: Term) -> bool:
    if error := _violation(kind, term):
        raise error
    return True


@builtin("is_of_type", 2, "test")
def is_of_type(m: Machine, kind: Term, term: Term) -> bool:
    return _violation(kind, term) is None
