"""Changes the program at the user's word, and says what each change did to it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..errors import UsageError
from ..loading import LoadResult
from ..loading.declarations import NAMES
from ..loading.files import shown
from ..syntax.tokens import scan
from ..terms.core import Key
from .input.entries import split_entries, with_full_stop
from .input.keyboard import CLAUSE_PROMPT
from .views.reports import added_lines, change_lines, load_summary

if TYPE_CHECKING:
    from ..analysis.report_data import Report
    from .toplevel import Shell

_EOF = re.compile(r"end_of_file\s*\.")
_RUNS_A_GOAL = re.compile(rf"(?::-|\?-)\s*+(?!(?:{'|'.join(NAMES)})\b)|end_of_file")
_ONE_BY_ONE = 25


def _can_wait(text: str) -> bool:
    """Whether adding it later, with others, does the same: it runs no goal, and leaves no quotation open."""
    runs = any(_RUNS_A_GOAL.match(entry.text) or entry.asked for entry in split_entries(text))
    return not runs and all(token.lastgroup != "UNCLOSED" for token in scan(text, skimming=True))


def _in_place(held: list[tuple[str, int]]) -> str:
    """Texts as one, each on its own line as counted from the first."""
    pieces: list[str] = []
    at = held[0][1]
    for text, line in held:
        pieces += ["\n" * max(line - at, bool(pieces)), text.rstrip()]
        at += pieces[-2].count("\n") + pieces[-1].count("\n")
    return "".join(pieces)


class Changes:
    def __init__(self, shell: Shell) -> None:
        self._shell, self._session, self._display = shell, shell.session, shell.display
        self._piped = 0  # how many times piped clauses were added
        self._held: list[tuple[str, int]] = []  # those still to add, each with its line
        self._last_reported: Report | None = None  # if clauses have been added since, and not checked

    def load(self, paths: Sequence[str]) -> None:
        """Load files. One that cannot be read does not keep the others from loading."""
        loads = []
        for path in paths:
            try:
                if path == "user":
                    self._take_clauses()
                else:
                    loads.append(self._consult(path))
                    self._shell.queries.drop_search()
            except UsageError as error:
                self._display.error(error)
        self.summarise(loads)

    def _consult(self, path: str) -> LoadResult:
        before = self._session.files
        result = self._session.consult(path, strict=False)
        for gone in [shown(file) for file in before if file not in self._session.files]:
            self._display.say(f"{shown(result.source)} takes the place of {gone}, which is now unloaded")
        return result

    def summarise(self, loads: Sequence[LoadResult]) -> None:
        display = self._display
        if loads and not display.quiet:
            report = self._session.report(full=False)
            display.show(line for load in loads for line in load_summary(load, report, display.width))
            for warning in report.warnings:
                display.warning(warning)
        elif loads:
            for warning in self._session.warnings():
                display.warning(warning)

    def add(self, text: str, line: int | None) -> None:
        """Each addition checks the whole program, so a long run of piped clauses is held for ``flush``."""
        self._piped += line is not None
        if line and self._piped > _ONE_BY_ONE and _can_wait(text):
            self._held.append((with_full_stop(text), line))
        else:
            self.flush()
            self.add_now(with_full_stop(text), line)

    @property
    def is_holding(self) -> bool:
        return bool(self._held) or self._last_reported is not None

    def flush(self, *, check: bool = True) -> None:
        """Add the held clauses. Without ``check``, what they change is said by a later flush."""
        if not check and self._held and not self._display.quiet:
            self._last_reported = self._last_reported or self._session.report(full=False)
            self._display.show(added_lines(self._add_held(self._held), self._display.width))
        elif self._held or (check and self.is_holding):
            with self.watched() as added:
                added += self._add_held(self._held)

    def add_now(self, text: str, line: int | None) -> bool:
        """Whether all of it went in."""
        with self.watched() as added:
            result = self._add(text, line)
            added += result.predicates
        return all(diagnostic.level != "error" for diagnostic in result.diagnostics)

    @contextmanager
    def watched(self) -> Iterator[list[Key]]:
        """Say what a block changes in the standing of predicates. It lists those that it adds to."""
        display = self._display
        added: list[Key] = []
        if display.quiet:
            yield added
            return
        before, self._last_reported = self._last_reported or self._session.report(full=False), None
        yield added
        after = self._session.report(full=False)
        display.show(change_lines(before, after, list(dict.fromkeys(added)), display.width))
        for warning in after.warnings:
            if warning not in before.warnings:
                display.warning(warning)

    def _take_clauses(self) -> None:
        """``[user]``: clauses until Ctrl-D, ``end_of_file.`` or a command."""
        keyboard = self._shell.keyboard
        if keyboard.interactive:
            self._display.say("type clauses, then Ctrl-D")
        held: list[tuple[str, int]] = []
        with self.watched() as added:
            for text in iter(self._read_clauses, None):
                ends = (e for e in split_entries(text) if e.command is not None or _EOF.fullmatch(e.text))
                end = next(ends, None)
                clauses, line = text[: end and end.start], keyboard.first_line(text)
                if line and _can_wait(clauses):
                    held.append((clauses, line))
                else:
                    added += self._add_held(held)
                    added += self._add(clauses, line).predicates
                if end:
                    keyboard.unread = text[end.start + len(end.text) * (end.command is None) :]
                    break
            added += self._add_held(held)

    def _add_held(self, held: list[tuple[str, int]]) -> list[Key]:
        """Empty the list into the program, and name the predicates."""
        if not held:
            return []
        text, line = _in_place(held), held[0][1]
        held.clear()
        return self._add(text, line).predicates

    def _add(self, text: str, line: int | None) -> LoadResult:
        result = self._session.add(text, strict=False, line=line)
        self._shell.recovery.update()
        return result

    def _read_clauses(self) -> str | None:
        with self._shell.clock.paused():
            return self._shell.keyboard.read(CLAUSE_PROMPT)
