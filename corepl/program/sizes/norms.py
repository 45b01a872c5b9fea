"""Norms, which give a term a size, and the steps of arithmetic that change an integer's.

A norm here is a function that compares a term with a *reference*, as far as their shapes tell. By ``length``,
T is one smaller than [H|T], and [X,Y|T] is one larger.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple, TypeAlias

from ...syntax.shapes import is_binary
from ...terms.core import CONS, Var, deref, key_of, split_list
from ...terms.unify import identical

Edge: TypeAlias = tuple[str, int]
"""A functor's name, and one of its arguments."""

LARGEST_PATTERN = 200  # nodes that are searched for a part


class Change(NamedTuple):
    """Bounds on a term's size less the reference's."""

    low: float
    high: float
    edges: frozenset[Edge] = frozenset()  # it holds if the reference is finite and bound along these

    def then(self, other: Change) -> Change:
        return Change(self.low + other.low, self.high + other.high, self.edges | other.edges)

    def either(self, other: Change) -> Change:
        return Change(min(self.low, other.low), max(self.high, other.high), self.edges | other.edges)


SAME = Change(0, 0)

Norm: TypeAlias = Callable[[Any, Any], Change | None]
"""It takes a term and a reference, both dereferenced."""


def value(term: Any, reference: Any) -> Change | None:
    """An integer's size is its value. Only arithmetic, for which see ``step_of``, changes that."""
    return SAME if term is reference and type(term) is Var else None


def part(term: Any, reference: Any) -> Change | None:
    """A part of the reference is smaller, counted along the edges that lead to it."""
    queue = [(reference, SAME)]
    for inside, change in queue:
        if inside is term or (type(inside) is tuple and type(term) is tuple and identical(inside, term)):
            return change
        if type(inside) is tuple and len(queue) < LARGEST_PATTERN:
            for position in range(1, len(inside)):
                down = Change(-inf, -1, frozenset([(inside[0], position)]))
                queue.append((deref(inside[position]), change.then(down)))
    return None


def whole(term: Any, reference: Any) -> Change | None:
    """A term that contains the reference is larger."""
    inverse = part(reference, term)
    return inverse and Change(-inverse.high, -inverse.low)


def length(term: Any, reference: Any) -> Change | None:
    """A list's size is its length, so it may be built anew from other elements."""
    (items, tail), (known, end) = split_list(term), split_list(reference)
    gain, edges = len(items) - len(known), frozenset([(CONS, 2)])
    if type(tail) is Var:
        return Change(gain, gain, edges) if tail is end else None
    return None if type(tail) is tuple else Change(-inf, gain, edges)


class Step(NamedTuple):
    """``after`` is ``before`` plus an integer, if one of them is an integer."""

    before: Any
    after: Any
    amount: int
    is_reversible: bool  # whether the goal can compute ``before`` too


def step_of(goal: Any) -> Step | None:
    """The one form of ``J is I+1``, ``J is 1+I``, ``succ(I,J)``, ``plus(I,1,J)`` and their like."""
    key = key_of(goal)
    if key == ("is", 2):
        terms, constant = linear(goal[2])
        is_step = constant is not None and list(terms.values()) == [1]
        return Step(next(iter(terms)), deref(goal[1]), constant or 0, False) if is_step else None
    if key == ("succ", 2):
        return Step(deref(goal[1]), deref(goal[2]), 1, True)
    if key == ("plus", 3):
        left, right, total = map(deref, goal[1:])
        before, amount = (left, right) if type(right) is int else (right, left)
        return Step(before, total, amount, True) if type(amount) is int else None
    return None


def linear(expression: Any) -> tuple[dict[Var, int], int | None]:
    """A sum's variables with their coefficients, and its constant. That is None if it has any other term."""
    terms: dict[Var, int] = {}
    constant, is_exact = 0, True
    queue = [(expression, 1)]
    for term, factor in queue:
        term = deref(term)
        if type(term) is int:
            constant += factor * term
        elif type(term) is Var:
            terms[term] = terms.get(term, 0) + factor
        elif len(queue) > LARGEST_PATTERN or type(term) is not tuple:
            is_exact = False
        elif term[0] in ("+", "-") and len(term) in (2, 3):
            queue += [(left, factor) for left in term[1:-1]]
            queue.append((term[-1], -factor if term[0] == "-" else factor))
        elif is_binary(term, "*") and int in map(type, sides := list(map(deref, term[1:]))):
            scale, other = sides if type(sides[0]) is int else sides[::-1]
            queue.append((other, factor * scale))
        else:
            is_exact = False
    return terms, constant if is_exact else None
