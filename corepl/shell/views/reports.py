"""The productivity report: one line after a load, a table on request, and a predicate's whole story.

An ordinary predicate is meant for finite proofs, so only the table and the story say that it is not
productive.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from ...api.pictures import short_place
from ...syntax.writer import format_indicator
from ..output.text import MARGIN, Line, Span, Style, comment, paragraph, plural, some, table
from .answers import folded

if TYPE_CHECKING:
    from ...analysis.report_data import ClauseRef, PredicateReport, Report
    from ...loading import LoadResult
    from ...terms.core import Key

_WORDS: dict[str, Span] = {
    "yes": ("good", "productive"),
    "no": ("bad", "NOT productive"),
    "unknown": ("warning", "not known to be productive"),
}
_MOST_CHANGES = 5
_BY_DEFAULT = "undeclared"  # the usual reason for a kind, which a footnote gives


def _name(row: PredicateReport) -> str:
    return format_indicator((row.name, row.arity))


def _culprits(rows: Sequence[PredicateReport]) -> tuple[str, list[str]]:
    """The worst status among the predicates that are not ordinary, and those that have it."""
    for status in ("no", "unknown"):
        if names := [_name(row) for row in rows if row.productive == status and not row.ordinary]:
            return status, names
    return "yes", []


def standing(rows: Sequence[PredicateReport]) -> Span:
    """Some predicates' productivity in a few words."""
    if not rows:
        return "", "empty"
    if all(row.kind == "plain" for row in rows):
        return "", "plain Prolog"
    status = _culprits(rows)[0]
    if status == "yes" and any(row.productive != "yes" for row in rows):
        if all(row.kind == "plain" for row in rows if row.productive != "yes"):
            return "good", "productive where not plain"
        if all(row.ordinary for row in rows):
            checks = any(row.kind == "coinductive" and row.kind_reason != _BY_DEFAULT for row in rows)
            return "", "coinductive checks" if checks else "ordinary Prolog"
        return "good", "streams productive"
    return _WORDS[status][0], _WORDS[status][1].lower()


def load_summary(result: LoadResult, report: Report, width: int) -> list[Line]:
    keys = set(result.predicates)
    rows = [row for row in report.predicates if (row.name, row.arity) in keys]
    text = f"{PurePath(result.source).name}: {plural(result.clauses, 'clause')}"
    text += f", {plural(len(keys), 'predicate')}"
    text += f", {plural(result.tests, 'test')}" * bool(result.tests)
    if errors := sum(diagnostic.level == "error" for diagnostic in result.diagnostics):
        text += f", {plural(errors, 'error')}"
    culprits = _culprits(rows)[1]
    if rows:
        text += f"; {standing(rows)[1]}{f' ({some(culprits)})' if culprits else ''}"
    judged = [row for row in rows if row.kind != "plain"]
    if not all(row.universal or row.ordinary for row in judged):
        text += ", not universal"
    elif judged and all(row.universal for row in judged):
        text += ", universal"
    if culprits:
        text += "; see :productivity"
    return comment(text, width, "warning" if errors else "comment")


def added_lines(added: Sequence[Key], width: int, news: Span | None = None) -> list[Line]:
    text = f"added to {some([format_indicator(key) for key in added], 6)}"
    style, text = (news[0], f"{text}, which {news[1]}") if news else ("comment", text)
    return comment(text, width, style) if added else []


def change_lines(before: Report, after: Report, added: Sequence[Key], width: int) -> list[Line]:
    """What adding or removing clauses did: to their own predicates, and to the standing of others."""
    earlier = {(row.name, row.arity): row for row in before.predicates}
    now = {(row.name, row.arity): row for row in after.predicates}
    changes = {key: change for key, row in now.items() if (change := _change(earlier.get(key), row))}
    lines = added_lines(added, width, changes.pop(added[0], None) if len(added) == 1 else None)
    for key, (style, news) in list(changes.items())[:_MOST_CHANGES]:
        lines += comment(f"{format_indicator(key)} {news}", width, style)
    if len(changes) > _MOST_CHANGES:
        lines += comment(f"{len(changes) - _MOST_CHANGES} more changed; see :productivity", width)
    return lines


def _change(old: PredicateReport | None, new: PredicateReport) -> Span | None:
    now = " now" if old else ""
    if new.kind == "plain":
        could_loop = old and old.kind != "plain" and old.summary != "not recursive"
        return ("comment", f"is now plain: {new.kind_reason}") if could_loop else None
    was = old.productive if old and not old.ordinary else "yes"
    if new.ordinary and new.productive != "yes":
        if was != "yes" and old and old.kind == new.kind:
            return "comment", "is now ordinary Prolog: it has a base case"
    elif new.productive != was:
        style, words = _WORDS[new.productive]
        return style, f"is{now} {words.lower()}: {new.summary}"
    if old and old.kind != new.kind:
        return "comment", f"is now {new.kind}: {new.kind_reason}"
    if not (new.universal or new.ordinary) and (old is None or old.universal):
        names = list(dict.fromkeys(name for _, variables in new.body_only for name in variables))
        return "comment", f"is{now} not universal: the head lacks {some(names)}"
    return None


def report_lines(report: Report, width: int) -> list[Line]:
    """A row for each predicate, and a line on the whole program."""
    if not report.predicates:
        return comment("the program is empty, and so productive", width)
    headings = ("predicate", "kind", "universal", "productive")
    rows: list[Line] = []
    for row in report.predicates:
        style = _WORDS[row.productive][0] if row.productive != "yes" else ""
        productive = f"{'NO' if row.productive == 'no' else row.productive}: {row.summary}"
        kind = f"{row.kind}*" if row.kind_reason == _BY_DEFAULT else f"{row.kind} ({row.kind_reason})"
        rows.append(
            [("", _name(row)), ("", kind), ("", "yes" if row.universal else "no"), (style, productive)]
        )
    style, words = _WORDS[report.productive]
    witness = f": {report.witness} rewrites for ever" if report.witness else ""
    whole = f"the program is {words}{witness}; {'' if report.universal else 'not '}universal"
    whole += f"; {'' if report.stratified else 'not '}stratified"
    lines = table(rows, width, headings=headings)
    if any(row.kind_reason == _BY_DEFAULT for row in report.predicates):
        lines.append([("comment", f"{MARGIN}* {_BY_DEFAULT}, and pure")])
    return lines + comment(whole, width, style)


def story_lines(row: PredicateReport, width: int) -> list[Line]:
    """All that is known of one predicate, and what would mend it."""
    inner = MARGIN * 2

    def heading(style: Style, text: str) -> list[Line]:
        return paragraph(text, width, style, MARGIN, inner)

    def sentences(texts: Sequence[str]) -> list[Line]:
        return [line for text in texts for line in paragraph(text, width, lead=inner)]

    def clause(ref: ClauseRef, remark: str = "") -> list[Line]:
        remark = ": ".join(filter(None, [short_place(ref.place), remark]))
        line: Line = [("", inner + "  "), ("code", ref.text)]
        if len(inner) + len(ref.text) + len(remark) + 6 <= width:
            return [[*line, ("comment", f"  % {remark}" * bool(remark))]]
        rows: list[Line] = [[line[0], ("code", row)] for row in folded(ref.text, width - len(inner) - 2)]
        return rows + comment(remark, width, margin=inner + "    ") if remark else rows

    style, words = _WORDS[row.productive]
    lines = heading("strong", f"{_name(row)} is {row.kind}: {row.kind_reason}")
    lines += heading(style, f"It is {words}.") + sentences(row.argument)
    if row.witness:
        lines.append([("", f"{inner}Witness: "), ("code", row.witness)])
    if row.cycle:
        lines += sentences(["The cycle:" if row.productive == "no" else "The cycle left open:"])
        lines += [line for ref in row.cycle for line in clause(ref)]
    lines += heading("", "It is universal." if row.universal else "It is not universal.")
    for ref, variables in row.body_only:
        lines += clause(ref, f"the head lacks {', '.join(variables)}")
    if row.caveats:
        lines += heading("warning", "Outside the theory:") + sentences(row.caveats)
    if row.advice:
        lines += heading("", "What would mend it:") + sentences(row.advice)
    return lines
