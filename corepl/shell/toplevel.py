"""The read, run and show loop. An error or Ctrl-C ends what is running, and never the shell."""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from ..errors import Halt, LimitReached, ParseError
from ..loading import LoadResult
from ..program.clause import TYPED
from ..session import Session
from ..version import __version__
from .changes import Changes
from .commands import run_command
from .commands.examples import suggested_queries
from .commands.habits import follow_habit
from .input.entries import Entry, split_entries
from .input.intents import facts_asked, intent_of, is_program
from .input.keyboard import QUERY_PROMPT, Keyboard
from .output.clock import Clock
from .output.display import Display
from .output.failures import describe
from .output.screen import is_capable
from .output.text import Line, line_width
from .queries import Queries
from .recovery import Recovery


class Shell:
    """``count`` is how many answers a query shows before it waits, or stops if nobody can be asked."""

    def __init__(self, session: Session, display: Display, clock: Clock, count: int = 1) -> None:
        self.session, self.display, self.clock = session, display, clock
        self.keyboard = Keyboard(display, interactive=sys.stdin.isatty())
        self.changes = Changes(self)
        self.queries = Queries(self, count)
        self.recovery = Recovery(self)
        self.sample_copies: dict[str, str] = {}  # the copy that :edit has made of each sample

    def run(self, loads: Sequence[LoadResult], simple: bool) -> None:
        """Report what is loaded, then read and run until the input ends. ``simple`` means no line editing."""
        with self._guarded():
            self.changes.summarise(loads)
        with ExitStack() as stack:
            if self.keyboard.interactive:
                stack.enter_context(_hangup_as_exit())
                stack.callback(self.recovery.keep, leaving=True)
            if self.keyboard.interactive and is_capable(sys.stdout) and not simple:
                from .input.terminal.prompt import TerminalKeyboard

                self.keyboard = stack.enter_context(TerminalKeyboard(self).attached())
            if self.keyboard.interactive and not self.display.quiet:
                self._greet()
                self.recovery.announce()
            while True:
                try:
                    if self.changes.is_holding and not self.keyboard.has_more():
                        self._flush()
                    text = self.keyboard.read(QUERY_PROMPT)
                    if text is None:
                        self._flush()
                        with self._guarded():
                            self.queries.drop_search()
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
        line = self.keyboard.first_line(text)
        clauses: list[Entry] = []
        has_failed = False
        for entry in entries:
            intent = intent_of(entry, self.session, in_program)
            if intent.purpose == "clause":
                clauses.append(entry)
                continue
            self._add_entries(clauses, text, line)
            if entry.command != "add":
                self._flush(check=intent.purpose != "query" or bool(intent.habits))
            with self._guarded(), _placed(line and line + entry.line):
                if entry.command is not None:
                    run_command(self, entry.command, entry.argument)
                elif intent.purpose == "load":
                    self.changes.load(intent.files)
                else:
                    if len(entries) > 1 and self.keyboard.interactive:
                        self.display.show([[("comment", QUERY_PROMPT), ("code", entry.text)]])
                    for habit in intent.habits:
                        follow_habit(self, habit)
                    if goal := intent.rest if intent.habits else entry.text:
                        self.recovery.notice(goal)
                        with self.clock.asking(self.session.settings):
                            self.queries.ask(goal, wait=entry is entries[-1])
            self.recovery.after_entry()
            has_failed |= intent.purpose == "query" and not self.queries.has_answer
        self._add_entries(clauses, text, line)
        if has_failed and len(entries) > 1 and facts_asked(entries, self.session):
            self.display.say(
                "these were asked as queries; to add facts, put :add before each, or [user]. first"
            )

    def _flush(self, *, check: bool = True) -> None:
        if self.changes.is_holding:
            with self._guarded():
                self.changes.flush(check=check)

    def _add_entries(self, clauses: list[Entry], text: str, line: int | None) -> None:
        """Add clauses, as far apart as they stood in the text, and empty the list."""
        if not clauses:
            return
        pieces: list[str] = []
        end = clauses[0].start
        for entry in clauses:
            pieces += ["\n" * text.count("\n", end, entry.start) or " " * bool(pieces), entry.text]
            end = entry.start + len(entry.text)
        with self._guarded():
            self.changes.add("".join(pieces), line and line + clauses[0].line)
        clauses.clear()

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
            if search := self.queries.running:
                search.cut(limit)
            else:
                self.display.cut_short(str(limit))
        except Exception as error:
            self.display.error(describe(error))
        finally:
            self.queries.running = None
            self.display.finish_line()

    def _greet(self) -> None:
        files = self.session.files
        tries = suggested_queries(files[-1]) if files else [":examples streams"]
        advice: Line = [("comment", "Type a query and a full stop, or  ")]
        if tries:
            advice = [("comment", "Try  "), ("strong", tries[0]), ("comment", "  or  ")]
        version: Line = [("comment", f"% corepl {__version__}. ")]
        versions: list[Line] = [version + advice, [("comment", "% "), *advice], [("comment", "% Try  ")]]
        fits = (line for line in versions if line_width(line) + len(":help") <= self.display.width)
        self.display.show([[*next(fits, versions[-1]), ("strong", ":help")]])


@contextmanager
def _hangup_as_exit() -> Iterator[None]:
    """Leave in good order when the window is closed or the process is told to end."""
    numbers = [getattr(signal, name) for name in ("SIGHUP", "SIGTERM") if hasattr(signal, name)]

    def leave(number: int, _: object) -> None:
        for each in numbers:
            signal.signal(each, signal.SIG_IGN)
        sys.exit(128 + number)

    before = {number: signal.signal(number, leave) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def _placed(line: int | None) -> Iterator[None]:
    """A syntax error in an entry of piped input gets its line in that input."""
    try:
        yield
    except ParseError as error:
        if line:
            error.place = error.place._replace(file=TYPED, line=line + error.place.line - 1)
        raise
