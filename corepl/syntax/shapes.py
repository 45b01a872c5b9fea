"""Tests and walks on the outer shape of a term, for code that takes clauses and directives apart."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..terms.core import CONS, NIL, Key, Term, Var, deref


def has_functor(term: Any, name: str, arity: int) -> bool:
    """Whether a dereferenced term has that name and arity. An atom has arity 0."""
    if type(term) is tuple:
        return arity > 0 and len(term) == arity + 1 and term[0] == name
    return arity == 0 and type(term) is str and term == name


def skeleton(key: Key) -> Term:
    """The most general goal of a predicate."""
    return (key[0], *[Var() for _ in range(key[1])]) if key[1] else key[0]


def members(term: Term, joiners: tuple[str, ...] = (",", CONS)) -> Iterator[Any]:
    """The dereferenced parts of a conjunction or a list, nested in any way. A circular one ends too."""
    seen: set[int] = set()
    stack = [term]
    while stack:
        part = deref(stack.pop())
        if type(part) is tuple and len(part) == 3 and part[0] in joiners:
            if id(part) not in seen:
                seen.add(id(part))
                stack += (part[2], part[1])
        elif not (CONS in joiners and has_functor(part, NIL, 0)):
            yield part


def is_binary(term: Any, *names: str) -> bool:
    """Whether a dereferenced term has two arguments and one of these names."""
    return type(term) is tuple and len(term) == 3 and term[0] in names
