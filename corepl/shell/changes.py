"""Changes the program at the user's word, and says what each change did to it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..errors import UsageError
from ..loading import LoadResult
from ..terms.core import Key
from .input.entries import split_entries, with_full_stop
from .input.keyboard import CLAUSE_PROMPT
from .views.reports import change_lines, load_summary

if TYPE_CHECKING:
    from .toplevel import Shell

_EOF = re.compile(r"end_of_file\s*\.")


class Changes:
    def __init__(self, shell: Shell) -> None:
        self._shell, self._session, self._display = shell, shell.session, shell.display

    def load(self, paths: Sequence[str]) -> None:
        """Load files. One that cannot be read does not keep the others from loading."""
        loads = []
        for path in paths:
            try:
                if path == "user":
                    self._take_clauses()
                else:
                    loads.append(self._session.consult(path, strict=False))
                    self._shell.queries.drop_search()
            except UsageError as error:
                self._display.error(error)
        self.summarise(loads)

    def summarise(self, loads: Sequence[LoadResult]) -> None:
        display = self._display
        if loads and not display.quiet:
            report = self._session.report(full=False)
            display.show(line for load in loads for line in load_summary(load, report, display.width))
            for warning in report.warnings:
                display.warning(warning)

    def add(self, text: str, line: int | None) -> None:
        with self.watched() as added:
            added += self._session.add(with_full_stop(text), strict=False, line=line).predicates

    @contextmanager
    def watched(self) -> Iterator[list[Key]]:
        """Say what a block changes in the standing of predicates. It lists those that it adds to."""
        display = self._display
        added: list[Key] = []
        if display.quiet:
            yield added
            return
        before = self._session.report(full=False)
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
        with self.watched() as added:
            for text in iter(self._read_clauses, None):
                ends = (e for e in split_entries(text) if e.command is not None or _EOF.fullmatch(e.text))
                end = next(ends, None)
                clauses, line = text[: end and end.start], keyboard.first_line(text)
                added += self._session.add(clauses, strict=False, line=line).predicates
                if end:
                    keyboard.unread = text[end.start + len(end.text) * (end.command is None) :]
                    break

    def _read_clauses(self) -> str | None:
        with self._shell.clock.paused():
            return self._shell.keyboard.read(CLAUSE_PROMPT)
