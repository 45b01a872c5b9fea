"""Checks on the arguments of built-ins. Each returns a Python value or raises the ISO error.

The size limits stand here too. A result beyond one is refused before any of it is built.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from ..engine.clauses.control import MAX_GOALS
from ..engine.machine import Machine
from ..errors import (
    PrologError,
    domain_error,
    instantiation_error,
    iso_error,
    representation_error,
    resource_error,
    type_error,
)
from ..program.goals import CONNECTIVES, unqualified
from ..program.registry import Solutions
from ..syntax.shapes import has_functor
from ..terms.core import CONS, NIL, Compound, Term, Var, deref, key_of, make_list, split_list
from ..terms.effort import spend, spend_on_text
from ..terms.walk import is_cyclic

MAX_CELLS = 5_000_000  # elements of a list, or arguments of a compound, that one call makes
MAX_TEXT = 50_000_000  # characters of an atom or a string that one call makes

T = TypeVar("T")


def mismatch(expected: Term, term: Term) -> PrologError:
    """The error for a dereferenced term that is not of the expected type."""
    return iso_error("instantiation_error" if type(term) is Var else ("type_error", expected, term))


def bound(term: Term) -> Any:
    value = deref(term)
    if type(value) is Var:
        raise instantiation_error()
    return value


def atom(term: Term) -> str:
    value = deref(term)
    if type(value) is not str:
        raise mismatch("atom", value)
    return value


def integer(term: Term) -> int:
    value = deref(term)
    if type(value) is not int:
        raise mismatch("integer", value)
    return value


def natural(term: Term) -> int:
    value = integer(term)
    if value < 0:
        raise domain_error("not_less_than_zero", value)
    return value


def compound(term: Term) -> Compound:
    value = deref(term)
    if type(value) is not tuple:
        raise mismatch("compound", value)
    return value


def callable_term(term: Term) -> Any:
    """An atom or a compound, without its module."""
    goal = unqualified(term)
    if type(goal) is not str and type(goal) is not tuple:
        raise mismatch("callable", goal)
    return goal


def one_of(term: Term, choices: Iterable[str], domain: str) -> str:
    name = atom(term)
    if name not in choices:
        raise domain_error(domain, name)
    return name


def boolean(term: Term) -> bool:
    value = deref(term)
    if type(value) is not str or value not in ("true", "false", "on", "off"):
        raise mismatch("bool", value)
    return value in ("true", "on")


def optional(check: Callable[[Term], T], term: Term) -> T | None:
    """None for an unbound variable, else the checked value."""
    return None if type(deref(term)) is Var else check(term)


def is_cell(term: Any) -> bool:
    return type(term) is tuple and len(term) == 3 and term[0] == CONS


def is_atom(term: Any, name: str) -> bool:
    return type(term) is str and term == name


def proper_list(term: Term) -> list[Any]:
    """The dereferenced elements. A circular list is a type error."""
    items, tail = split_list(term)
    if not is_atom(tail, NIL):
        raise instantiation_error() if type(tail) is Var else type_error("list", term)
    return items


def partial_list(term: Term) -> tuple[list[Any], Var | None]:
    """The known elements of a proper or partial list, and its open tail if it has one."""
    items, tail = split_list(term)
    if type(tail) is Var:
        return items, tail
    if not is_atom(tail, NIL):
        raise type_error("list", term)
    return items, None


def pair(term: Term) -> Compound:
    value = deref(term)
    if not has_functor(value, "-", 2):
        raise mismatch("pair", value)
    return value


def options(term: Term, domain: str) -> dict[str, Any]:
    """A list of ``name(Value)`` or ``name = Value`` as a dictionary."""
    found = {}
    for option in proper_list(term):
        if has_functor(option, "=", 2):
            found[atom(option[1])] = deref(option[2])
        elif type(bound(option)) is tuple and len(option) == 2:
            found[option[0]] = deref(option[1])
        else:
            raise domain_error(domain, option)
    return found


def cell_count(count: int) -> int:
    if count > MAX_CELLS:
        raise resource_error("term_size")
    spend(max(count, 0))
    return count


def text_length(length: int) -> int:
    if length > MAX_TEXT:
        raise resource_error("text_size")
    return spend_on_text(length)


def bounded_body(body: Term) -> Term:
    """A clause body that can be walked goal by goal: not circular, nor exponential through sharing."""
    stack = [body]
    for _ in range(MAX_GOALS):
        goal = unqualified(stack.pop())
        if type(goal) is tuple and key_of(goal) in CONNECTIVES:
            stack += goal[1:]
        if not stack:
            return body
    raise representation_error("cyclic_term") if is_cyclic(body) else resource_error("goal_size")


def fresh_list(length: int) -> Term:
    return make_list([Var() for _ in range(cell_count(length))])


def unify_new(m: Machine, target: Term, made: Term) -> bool:
    """Unify with a term whose variables are all new. Binding a variable to it needs no occurs check."""
    return m.unify_with(target, made, False) if type(target) is Var else m.unify(target, made)


def try_each(attempt: Callable[[T], bool], candidates: Iterable[T]) -> Solutions:
    """Make an attempt with each candidate in turn. The last leaves no choice point."""
    held = None
    for candidate in candidates:
        if held is not None:
            yield attempt(held)
        held = candidate
    return held is not None and attempt(held)


def unify_each(m: Machine, term: Term, candidates: Iterable[Term]) -> Solutions:
    return try_each(partial(m.unify, term), candidates)


def unify_matching(m: Machine, term: Term, candidates: Iterable[Term]) -> Solutions:
    """As ``unify_each``, for a small table: it is the last match that leaves no choice point."""
    return unify_each(m, term, [candidate for candidate in candidates if m.can_unify(term, candidate)])
