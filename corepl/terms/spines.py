"""A term's spine: the compounds along its last arguments, which are its *cells*."""

from __future__ import annotations

from typing import Any

from .core import Term, Var, deref
from .effort import spend


def spine(term: Term, limit: float = float("inf"), at_least: int = 0) -> tuple[list[Any], Any]:
    """Up to ``limit`` cells, and what follows them. A cycle is followed for ``at_least`` so many."""
    cells: list[Any] = []
    seen: set[int] = set()
    term = deref(term)
    while type(term) is tuple and len(term) > 1 and len(cells) < limit:
        if id(term) in seen and len(cells) >= at_least:
            break
        seen.add(id(term))
        cells.append(term)
        term = deref(term[-1])
    spend(2 * len(cells))
    return cells, term


def spine_end(term: Any) -> Any:
    """What the last arguments of a term lead to. For a circular spine, one of its cells."""
    term = deref(term)
    landmark, count = None, 1
    while type(term) is tuple and len(term) > 1 and term is not landmark:
        if not count & (count - 1):
            landmark = term
        count += 1
        term = term[-1]
        while type(term) is Var and term.ref is not None:
            term = term.ref
    spend(count)
    return term


def first_cells(term: Any, count: int) -> list[Any]:
    """The term and its tails, up to so many. A circular spine is followed round."""
    found = [deref(term)]
    while len(found) < count and type(found[-1]) is tuple and len(found[-1]) > 1:
        found.append(deref(found[-1][-1]))
    spend(2 * len(found))
    return found
