"""The read, run and show loop. An error or Ctrl-C ends what is running, and never the shell."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from ..api.answers import Answer
from ..api.explanations import TraceStep
from ..errors import Halt, LimitReached, UsageError
from ..loading import LoadResult
from ..session import Session
from ..terms.core import Key
from ..version import __version__
from .clock import Clock
from .commands import run_command
from .display import Display
from .entries import Entry, split_entries, with_full_stop
from .failures import describe
from .files import suggested_queries
from .intents import intent_of, is_program
from .keyboard import CLAUSE_PROMPT, QUERY_PROMPT, Keyboard, LineKeyboard
from .preferences import DEFAULT_ROUNDS
from .screen import is_capable
from .search import Search
from .text import Line
from .views.answers import cut_notice
from .views.proofs import trace_lines
from .views.reports import change_lines, load_summary

_EOF = re.compile(r"end_of_file\s*\.")


class Shell:
    """``count`` is how many answers a query shows before it waits, or stops if nobody can be asked."""

    def __init__(self, session: Session, display: Display, clock: Clock, count: int = 1) -> None:
        self.session, self.display, self.clock = session, display, clock
        self.keyboard = Keyboard(display)
        self.tracing = False
        self.search: Search | None = None
        self.last: Answer | None = None
        self.last_query: tuple[str, Answer | None] | None = None
        """Its text, and the answer that ``$X`` in it referred to."""
        self._count = count
        self._traced = 0
        self._unread = ""  # what followed the end of [user]
        self._searching = False  # whether a limit would leave a query's result unknown

    # Starting and running

    def run(self, loads: Sequence[LoadResult], simple: bool) -> None:
        """Report what is loaded, then read and run until the input ends. ``simple`` means no line editing."""
        with self._guarded():
            self._summarise(loads)
        with ExitStack() as stack:
            if sys.stdin.isatty() and is_capable(sys.stdout) and not simple:
                from .terminal.prompt import TerminalKeyboard

                self.keyboard = stack.enter_context(TerminalKeyboard(self).attached())
            elif sys.stdin.isatty():
                self.keyboard = LineKeyboard(self.display)
            if self.keyboard.interactive and not self.display.quiet:
                self._greet()
            while True:
                try:
                    text = self._unread or self.keyboard.read(QUERY_PROMPT)
                    self._unread = ""
                    if text is None:
                        return
                    with self._reported():
                        self.enter(text)
                except KeyboardInterrupt:
                    if not self.keyboard.interactive:
                        raise
                    self.display.say("interrupted")

    def enter(self, text: str) -> None:
        """Run all that was entered at once. Clauses that stand together are added together."""
        entries = split_entries(text)
        in_program = is_program(entries, self.session)
        clauses: list[Entry] = []
        for entry in entries:
            intent = intent_of(entry, self.session, in_program)
            if intent.purpose == "clause":
                clauses.append(entry)
                continue
            self._add_entries(clauses, text)
            with self._guarded():
                if entry.command is not None:
                    run_command(self, entry.command, entry.argument)
                elif intent.purpose == "load":
                    self.load(intent.files)
                else:
                    if len(entries) > 1 and self.keyboard.interactive:
                        self.display.show([[("comment", QUERY_PROMPT), ("code", entry.text)]])
                    self.ask(entry.text, wait=entry is entries[-1])
        self._add_entries(clauses, text)

    def _add_entries(self, clauses: list[Entry], text: str) -> None:
        """Add clauses, on the lines where they stood in the text, and empty the list."""
        pieces, end = [], 0
        for entry in clauses:
            pieces += ["\n" * text.count("\n", end, entry.start) or " " * bool(end), entry.text]
            end = entry.start + len(entry.text)
        clauses.clear()
        if pieces:
            with self._guarded():
                self.add("".join(pieces))

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        with self._reported(), self.clock.running(self.session.settings):
            yield

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except Halt:
            raise
        except LimitReached as limit:
            if self._searching and self.search:
                self.display.limit(str(limit), self.search.found)
            else:
                self.display.cut_short(str(limit))
        except Exception as error:
            self.display.error(describe(error))
        finally:
            self._searching = False
            self.display.finish_line()

    def _greet(self) -> None:
        suggestions = suggested_queries(self.session.files[-1]) if self.session.files else []
        line: Line = [("comment", f"% corepl {__version__}. ")]
        if suggestions or not self.session.files:
            line += [("comment", "Try  "), ("strong", (suggestions or [":examples streams"])[0])]
            line += [("comment", "  or  "), ("strong", ":help")]
        else:
            line += [("comment", "Type a query and a full stop, or  "), ("strong", ":help")]
        self.display.show([line])

    # The program

    def load(self, paths: Sequence[str]) -> None:
        """Load files. One that cannot be read does not keep the others from loading."""
        loads = []
        for path in paths:
            try:
                if path == "user":
                    self._take_clauses()
                else:
                    loads.append(self.session.consult(path, strict=False))
                    self.drop_search()
            except UsageError as error:
                self.display.error(error)
        self._summarise(loads)

    def _summarise(self, loads: Sequence[LoadResult]) -> None:
        if loads and not self.display.quiet:
            report = self.session.report(full=False)
            self.display.show(
                line for load in loads for line in load_summary(load, report, self.display.width)
            )
            for warning in report.warnings:
                self.display.warning(warning)

    def add(self, text: str) -> None:
        with self.changing() as added:
            added += self.session.add(with_full_stop(text), strict=False).predicates

    @contextmanager
    def changing(self) -> Iterator[list[Key]]:
        """Say what a block changes in the standing of predicates. It lists those that it adds to."""
        added: list[Key] = []
        if self.display.quiet:
            yield added
            return
        before = self.session.report(full=False)
        yield added
        after = self.session.report(full=False)
        self.display.show(change_lines(before, after, list(dict.fromkeys(added)), self.display.width))
        for warning in after.warnings:
            if warning not in before.warnings:
                self.display.warning(warning)

    def _take_clauses(self) -> None:
        """``[user]``: clauses until Ctrl-D, ``end_of_file.`` or a command."""
        if self.keyboard.interactive:
            self.display.say("type clauses, then Ctrl-D")
        with self.changing() as added:
            for text in iter(self._read_clauses, None):
                ends = (e for e in split_entries(text) if e.command is not None or _EOF.fullmatch(e.text))
                end = next(ends, None)
                added += self.session.add(text[: end and end.start], strict=False).predicates
                if end:
                    self._unread = text[end.start + len(end.text) * (end.command is None) :]
                    break

    def _read_clauses(self) -> str | None:
        with self.clock.paused():
            return self.keyboard.read(CLAUSE_PROMPT)

    def drop_search(self) -> None:
        """The rest of a search would mix two programs."""
        self.search = None

    # Queries

    def ask(self, goal: str, wait: bool = True) -> None:
        answers = self.session.query(goal, last=self.last, trace=self._trace if self.tracing else None)
        self.last_query = (goal, self.last)
        self.search = search = Search(answers, self.display)
        self.more(self._count)
        rounds = 0
        while wait and search.is_open:
            with self.clock.paused():
                action = self.keyboard.key(self.display.shortened is not None)
            if action == "stop":
                break
            if action in ("next", "five"):
                rounds = 0
                self.more(5 if action == "five" else 1)
            else:
                rounds += DEFAULT_ROUNDS * (action == "unfold")
                self._inspect(action, rounds)
        search.stop()

    def more(self, count: int) -> None:
        """Show further answers to the last query."""
        search = self.search
        assert search is not None
        self._traced = 0
        search.answers.trace = self._trace if self.tracing else None
        self._searching = True
        try:
            search.show(count)
            self._searching = False
        finally:
            self.last = search.last or self.last

    def last_answer(self) -> Answer:
        if self.last is None:
            raise UsageError("there is no answer yet; ask a query first")
        return self.last

    def _inspect(self, action: str, rounds: int) -> None:
        """Look closer at the waiting answer, which goes on waiting even if that is refused."""
        try:
            if action == "unfold":
                self.display.unfolding(self.last_answer().unfold(rounds))
            else:
                self.display.whole(self.display.shortened or self.last_answer())
        except LimitReached as limit:
            self.display.cut_short(str(limit))

    def _trace(self, step: TraceStep) -> None:
        preferences, width = self.display.preferences, self.display.width
        if self.search and 0 < preferences.print_lines == self._traced:
            self.search.answers.trace = None
            self.display.show(cut_notice("the trace, while the search goes on", preferences, width))
        else:
            self._traced += 1
            self.display.show(trace_lines(step, width))
