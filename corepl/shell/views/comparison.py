"""One goal's first result in each mode, as a table with the reasons under it."""

from __future__ import annotations

from collections.abc import Sequence

from ...api.comparison import Outcome
from ...errors import LimitReached
from ..output.text import MARGIN, Line, Span, first, paragraph, table
from .answers import conjuncts, verdict_word

_BESIDE = 42  # columns for the mode, the verdict, a name, and the dots that close a shortened value


def comparison_lines(outcomes: Sequence[Outcome], steps: int, width: int) -> list[Line]:
    rows: list[Line] = []
    reasons: dict[str, list[str]] = {}
    for mode, answer, error, occurs_refused in outcomes:
        result: Span
        verdict: Span
        if answer:
            texts, more = first(conjuncts(answer, 0, max(12, width - _BESIDE)), 6)
            result, verdict = ("code", ", ".join(texts + ["..."] * more) or "true"), verdict_word(answer)
            reason = answer.verdict.reason if verdict[0] in ("warning", "bad") else ""
            reason = reason or "the occurs check refused a unification on the way" * occurs_refused
        elif isinstance(error, LimitReached):
            result, verdict = ("warning", "unknown"), ("comment", "at a limit")
            reason = f"no result in a run of {steps:,} steps (:set compare_steps)"
        elif error:
            result, verdict, reason = ("bad", "error"), ("", ""), str(error)
        else:
            result, verdict, reason = ("", "false"), ("comment", "by the occurs check" * occurs_refused), ""
        rows.append([("", mode), result, verdict])
        if reason:
            reasons.setdefault(reason, []).append(mode)
    lines = table(rows, width, headings=("mode", "first result", "verdict"))
    for reason, modes in reasons.items():
        lines += paragraph(f"{', '.join(modes)}: {reason}", width, "comment", MARGIN + "% ", MARGIN + "%   ")
    return lines
