"""How terms are represented.

    atom       str                      integer, float   int, float
    string     String                   variable         Var
    compound   (name, arg1, ..., argN)  list cell        (CONS, head, tail)

Tuples never change, so every cycle passes through a bound variable. Any term may be circular,
shared or very deep: never use Python's ``==``, ``hash`` or ``repr`` on a compound, as they recurse.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from .effort import spend

CONS = "[|]"
NIL = "[]"


class Var:
    """A logic variable. ``ref`` is its value, or None while it is unbound."""

    __slots__ = ("age", "ref")
    age: int  # unset until the variable first needs a place in the standard order

    def __init__(self) -> None:
        self.ref: Any = None


class String:
    """A string in SWI-Prolog's sense: text that is not an atom."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __eq__(self, other: object) -> bool:
        return type(other) is String and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f"String({self.text!r})"


Compound: TypeAlias = tuple[Any, ...]
Term: TypeAlias = Var | str | int | float | String | Compound
Key: TypeAlias = tuple[str, int]
"""A predicate's or a functor's name and arity."""


def deref(term: Any) -> Any:
    """Follow bindings to an unbound variable or to a term that is not a variable."""
    while type(term) is Var:
        value = term.ref
        if value is None:
            break
        term = value
    return term


def same_constant(left: Any, right: Any) -> bool:
    """Whether two atomic terms are one: 1 is not 1.0, 0.0 is not -0.0, and NaN is NaN."""
    if type(left) is not type(right):
        return False
    return repr(left) == repr(right) if type(left) is float else left == right


def key_of(goal: Any) -> Key:
    """The name and arity of a dereferenced atom or compound."""
    return (goal[0], len(goal) - 1) if type(goal) is tuple else (goal, 0)


def indicator(key: Key) -> Compound:
    return ("/", key[0], key[1])


def make_list(items: Iterable[Term], tail: Term = NIL) -> Term:
    elements = list(items)
    for item in reversed(elements):
        tail = (CONS, item, tail)
    spend(len(elements))
    return tail


def split_list(term: Term) -> tuple[list[Any], Any]:
    """The dereferenced elements of a list, and what follows them.

    That is NIL for a proper list, a Var for a partial one, and a list cell for a circular one.
    """
    items: list[Any] = []
    cell = deref(term)
    landmark, horizon = None, 1
    while type(cell) is tuple and len(cell) == 3 and cell[0] == CONS and cell is not landmark:
        items.append(deref(cell[1]))
        if len(items) == horizon:  # Brent's cycle detection
            landmark, horizon = cell, horizon * 2
        cell = deref(cell[2])
    spend(len(items))
    return items, cell
