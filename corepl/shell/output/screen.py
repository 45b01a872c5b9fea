"""The output streams: colours, width, encodings, lines of progress, and a reader that has gone."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, ExitStack, nullcontext, suppress
from typing import TextIO

from ...console import Console
from ..input.terminal.echo import echo
from .highlight import COLOURS, classify
from .progress import Prefixes, has_keyboard
from .text import Line, columns, line_width

_SGR = {"red": "31", "green": "32", "magenta": "35", "cyan": "36"}
_STYLES = {
    **{name: _SGR[colour] for name, colour in COLOURS.items()},
    "neck": "1",
    "strong": "1",
    "comment": "2",
    "good": "32",
    "warning": "1;35",
    "bad": "1;31",
}
_ASCII = {"├": "|", "│": "|", "└": "`", "─": "-", "◇": "<>", "…": "...", "→": "->"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_ERASE_BELOW, _DOWN, _SAVE_CURSOR, _RESTORE_CURSOR = "\x1b[J", "\x1bD", "\x1b7", "\x1b8"
_NO_WRAP, _WRAP = "\x1b[?7l", "\x1b[?7h"
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_LONGEST_COLOURED = 100_000
_ROWS_BESIDE_PAGE = 2  # the entry above it, and the keys below


class OutputFailed(BaseException):
    """Output cannot be written. It is no ``Exception``, so that nothing but ``main`` catches it."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(cause)
        self.cause = cause


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """What an encoding lacks: our own symbols in ASCII, and other characters as Prolog escapes."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_ASCII.get(c) or f"\\x{ord(c):X}\\" for c in lacking), error.end


def prepare_streams() -> None:
    """Let no character be an error, whatever the locale, and no stream be missing or lose text."""
    codecs.register_error("corepl", _spell_out)
    for name, errors in (("stdin", "replace"), ("stdout", "corepl"), ("stderr", "corepl")):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper) and stream.errors != errors:
            stream.reconfigure(errors=errors)
        if isinstance(stream, io.TextIOWrapper) and isinstance(stream.buffer, io.FileIO) and name != "stdin":
            # Under python -u, a write that the clock's signal interrupts would lose the rest of its text.
            whole = open(stream.fileno(), "w", 1, stream.encoding, errors, closefd=False)  # noqa: SIM115
            setattr(sys, name, whole)


def is_capable(stream: TextIO) -> bool:
    """Whether a stream is a terminal that understands escape sequences."""
    return stream.isatty() and os.environ.get("TERM", "") not in ("dumb", "unknown")


def wants_colour(stream: TextIO) -> bool:
    return is_capable(stream) and not os.environ.get("NO_COLOR")


class Screen(Console):
    """Keeps our lines apart from what the program writes, and from the lines of progress."""

    def __init__(self) -> None:
        self.is_terminal = sys.stdout.isatty()
        self._writes_at_once = self.is_terminal or getattr(sys.stdout, "line_buffering", False)
        # Python writes UTF-8 in the C locale, which a terminal that asked for that locale may not show.
        locale = os.environ.get("LC_ALL") or os.environ.get("LANG")
        self._symbols = str.maketrans(_ASCII) if self.is_terminal and locale in ("C", "POSIX") else None
        self.writing = False
        """While this is set, a signal handler must leave the streams alone."""
        self.reading: Callable[[], AbstractContextManager[object]] = nullcontext
        """What surrounds the reading of a line."""
        self.turn_page: Callable[[], str] | None = None
        """Waits after a screenful, and says how to go on: ``next``, ``quit``, or else all at once."""
        self.mid_line = False
        self.lines_read = 0
        self.is_reading = False
        self.prefixes: Prefixes | None = None
        """What the search that is running has so far."""
        self._progress: ExitStack | None = None  # while some is shown: what takes it away
        self._column = 0  # of the cursor, as if no line wrapped

    @property
    def width(self) -> int:
        """The columns to fill. A pipe always has 80, so that its output is the same everywhere."""
        return max(20, self._size.columns or 80)

    @property
    def height(self) -> int:
        return max(5, self._size.lines or 24)

    @property
    def _size(self) -> os.terminal_size:
        """Zeros where it is not known."""
        with suppress(OSError):
            if self.is_terminal:
                return os.get_terminal_size(sys.stdout.fileno())
        return os.terminal_size((0, 0))

    def write(self, text: str) -> None:
        if text:
            self.send(sys.stdout, text, flush=self._writes_at_once)
            self.mid_line = not text.endswith("\n")

    def write_error(self, text: str) -> None:
        self.flush()
        self.send(sys.stderr, text)

    def flush(self) -> None:
        self.send(sys.stdout, "")

    def read_line(self) -> str:
        try:
            self.is_reading = True
            self.flush()
            with self.reading():
                line = sys.stdin.readline()
        finally:
            self.is_reading = False
        self.lines_read += bool(line)
        if sys.stdin.isatty() and line.endswith("\n"):
            self.mid_line, self._column = False, 0
        return line

    def finish_line(self) -> None:
        if self.mid_line:
            self.write("\n")
        self._column = 0

    def show(self, lines: Iterable[Line]) -> None:
        if self.turn_page is None:
            self._print(lines)
            return
        width, height = self.width, self.height
        page: list[Line] = []
        rows, is_paging = 0, True
        for line in lines:
            needed = 1 + max(0, line_width(line) - 1) // width
            if is_paging and page and rows + needed > height - _ROWS_BESIDE_PAGE:
                self._print(page)
                action = self.turn_page()
                if action == "quit":
                    return
                page, rows, is_paging = [], 0, action == "next"
            page.append(line)
            rows += needed
        self._print(page)

    def _print(self, lines: Iterable[Line]) -> None:
        if text := render(lines, wants_colour(sys.stdout)):
            self.finish_line()
            self.send(sys.stdout, text.translate(self._symbols) if self._symbols else text)

    def warn(self, lines: Iterable[Line]) -> None:
        """Show lines on standard error."""
        if self.is_terminal:
            self.finish_line()
        self.write_error(render(lines, wants_colour(sys.stderr)))

    def show_progress(self, lines: list[Line]) -> None:
        """Put lines under the output, until anything else is written. The cursor stays where it is."""
        if self._column and not self._column % self.width:  # the cursor is past the margin, and cannot return
            return
        rows = render(lines, wants_colour(sys.stderr)).split("\n")[:-1]
        rows[:0] = [""] * bool(self._column)
        room = f"{_DOWN * (len(rows) - 1)}\x1b[{len(rows) - 1}A" * (len(rows) > 1)  # it scrolls now or never
        if self._progress is None:
            self._progress = ExitStack()
            if has_keyboard():
                self._progress.enter_context(echo(False))
            self._progress.callback(print, end=_ERASE_BELOW, file=sys.stderr, flush=True)
        text = "\n".join(rows)
        with suppress(OSError):  # the next output will tell
            drawn = f"{_ERASE_BELOW}{room}{_SAVE_CURSOR}{_NO_WRAP}{text}{_WRAP}{_RESTORE_CURSOR}"
            print(end=drawn, file=sys.stderr, flush=True)

    def send(self, stream: TextIO, text: str, flush: bool = True) -> None:
        try:
            self.writing = True
            if self._progress:
                self._progress.close()
                self._progress = None
            stream.write(text)
            if flush:
                stream.flush()
            if self.is_terminal:
                self._column = _column_after(text, self._column)
        except OSError as error:
            raise OutputFailed(error) from None
        finally:
            self.writing = False


def _column_after(text: str, column: int) -> int:
    start = max(text.rfind("\n"), text.rfind("\r")) + 1
    column, (first, *tabbed) = 0 if start else column, _COLOUR.sub("", text[start:]).split("\t")
    column += columns(first)
    for piece in tabbed:
        column += 8 - column % 8 + columns(piece)
    return column


def render(lines: Iterable[Line], colour: bool) -> str:
    """Lines as text. A control character in them is spelled out, so that it cannot drive the terminal."""
    out = []
    for line in lines:
        for style, text in line:
            text = _CONTROL.sub(lambda found: f"\\x{ord(found[0]):X}\\", text)
            if not colour:
                out.append(text)
                continue
            highlight = style == "code" and len(text) < _LONGEST_COLOURED
            for name, piece in classify(text) if highlight else [(style, text)]:
                out.append(f"\x1b[{_STYLES[name]}m{piece}\x1b[0m" if name in _STYLES else piece)
        out.append("\n")
    return "".join(out)
