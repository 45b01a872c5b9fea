"""Streams: the console, files, and text in memory.

A stream is named by an atom such as ``'<stream>(3)'`` or by an alias. A file is read whole when it is
opened, and written without a buffer, so that nothing is lost if a program never closes it.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ...engine.machine import Machine
from ...errors import domain_error, existence_error, instantiation_error, permission_error
from ...terms.core import Term, Var, deref
from ..arguments import text_length


def column_after(text: str, column: int) -> int:
    """Where the cursor stands, counting from 0, once the text is written from that column."""
    start = max(text.rfind("\n"), text.rfind("\r")) + 1
    if start:
        text, column = text[start:], 0
    if "\t" in text:
        return len((" " * (column % 8) + text).expandtabs()) + column - column % 8
    return column + len(text)


class Stream:
    def __init__(self, mode: str) -> None:
        self.name = ""
        self.mode = mode
        self.file: str | None = None
        self.binary = False
        self.close: Callable[[], object] = lambda: None


class Output(Stream):
    def __init__(self, send: Callable[[str], object], mode: str = "append") -> None:
        super().__init__(mode)
        self.send = send
        self.column = 0

    def write(self, text: str) -> None:
        self.send(text)
        self.column = column_after(text, self.column)


class Capture(Output):
    """Output that is kept as text."""

    def __init__(self) -> None:
        super().__init__(self._keep)
        self._pieces: list[str] = []
        self._size = 0

    def _keep(self, text: str) -> None:
        self._size = text_length(self._size + len(text))
        self._pieces.append(text)

    @property
    def text(self) -> str:
        return "".join(self._pieces)


class Input(Stream):
    """Text and a position in it. ``more`` gives the next line of a source that is not all there yet."""

    def __init__(self, text: str = "", more: Callable[[], str] = str) -> None:
        super().__init__("read")
        self.text = text
        self.position = 0
        self.more = more

    def fill(self) -> bool:
        """Add a line to the text. False at the end of the source."""
        line = self.more()
        if line:
            self.text, self.position = self.text[self.position :] + line, 0
        return bool(line)

    def peek(self) -> str:
        if self.position == len(self.text):
            self.fill()
        return self.text[self.position : self.position + 1]

    def take(self, count: int = 1) -> str:
        """That many characters, or fewer at the end."""
        while len(self.text) - self.position < count and self.fill():
            pass
        taken = self.text[self.position : self.position + count]
        self.position += len(taken)
        return taken

    def line(self) -> str:
        """The rest of the line with its newline, or "" at the end."""
        while (end := self.text.find("\n", self.position)) < 0 and self.fill():
            pass
        return self.take((len(self.text) if end < 0 else end + 1) - self.position)


S = TypeVar("S", bound=Stream)


class Streams:
    """The open streams of one program, by name and by alias."""

    def __init__(self) -> None:
        self.named: dict[str, Stream] = {}
        self._opened = 0
        self._user: Callable[[], Machine | None] = lambda: None
        self.input = self.user_input = self.add(Input(), "user_input")
        self.output = self.user_output = self.add(Output(len), "user_output")
        self.user_error = self.add(Output(len), "user_error")

    def serve(self, m: Machine) -> None:
        """Connect the standard streams to a query's console. Its output starts on a fresh line."""
        if self._user() is not m:
            self._user = weakref.ref(m)
            self.user_input.more = m.console.read_line
            self.user_output.send, self.user_error.send = m.console.write, m.console.write_error
            self.user_output.column = self.user_error.column = 0

    def add(self, stream: S, alias: str | None = None) -> S:
        stream.name = f"<stream>({self._opened})"
        self._opened += 1
        self.named[stream.name] = self.named[alias or stream.name] = stream
        return stream

    def close(self, stream: Stream) -> None:
        if stream in (self.user_input, self.user_output, self.user_error):
            return
        self.named = {name: other for name, other in self.named.items() if other is not stream}
        if self.input is stream:
            self.input = self.user_input
        if self.output is stream:
            self.output = self.user_output
        stream.close()

    def find(self, term: Term) -> Stream:
        name = deref(term)
        if type(name) is not str:
            raise instantiation_error() if type(name) is Var else domain_error("stream_or_alias", name)
        if name in ("current_input", "current_output"):
            return self.input if name == "current_input" else self.output
        if name not in self.named:
            raise existence_error("stream", name)
        return self.named[name]

    def source(self, term: Term) -> Input:
        stream = self.user_input if type(term) is str and term == "user" else self.find(term)
        if not isinstance(stream, Input):
            raise permission_error("input", "stream", term)
        return stream

    def sink(self, term: Term) -> Output:
        stream = self.user_output if type(term) is str and term == "user" else self.find(term)
        if not isinstance(stream, Output):
            raise permission_error("output", "stream", term)
        return stream

    @contextmanager
    def capturing(self) -> Iterator[Capture]:
        """Keep the current output of the block as text."""
        capture, before = self.add(Capture()), self.output
        self.output = capture
        try:
            yield capture
        finally:
            self.close(capture)
            self.output = before if before.name in self.named else self.user_output


def streams(m: Machine) -> Streams:
    table: Streams | None = m.program.state.get("streams")
    if table is None:
        table = m.program.state["streams"] = Streams()
    table.serve(m)
    return table
