"""What is known so far of some streams."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from ..syntax.writer import numbered_name
from ..terms.core import Term, Var
from ..terms.spines import spine
from ..terms.truncation import truncate
from ..terms.walk import copy, is_cyclic, variables


@dataclass(frozen=True, slots=True)
class Observation:
    values: dict[str, Term]
    names: dict[Var, str]
    note: str


def tail_names(values: dict[str, Term], pending: Container[Var]) -> dict[Var, str]:
    """An open tail is named after its stream and the cells before it, as in ``X = [a,b,c|X3]``."""
    names: dict[Var, str] = {}
    for name, value in values.items():
        cells, tail = spine(value) if not name.startswith("_") else ([], None)
        if cells and type(tail) is Var and tail in pending and numbered_name(name, len(cells)) not in values:
            names.setdefault(tail, numbered_name(name, len(cells)))
    return names


def prefix(values: dict[str, Term], count: int, pending: set[Var], why: str) -> Observation:
    """So many cells of each stream. ``pending`` are the open goals' variables; ``why`` explains a lack."""
    names: dict[Var, str] = {}
    tails: dict[int, Var] = {}
    shown: dict[str, Any] = {}
    short: list[str] = []
    for name, value in values.items():
        cells, tail = spine(value, at_least=count)
        goes_on = (type(tail) is Var and tail in pending) or (type(tail) is tuple and len(tail) > 1)
        if goes_on and len(cells) >= count:
            cells, rest = spine(value, count, count)
            tail = rest if type(rest) is Var else tails.setdefault(id(rest), Var())
        elif goes_on and cells:
            short.append(f"{name} has only {len(cells)} of {count} cells")
        label = numbered_name(name, len(cells)) if cells else name
        if type(tail) is Var and (not cells or label not in values and tail not in names):
            names[tail] = label
        whole = _is_finished(("", *[part for cell in cells for part in cell[1:-1]]), pending)
        for cell in reversed(cells):
            tail = (
                cell[0],
                *[part if whole else _element(part, count, pending) for part in cell[1:-1]],
                tail,
            )
        shown[name] = tail
    renaming: dict[Var, Any] = {}
    _, *terms = copy(("", *shown.values()), renaming)
    labels = {renaming[variable]: name for variable, name in names.items() if variable in renaming}
    return Observation(
        dict(zip(shown, terms, strict=True)), labels, f"{', '.join(short)}: {why}" if short else ""
    )


def _is_finished(term: Term, pending: set[Var]) -> bool:
    return not is_cyclic(term) and pending.isdisjoint(variables(term))


def _element(element: Term, depth: int, pending: set[Var]) -> Term:
    """An element whole if its computation has ended, and else cut at the depth asked for."""
    if _is_finished(element, pending):
        return element
    return truncate(element, depth, lambda part: Var() if type(part) is tuple else part)
