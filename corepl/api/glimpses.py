"""A look at the streams that a running search is building.

It may come between any two lines of the solver. So it only reads, and reads a bounded part of each term.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import Any, NamedTuple

from ..query import Query
from ..syntax.operators import Operators
from ..syntax.writer import format_term
from ..terms.core import String, Term, Var, deref
from ..terms.spines import spine

MOST_COUNTED = 5_000  # cells
_MOST_NODES = 120  # that are copied of one term, and characters that are written
_MOST_BITS = 3_000
_HOLE, _MORE = Var(), Var()


class Glimpse(NamedTuple):
    name: str
    text: str
    cells: int  # up to MOST_COUNTED


class Underway(NamedTuple):
    searches: dict[object, dict[str, Term]]  # a query's that are running, each with its values by name
    operators: Operators
    query: Query | None = None  # if it has had no answer, so that a preview would be of the next

    def glimpses(self, most: int, length: int, preview: dict[str, Term]) -> list[Glimpse]:
        """So many streams of the search that has most cells. A ``_X`` is shown only if there is no other."""
        best = max(map(_streams, [*self.searches.values(), preview]), key=_worth)[:most]
        return [
            Glimpse(name, _text(value, count, self.operators, length - len(name)), count)
            for name, value, count in best
        ]


def _streams(values: dict[str, Term]) -> list[tuple[str, Term, int]]:
    streams = [(name, value, count) for name, value in values.items() if (count := _cells(value))]
    return [each for each in streams if not each[0].startswith("_")] or streams


def _worth(streams: list[tuple[str, Term, int]]) -> tuple[bool, int]:
    return any(not name.startswith("_") for name, _, _ in streams), sum(count for _, _, count in streams)


def _cells(term: Term) -> int:
    """How many there are, or 0 if they are seen to end. An empty last one has only been asked for."""
    cells, rest = spine(term, MOST_COUNTED)
    if cells and type(rest) is Var:
        return len(cells) - ({type(deref(part)) for part in cells[-1][1:-1][:_MOST_NODES]} == {Var})
    return len(cells) if type(rest) is tuple and len(rest) > 1 else 0


def _text(term: Term, count: int, operators: Operators, length: int) -> str:
    """As many whole cells as fit, and else the start of the first."""
    length = max(8, min(length, _MOST_NODES))

    def written(cells: int) -> str:
        names = {_HOLE: "_", _MORE: "..."}
        return format_term(_top(term, cells), operators, priority=699, names=names, max_length=length)

    text = written(
        1 + bisect_right(range(2, min(length, count + 1)), length - 1, key=lambda cells: len(written(cells)))
    )
    return text if len(text) <= length else f"{text[: length - 3]}..."


def _top(term: Term, cells: int) -> Term:
    """A small finite copy, with none of the search's variables."""
    left = _MOST_NODES

    def copied(part: Any, depth: int) -> Any:
        nonlocal left
        part, left = deref(part), left - 1
        if type(part) is tuple and len(part) > 1:
            if left <= 0 or not depth:
                return _MORE
            *inner, last = part[1 : left + 1]
            return (part[0], *[copied(each, _MOST_NODES) for each in inner], copied(last, depth - 1))
        if type(part) is String:
            return String(part.text[:_MOST_NODES])
        if type(part) is int and part.bit_length() > _MOST_BITS:
            return _MORE
        return _HOLE if type(part) is Var else part[:_MOST_NODES] if type(part) is str else part

    return copied(term, cells)
