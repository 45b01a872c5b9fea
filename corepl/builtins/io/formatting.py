"""``format/1,2,3``: its directives, and the column stops that pad the text between them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any

from ...engine.machine import Machine
from ...errors import PrologError, existence_error, iso_error
from ...program.registry import builtin
from ...terms.core import NIL, Term, split_list
from ..arguments import is_atom, proper_list, text_length
from ..arithmetic.evaluation import apply, evaluate
from ..text.forms import any_text, atomic_text, from_code, name_text
from .streams import Capture, Output, column_after, streams
from .writing import canonical, deliver, is_text_sink, plain, printed, quoted, with_options

_PIECE = r"(?s)~(\*|`.|[0-9]*):?(.?)|[^~]+"
_MAX_DIGITS = 100_000  # after the point, or in a radix that Python cannot convert to by itself
_TERM_WRITERS = {"w": plain, "q": quoted, "p": printed, "k": canonical}


def _format_error(message: str) -> PrologError:
    return iso_error(("format", message))


class Columns:
    """Holds back the text since the last column stop, which the next one may pad."""

    def __init__(self, output: Output) -> None:
        self.output = output
        self.column = output.column
        self.stop = 0
        self.pending: list[str] = []
        self.size = 0
        self.fills: list[tuple[int, str]] = []  # a place in ``pending``, and the character to put there

    def write(self, text: str) -> None:
        self.size = text_length(self.size + len(text))
        self.pending.append(text)
        self.column = column_after(text, self.column)
        if "\n" in text:
            self.flush()
            self.stop = 0

    def fill(self, letter: str) -> None:
        self.fills.append((len(self.pending), letter))
        self.pending.append("")

    def stop_at(self, column: int) -> None:
        if not self.fills:
            self.fill(" ")
        room = text_length(max(0, column - self.column))
        share, extra = divmod(room, len(self.fills))
        for rank, (place, letter) in enumerate(reversed(self.fills)):
            self.pending[place] = letter * (share + (rank < extra))
        self.column = self.stop = column  # as in SWI-Prolog, text that overran shifts the later stops
        self.flush()

    def flush(self) -> None:
        text = "".join(self.pending)
        self.pending, self.fills, self.size = [], [], 0
        if text:
            self.output.write(text)


def _grouped(digits: str, separator: str, size: int = 3) -> str:
    first = len(digits) % size or size
    return separator.join([digits[:first], *(digits[i : i + size] for i in range(first, len(digits), size))])


def _with_point(number: int, decimals: int, separator: str = "") -> str:
    """An integer with a point before its last ``decimals`` digits."""
    digits = atomic_text(abs(number)).rjust(decimals + 1, "0")
    whole, fraction = digits[: len(digits) - decimals], digits[len(digits) - decimals :]
    return f"{'-' * (number < 0)}{_grouped(whole, separator)}{'.' * bool(decimals)}{fraction}"


def _in_radix(number: int, radix: int) -> str:
    if not 2 <= radix <= 36:
        raise iso_error(("domain_error", "radix", radix))
    if radix in (2, 8, 16):
        return format(number, {2: "b", 8: "o", 16: "x"}[radix])
    _digit_count(int(number.bit_length() / math.log2(radix)))
    digits: list[str] = []
    rest = abs(number)
    while rest or not digits:
        rest, digit = divmod(rest, radix)
        digits.append("0123456789abcdefghijklmnopqrstuvwxyz"[digit])
    return "-" * (number < 0) + "".join(reversed(digits))


def _digit_count(count: int) -> int:
    if count > _MAX_DIGITS:
        raise iso_error(("resource_error", "text_size"))
    return count


def _integer_text(letter: str, count: int | None, term: Term) -> str:
    number = evaluate(term)
    if type(number) is not int:
        raise iso_error(("format_argument_type", letter, term))
    if letter in "dD":
        return _with_point(number, _digit_count(count or 0), "," if letter == "D" else "")
    if letter == "I":
        return "-" * (number < 0) + _grouped(atomic_text(abs(number)), "_", count or 3)
    text = _in_radix(number, 8 if count is None else count)
    return text.upper() if letter == "R" else text


def _float_text(letter: str, count: int | None, term: Term) -> str:
    number, decimals = evaluate(term), 6 if count is None else _digit_count(count)
    if type(number) is int and letter == "f":
        return atomic_text(number) + "." * bool(decimals) + "0" * decimals
    return format(apply("float", number), f".{decimals}{letter}")


def _text(letter: str, term: Term, read: Callable[[Term], str]) -> str:
    try:
        return read(term)
    except PrologError:
        raise iso_error(("format_argument_type", letter, term)) from None


class Formatter:
    def __init__(self, m: Machine, output: Output, arguments: Term) -> None:
        self.m = m
        self.columns = Columns(output)
        items, tail = split_list(arguments)
        self.arguments = items[::-1] if is_atom(tail, NIL) else [arguments]
        self._failed = False

    def run(self, template: str) -> bool:
        """False if the goal of a ``~@`` fails, which ends the output."""
        try:
            for piece in re.finditer(_PIECE, template):
                if piece[1] is None:
                    self.columns.write(piece[0])
                else:
                    self._obey(piece[2], self._count(piece[1]))
                if self._failed:
                    return False
            if self.arguments:
                raise _format_error("too many arguments")
            return True
        finally:
            self.columns.flush()

    def _next(self) -> Any:
        if not self.arguments:
            raise _format_error("not enough arguments")
        return self.arguments.pop()

    def _count(self, text: str) -> int | None:
        if text == "*":
            count = self._next()
            if type(count) is not int or count < 0:
                raise _format_error("no or negative integer for `*' argument")
            return text_length(count)
        if text.startswith("`"):
            return ord(text[1])
        return text_length(int(text[:20])) if text else None

    def _obey(self, letter: str, count: int | None) -> None:
        columns = self.columns
        if letter == "t":
            columns.fill(" " if count is None else from_code(count))
        elif letter == "|":
            columns.stop_at(columns.column if count is None else count)
        elif letter == "+":
            columns.stop_at(columns.stop + (8 if count is None else count))
        elif letter == "i":
            self._next()
        else:
            columns.write(self._text_of(letter, count))

    def _text_of(self, letter: str, count: int | None) -> str:
        times = 1 if count is None else count
        match letter:
            case "w" | "q" | "p" | "k":
                return _TERM_WRITERS[letter](self.m, self._next())
            case "W":
                return with_options(self.m, self._next(), self._next())
            case "a" | "s":
                return _text(letter, self._next(), name_text if letter == "a" else any_text)
            case "c":
                return _text(letter, self._next(), from_code) * times
            case "d" | "D" | "I" | "r" | "R":
                return _integer_text(letter, count, self._next())
            case "e" | "f" | "g":
                return _float_text(letter, count, self._next())
            case "n":
                return "\n" * times
            case "N":
                return "\n" * bool(self.columns.column)
            case "~":
                return "~"
            case "@":
                with streams(self.m).capturing() as capture:
                    self._failed = self.m.once(("\\+", self._next()))
                return capture.text
            case "":
                raise _format_error("truncated format specification")
        raise existence_error("format_character", letter)


def formatted(m: Machine, template: Term, arguments: Term) -> str:
    capture = Capture()
    Formatter(m, capture, arguments).run(any_text(template))
    return capture.text


@builtin("format", 1, "output")
@builtin("format", 2, "output")
def format_(m: Machine, template: Term, arguments: Term = NIL) -> bool:
    return Formatter(m, streams(m).output, arguments).run(any_text(template))


@builtin("format", 3, "effect")
def format_to(m: Machine, sink: Term, template: Term, arguments: Term) -> bool:
    if is_text_sink(sink):
        capture = Capture()
        return Formatter(m, capture, arguments).run(any_text(template)) and deliver(m, sink, capture.text)
    return Formatter(m, streams(m).sink(sink), arguments).run(any_text(template))


@builtin("ansi_format", 3, "output")
def ansi_format(m: Machine, attributes: Term, template: Term, arguments: Term) -> bool:
    return format_(m, template, arguments)


@builtin("writef", 1, "output")
@builtin("writef", 2, "output")
def writef(m: Machine, template: Term, arguments: Term = NIL) -> bool:
    """The older formatter, in which ``%w``, ``%d``, ``%p`` and ``%s`` take an argument."""
    remaining = proper_list(arguments)[::-1]

    def expand(found: re.Match[str]) -> str:
        if found[0][0] == "\\":
            return {"n": "\n", "l": "\n", "t": "\t", "r": "\r"}.get(found[0][1], found[0][1])
        if not remaining:
            return found[0]
        term = remaining.pop()
        return any_text(term) if found[0] == "%s" else (printed if found[0] == "%p" else plain)(m, term)

    streams(m).output.write(re.sub(r"%[wdps]|\\[nltr\\%]", expand, any_text(template)))
    return True
