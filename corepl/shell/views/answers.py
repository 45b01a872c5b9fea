"""Answers as queries that read back, each with its verdict in a comment."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ...api.answers import Answer, Bindings, Unfolding
from ...errors import LimitReached
from ...syntax.tokens import scan
from ...syntax.writer import run_together
from ..output.text import MARGIN, Line, Span, Style, columns, comment, fill, first, line_width, some
from ..preferences import Preferences

VERDICTS: dict[str, tuple[Style, str]] = {
    "finite": ("", "finite"),
    "productive": ("good", "productive"),
    "coinductive": ("good", "coinductive"),
    "unverified": ("warning", "unverified"),
    "unproductive": ("bad", "NOT productive"),
}
"""How each verdict looks. The words alone tell them apart, without colour."""

OCCURS_REFUSED = "refused by the occurs check; :occurs off allows it"
_OCCURS_ON_THE_WAY = "the occurs check refused a unification on the way; :occurs off allows it"
CALM = "holds coinductively"
PREFIX = "a prefix, not a proof"

_COMMENT_COLUMN = 21
_LONGEST_ROUND = 2_000  # characters: a round's term is written as a tree, however much of it is shared
_RESIDUAL_ROWS = 8
_SO_FAR_LENGTH = 200  # characters of a term in a comment
_LEAST_COMMENT = 36  # columns that a comment needs to start beside an answer when it must be wrapped


class Basis(NamedTuple):
    """What a result rests on."""

    occurs_refused: bool = False
    notes: tuple[str, ...] = ()

    def sentences(self, is_false: bool = False) -> list[str]:
        return [OCCURS_REFUSED if is_false else _OCCURS_ON_THE_WAY] * self.occurs_refused + list(self.notes)


NO_BASIS = Basis()


def conjuncts(bindings: Bindings, depth: int = 0, length: int = 0) -> list[str]:
    """The equations, and then the goals that still wait."""
    equations = bindings.equations(max_depth=depth, max_length=length)
    goals = bindings.open_goals(max_depth=depth, max_length=length) if isinstance(bindings, Answer) else []
    return [*(f"{name} = {text}" for name, text in equations.items()), *goals]


def fitted(bindings: Bindings, preferences: Preferences) -> tuple[list[str], bool]:
    """The conjuncts within the print limits, and whether that left anything out."""
    depth, length = preferences.print_depth, preferences.print_length
    shown = conjuncts(bindings, depth, length)
    if not (depth or length):
        return shown, False
    kept, too_many = first(shown, preferences.print_lines)
    if too_many:
        return kept, True
    dotted = [len(text) for text in shown if "..." in text]
    if not dotted or 0 < length <= max(dotted):
        return shown, bool(dotted)
    return shown, shown != conjuncts(bindings, 2 * depth, 2 * length)  # or '...' is data


def equation_lines(equations: list[str], lead: str, stop: bool, width: int, fold: bool) -> list[Line]:
    """Equations on one line if they fit, else one a line. ``fold`` breaks a long one between tokens."""
    rows = [f"{text}," for text in equations] or ["true,"]
    rows[-1] = rows[-1][:-1]
    if stop:
        rows[-1] += " ." if run_together(rows[-1][-1], ".") else "."
    room = width - len(MARGIN)
    if sum(columns(row) + 1 for row in rows) <= room:
        rows = [" ".join(rows)]
    elif fold:
        rows = [part for row in rows for part in folded(row, room)]
    return [[("", MARGIN if number else lead), ("code", row)] for number, row in enumerate(rows)]


def folded(text: str, room: int) -> Iterator[str]:
    """Lines that end only where layout may stand: after a comma or a bar, or just inside a bracket."""
    indent, start, cut = "", 0, 0
    for token in scan(text):
        if token[0] in ")]}":
            cut = token.start()
        if len(indent) + columns(text[start : token.end()]) > room and cut > start:
            yield indent + text[start:cut]
            indent, start = "    ", cut
        if token[0] in ",|([{":
            cut = token.end()
    yield indent + text[start:]


def remarked(lines: list[Line], style: Style, remark: str, width: int) -> list[Line]:
    """Lines with a comment beside the last, or under it where there is no room."""
    if not remark:
        return lines
    used = line_width(lines[-1])
    column = max(_COMMENT_COLUMN, used + 2)
    if used + columns(remark) + 4 <= width:  # rather than wrap, the comment moves closer
        column = min(column, width - columns(remark) - 2)
    room = width - column - 2
    fits_under = len(MARGIN) + columns(remark) + 2 <= width
    if columns(remark) > room and (room < _LEAST_COMMENT or column > _COMMENT_COLUMN or fits_under):
        return lines + comment(remark, width, style, MARGIN)
    head, *rest = fill(remark, room)
    last = [*lines[-1], ("", " " * (column - used)), (style, f"% {head}")]
    return [*lines[:-1], last, *([("", " " * column), (style, f"% {row}")] for row in rest)]


def verdict_word(answer: Answer) -> Span:
    return ("good", CALM) if answer.verdict.calm else VERDICTS[answer.verdict.name]


def verdict_remark(answer: Answer, equations: list[str], brief: bool) -> Span:
    """Nothing for an ordinary proof, a word for a productive one, and why for any other.

    A ``brief`` remark leaves the clause, its line and the advice to ``:answer``.
    """
    verdict = answer.verdict
    style, word = verdict_word(answer)
    if verdict.name == "finite":
        return style, ""
    if verdict.calm:
        return style, word
    if verdict.may_stall:
        return style, f"{CALM}; that {verdict.may_stall} keeps producing is {word}"
    if verdict.name == "coinductive":
        return style, f"{word}: {verdict.summary}"
    if verdict.name != "productive":
        return style, f"{word}: {verdict.summary}; see :answer" if brief else f"{word}: {verdict.reason}"
    shown = [name for text in equations if (name := text.partition(" = ")[0]) in answer]
    growing = [name for name in shown if name in verdict.infinite]
    if growing and growing != shown:
        return style, f"{word} in {some(growing)}"
    return style, word


def verdict_lines(answer: Answer, width: int) -> list[Line]:
    """The whole verdict, and the lemma that it rests on, for ``:answer`` and ``:proof``."""
    verdict = answer.verdict
    style, word = verdict_word(answer)
    if verdict.calm and verdict.name != "coinductive":
        lines = comment(
            f"{word}: every loop of its proof is on a predicate declared so", width, style, MARGIN
        )
        lines += comment(f"as a computation it is {verdict.name}: {verdict.summary}", width, margin=MARGIN)
    else:
        lines = comment(f"{word}: {verdict.reason}", width, style or "comment", MARGIN)
    if lemma := answer.lemma:
        if verdict.calm or lemma.words not in verdict.reason:
            lines += comment(f"lemma: {lemma.words}", width, margin=MARGIN)
        rows = (part for row in lemma.clause.splitlines() for part in folded(row, width - len(MARGIN) - 4))
        lines += [[("comment", f"{MARGIN}%   "), ("code", row)] for row in rows]
    return lines


def limit_remark(limit: LimitReached, preferences: Preferences) -> str:
    """What is known so far, if anything is, and why no more is."""
    if not (known := limit.observation):
        return str(limit)
    length = min(preferences.print_length or _SO_FAR_LENGTH, _SO_FAR_LENGTH)
    so_far = ", ".join(conjuncts(known, preferences.print_depth, length))
    parts = [so_far and f"so far {so_far}", "" if known.note in str(limit) else known.note, str(limit)]
    return "; ".join(filter(None, parts))


def undefined_lines(limit: LimitReached, preferences: Preferences, width: int) -> list[Line]:
    """The undefined answers, and the clauses by which they hold one another up."""
    shown, more = first(limit.undefined, preferences.print_lines)
    texts = [", ".join(conjuncts(each, preferences.print_depth, preferences.print_length)) for each in shown]
    lines = [line for text in filter(None, texts) for line in comment(f"for {text}", width, margin=MARGIN)]
    if more:
        lines += cut_notice(f"{len(limit.undefined):,} undefined answers", preferences, width)
    clauses, more = first(limit.residual, _RESIDUAL_ROWS)
    for row in (part for text in clauses + ["..."] * more for part in folded(text, width - len(MARGIN) - 4)):
        lines.append([("comment", f"{MARGIN}%   "), ("code", row)])
    return lines + comment("; ".join(limit.advice), width, margin=MARGIN)


def round_lines(unfolding: Unfolding, preferences: Preferences, width: int) -> list[Line]:
    """The substitution of each round, with the ``=`` signs in one column."""
    every = (
        (number, place, name, term)
        for number, substitution in enumerate(unfolding.rounds, 1)
        for place, (name, term) in enumerate(substitution.items())
    )
    rows, more = first(every, preferences.print_lines)
    if not rows:
        return []
    digits, longest = len(str(rows[-1][0])), max(len(name) for _, _, name, _ in rows)
    length = max(20, width - digits - longest - 16) if preferences.print_length else _LONGEST_ROUND
    lines: list[Line] = []
    for number, place, name, term in rows:
        text = term.text(max_depth=preferences.print_depth, max_length=length, priority=699)
        label = " " * (digits + 2) if place else f"{number:{digits}}: "
        lines.append([("comment", MARGIN + label), ("code", f"{name:{longest}} = {text}")])
    return lines + cut_notice(f"{len(unfolding.rounds):,} rounds", preferences, width) if more else lines


def cut_notice(what: str, preferences: Preferences, width: int, other_way: str = "") -> list[Line]:
    text = f"cut after {preferences.print_lines:,} rows of {what}; {other_way}:set print_lines 0 shows all"
    return comment(text, width, "warning", MARGIN)
