"""What a file holds, so that a save can add to it, or say what replacing it would lose."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

from ...errors import ParseError, PrologError
from ...loading import coalp
from ...loading.source import MAX_SYNTAX_ERRORS
from ...syntax.dcg import translate_rule
from ...syntax.decoding import decode
from ...syntax.operators import Operators
from ...syntax.reader import Reader
from ...syntax.shapes import has_functor
from ...syntax.tokens import scan
from ...terms.core import Term, key_of
from ...terms.rational import variant_key

_PROBE = "$ the next clause"
_ENCODINGS = ("utf-8", "latin-1", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_QUOTED_LENGTH = 40


class Contents:
    def __init__(self, data: bytes, operators: Operators, is_logic: bool) -> None:
        self.data = data
        self.text = decode(data)[0]
        self.terms: list[tuple[Hashable, int]] = []
        """The variant key and the line of each clause and directive."""
        self.directives: list[Any] = []
        self.last: Term | None = None
        self.double_quotes = "string"
        self.takes_more = False
        """Whether a clause that is added at the end would be read, as one of the program's."""
        self._directive_lines: set[int] = set()
        self._unread_lines: list[int] = []
        self._read(coalp.to_prolog(self.text) if is_logic else self.text, operators)

    def losses(self, kept: Iterable[Term]) -> list[str]:
        """In words, what is here and would not be in a file of these terms."""
        left: Counter[Hashable] = Counter(map(variant_key, kept))
        lines = []
        for key, line in self.terms:
            left[key] -= 1
            if left[key] < 0:
                lines.append(line)
        if len(self._unread_lines) > MAX_SYNTAX_ERRORS or "\0" in self.text:
            return ["all that it holds, which is not Prolog text"]
        kinds = {
            "clause": [line for line in lines if line not in self._directive_lines],
            "unreadable clause": self._unread_lines,
            "directive": [line for line in lines if line in self._directive_lines],
        }
        losses = [self._counted(noun, where) for noun, where in kinds.items() if where]
        comments = any(token.lastgroup == "LAYOUT" and not token[0].isspace() for token in scan(self.text))
        return ["its comments"] * comments + losses

    def extended(self, text: str) -> bytes | None:
        """These bytes and then more text, in the same encoding and line ends. None if it cannot be."""
        text = "\n" * (bool(self.text) + (self.text[-1:] not in "\n")) + text
        ended = text.replace("\n", "\r\n") if b"\r\n" in self.data.replace(b"\0", b"") else text
        for encoding in _ENCODINGS:
            with suppress(UnicodeError):
                data = self.data + ended.encode(encoding)
                if decode(data)[0] == self.text + text:
                    return data
        return None

    def _read(self, text: str, operators: Operators) -> None:
        text = re.sub(rf"(?m)^[ \t]*{coalp.MARK}", "", "%" + text[1:] if text.startswith("#!") else text)
        reader = Reader(f"{text}\n'{_PROBE}'.\n")
        has_ended = False
        while len(self._unread_lines) <= MAX_SYNTAX_ERRORS and reader.skip_layout():
            line = reader.place(reader.offset).line
            try:
                read = reader.read(operators, self.double_quotes)
            except ParseError:
                self._unread_lines.append(line)
                continue
            assert read is not None
            if has_functor(read.term, _PROBE, 0):
                self.takes_more = not has_ended and not self._has_open_block()
            else:
                has_ended |= has_functor(read.term, "end_of_file", 0)
                self._take(read.term, line)

    def _has_open_block(self) -> bool:
        names = Counter(key_of(goal)[0] for goal in self.directives if type(goal) in (str, tuple))
        return names["if"] > names["endif"] or names["begin_tests"] > names["end_tests"]

    def _take(self, term: Any, line: int) -> None:
        if has_functor(term, "-->", 2):
            with suppress(PrologError):
                term = translate_rule(term)
        self.terms.append((variant_key(term), line))
        if not has_functor(term, ":-", 1):
            self.last = term
            return
        goal = term[1]
        self._directive_lines.add(line)
        self.directives.append(goal)
        is_flag = has_functor(goal, "set_prolog_flag", 2) and has_functor(goal[1], "double_quotes", 0)
        if is_flag and type(goal[2]) is str and goal[2] in ("codes", "chars", "atom", "string"):
            self.double_quotes = goal[2]

    def _counted(self, noun: str, lines: list[int]) -> str:
        start = self.text.split("\n", lines[0])[lines[0] - 1].strip()
        quoted = f"line {lines[0]}: {start[:_QUOTED_LENGTH]}{'...' * (len(start) > _QUOTED_LENGTH)}"
        return f"1 {noun} ({quoted})" if len(lines) == 1 else f"{len(lines):,} {noun}s (first, {quoted})"
