"""Styled lines, and their layout as paragraphs, tables and trees."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import Literal, TypeAlias, TypeVar

Style: TypeAlias = Literal["", "code", "comment", "strong", "good", "warning", "bad"]
"""``code`` is Prolog text, which a screen with colours highlights."""

Span: TypeAlias = tuple[Style, str]
Line: TypeAlias = list[Span]

N = TypeVar("N")

MARGIN = "   "
"""Results line up with the text after ``?- ``."""

_NARROWEST = 13  # columns that a table leaves a cell which it has to wrap
_GAP = 2
_TO_TYPE = re.compile(
    r"(?<!\S)(?::set \w+ \w+|(?::|--)(?:set|observe|occurs|mode|timeout) \S+|:- \w+ \S+|see :\w+)"
)
_GLUE = "\uffff"


def columns(text: str) -> int:
    """How wide a text is on a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def line_width(line: Line) -> int:
    return sum(columns(text) for _, text in line)


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[str], most: int = 3) -> str:
    """The first few names, and how many more there are."""
    if len(names) > most + 1:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return ", ".join(names)


def listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def fill(text: str, width: int) -> list[str]:
    """Words in lines. A word may be a term or a path, so it is never broken, and nor is a command to type."""
    glued = _TO_TYPE.sub(lambda found: found[0].replace(" ", _GLUE if len(found[0]) < width else " "), text)
    rows = textwrap.wrap(glued, max(width, 10), break_long_words=False, break_on_hyphens=False)
    return [row.replace(_GLUE, " ") for row in rows] or [""]


def paragraph(
    text: str, width: int, style: Style = "", lead: str = "", then: str | None = None
) -> list[Line]:
    """Wrapped text, whose first line starts with ``lead`` and whose others start with ``then``."""
    then = lead if then is None else then
    rows = fill(text, width - max(len(lead), len(then)))
    return [[(style, (then if number else lead) + row)] for number, row in enumerate(rows)]


def comment(text: str, width: int, style: Style = "comment", margin: str = "") -> list[Line]:
    return paragraph(text, width, style, margin + "% ")


def table(rows: Sequence[Line], width: int, margin: str = MARGIN, headings: Sequence[str] = ()) -> list[Line]:
    """Aligned columns. The widest are narrowed, and their cells wrapped, until the table fits."""
    heading: Line = [("strong", text) for text in headings]
    every = [heading, *rows] if headings else rows
    widths = [max(columns(text) for _, text in column) for column in zip(*every, strict=True)]
    room = width - len(margin) - _GAP * (len(widths) - 1)
    widths = [min(size, max(room, _NARROWEST)) for size in widths]
    while sum(widths) > room and max(widths) > _NARROWEST:
        widths[widths.index(max(widths))] -= 1
    if sum(widths) > room:
        return _stacked(rows, width, margin, headings)
    lines = []
    for row in every:
        cells = [
            fill(text, size) if columns(text) > size else [text]
            for (_, text), size in zip(row, widths, strict=True)
        ]
        for parts in zip_longest(*cells, fillvalue=""):
            line: Line = [("", margin)]
            for (style, _), part, size in zip(row, parts, widths, strict=True):
                line += [(style, part), ("", " " * max(_GAP, size + _GAP - columns(part)))]
            while line and not line[-1][1].strip():
                line.pop()
            lines.append(line)
    return lines


def _stacked(rows: Sequence[Line], width: int, margin: str, headings: Sequence[str]) -> list[Line]:
    """A table that is too wide: under the first cell of a row, each other one with its heading."""
    lines = []
    for (style, name), *cells in rows:
        lines += paragraph(name, width, style, margin)
        for (style, text), heading in zip_longest(cells, headings[1:]):
            if text:
                cell, indent = (f"{heading}: {text}", "    ") if heading else (text, "  ")
                lines += paragraph(cell, width, style, margin + "  ", margin + indent)
    return lines


def outline(
    roots: Sequence[N], children: Callable[[N], Sequence[N]], deepest: int
) -> Iterator[tuple[str, N]]:
    """Each node of a forest in preorder, after the branches that lead to it.

    A node's children are asked for once it has been seen. Below ``deepest`` levels, the outer levels
    give way to a count of them.
    """
    stack: list[tuple[N, int, bool]] = [(root, 0, True) for root in reversed(roots)]
    stems: list[str] = []
    while stack:
        node, depth, is_last = stack.pop()
        del stems[max(0, depth - 1) :]
        branches = ""
        if depth:
            hidden = max(0, depth - deepest)
            outer = "".join(stems) if not hidden else f"+{hidden + 2}".ljust(6) + "".join(stems[hidden + 2 :])
            branches = outer + ("└─ " if is_last else "├─ ")
            stems.append("   " if is_last else "│  ")
        yield branches, node
        stack += [(child, depth + 1, not place) for place, child in enumerate(reversed(children(node)))]


def first(items: Iterable[N], most: int) -> tuple[list[N], bool]:
    """At most so many items (0 for all), and whether any were left."""
    taken = list(islice(items, most + 1 if most else None))
    return (taken[:most], True) if 0 < most < len(taken) else (taken, False)
