"""Proofs and term graphs as trees with numbered back edges, and the chain of goals behind a ``false``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ...api.explanations import ProofStep, TermGraph
from ...api.pictures import short_place, step_remark
from ..output.text import MARGIN, Line, Span, Style, columns, comment, first, line_width, outline, paragraph
from ..preferences import Preferences
from .answers import cut_notice

if TYPE_CHECKING:
    from ...api.why import WhyStep

_LEAST_ROOM = 26  # columns that the tree needs, or its remarks go under the goals


def _deepest(width: int) -> int:
    return max(4, width // 10)


def proof_lines(roots: Sequence[ProofStep], preferences: Preferences, width: int) -> list[Line]:
    steps, more = first(outline(roots, lambda step: step.children, _deepest(width)), preferences.print_lines)
    digits = max((len(str(step.number)) for _, step in steps), default=1)
    room = width - 2 - max((columns(step_remark(step)) for _, step in steps), default=0)
    beside = room >= _LEAST_ROOM
    rows: list[tuple[Line, Span]] = []
    for branches, step in steps:
        lead = f"{MARGIN}{step.number:{digits}}  {branches}"
        length = max(12, (room if beside else width) - len(lead) - 4)
        goal = _within(step, length, preferences.print_depth)
        style: Style = "comment" if step.target is None else "good"
        rows.append(([("comment", lead), ("code", goal)], (style, step_remark(step))))
    lines = _beside(rows, room) if beside else _under(rows, width)
    if more:
        lines += cut_notice("the proof", preferences, width, ":proof FILE.dot writes it, and ")
    return lines


def _within(step: ProofStep, length: int, depth: int) -> str:
    """The goal in about so many characters, its closing brackets included."""
    text = step.goal.text(max_depth=depth, max_length=length)
    if len(text) > length and step.goal.is_circular:  # or its first cycle would crowd out the other arguments
        shallow = (step.goal.text(max_depth=levels, max_length=length + 1) for levels in range(8, 1, -1))
        text = next((each for each in shallow if len(each) <= length), text)
    if length < len(text) - 4:
        return step.goal.text(max_depth=depth, max_length=max(1, length * length // len(text)))
    return text


def _under(rows: list[tuple[Line, Span]], width: int) -> list[Line]:
    return [
        row for line, remark in rows for row in (line, [("", " " * (width - columns(remark[1]))), remark])
    ]


def _beside(rows: list[tuple[Line, Span]], room: int) -> list[Line]:
    column = min(room, max((line_width(line) for line, _ in rows), default=0))
    return [[*line, ("", " " * (2 + max(0, column - line_width(line)))), remark] for line, remark in rows]


def why_lines(steps: Sequence[WhyStep], preferences: Preferences, width: int) -> list[Line]:
    """A chain of goals, each failing because the next does. Of a long one, the middle is left out."""
    numbered = list(enumerate(steps, 1))
    half = max(1, preferences.print_lines // 2)
    hidden = max(0, len(steps) - 2 * half) if preferences.print_lines else 0
    digits = len(str(len(steps)))
    rows: list[tuple[Line, str]] = []
    for number, step in numbered[:half] + numbered[half + hidden :]:
        line: Line = [("comment", f"{MARGIN}{number:{digits}}  "), ("code", step.goal)]
        rows.append((line, ": ".join(filter(None, [short_place(step.place), step.note]))))
    column = min(width // 2, max((line_width(line) for line, _ in rows), default=0))
    lines = []
    for at, (line, remark) in enumerate(rows):
        if hidden and at == half:
            lines += comment(f"{hidden:,} goals more; :set print_lines 0 shows all", width, "warning", MARGIN)
        gap = 2 + max(0, column - line_width(line))
        if not remark or line_width(line) + gap + columns(remark) <= width:
            lines.append([*line, ("", " " * gap), ("comment", remark)] if remark else line)
        else:
            lines += [line, *paragraph(remark, width, "comment", MARGIN + " " * (digits + 4))]
    return lines


def graph_lines(graph: TermGraph, preferences: Preferences, width: int) -> list[Line]:
    """Each compound once, with a number; wherever it is met again, an edge to that number."""
    lines, more = first(_graph_rows(graph, width), preferences.print_lines)
    if more:
        lines += cut_notice(f"{len(graph):,} nodes", preferences, width, ":graph FILE.dot writes them, and ")
    return lines


def _graph_rows(graph: TermGraph, width: int) -> Iterator[Line]:
    numbers: dict[int, int] = {}
    unopened: set[int] = set()

    def children(node: int) -> Sequence[int]:
        is_new = node in unopened
        unopened.discard(node)
        return graph.children(node) if is_new else ()

    for name, root in graph.roots.items():
        for branches, node in outline([root], children, _deepest(width)):
            lead: Line = [("comment", MARGIN + " " * (len(name) + 3) + branches)]
            if not branches:
                lead = [("", MARGIN), ("code", f"{name} = ")]
            label = graph.label(node)
            if node in numbers:
                yield [*lead, ("good", f"→ #{numbers[node]}")]
            elif graph.children(node):
                numbers[node] = len(numbers) + 1
                unopened.add(node)
                yield [*lead, ("code", label), ("comment", f"  #{numbers[node]}")]
            else:
                yield [*lead, ("code", label)]
