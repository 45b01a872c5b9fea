"""The steps of a search, one a line where they fit."""

from __future__ import annotations

from ...api.explanations import TraceStep
from ...api.pictures import short_place
from ..output.text import Line, Style, columns, line_width, paragraph

_STYLES: dict[str, Style] = {"loop": "good", "refused": "warning", "fail": "bad"}
_KIND_WIDTH = len("substitution")


def trace_lines(step: TraceStep, width: int) -> list[Line]:
    """The kind of step, its depth, its goal, and under it whatever does not fit beside."""
    if step.kind == "stage":
        return paragraph(step.detail, width, "strong", "% ")
    lead = f"% {step.kind:{_KIND_WIDTH}} {step.depth:2} "
    line: Line = [(_STYLES.get(step.kind, "comment"), lead), ("code", step.goal)]
    ancestor = step.ancestor and f"{'closes on' if step.kind == 'loop' else 'ancestor'} {step.ancestor}"
    remark = ": ".join(filter(None, [ancestor or short_place(step.place), step.detail]))
    if not remark:
        return [line]
    if line_width(line) + 2 + columns(remark) <= width:
        return [[*line, ("comment", "  " + remark)]]
    return [line, *remark_lines(remark, width)]


def remark_lines(remark: str, width: int) -> list[Line]:
    """A remark on the step above, indented past the start of its goal if the terminal is wide enough."""
    return paragraph(remark, width, "comment", "%".ljust(_KIND_WIDTH + 8 if width >= 60 else 4))
