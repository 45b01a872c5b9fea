"""Reads Prolog text, clause by clause.

A clause is first cut out at its full stop, so that an error in it costs no other clause. Then
``grammar`` reads its tokens and brackets and ``resolver`` its operators. In bulk, ``shortcut``
does both where it can. There are no dicts and no rational numbers.
"""

from __future__ import annotations

import re
from itertools import accumulate, compress, count, islice, repeat
from typing import NamedTuple

from ..errors import ParseError, Place
from ..terms.core import Term, Var
from .hints import lexical_fault, runaway_quotation
from .literals import Fault, parse_number
from .operators import DEFAULT, Operators
from .resolver import Resolver
from .shortcut import Parsed, build, read_quickly
from .tokens import LAYOUT, clause_end, scan

__all__ = ["ReadTerm", "Reader", "clause_end", "parse_number", "read_term"]

MAX_TOKENS = 8_000_000
MAX_NESTING = 1_000_000
BULK = 50_000  # characters, beyond which a text is worth the short cut

_LAYOUT = re.compile(f"(?:{LAYOUT})*")
_STOP_ENDING_A_LINE = re.compile(r"\.[ \t\r]*(?:%[^\n]*)?$", re.MULTILINE)
_DEEPER = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)


class ReadTerm(NamedTuple):
    term: Term
    names: dict[str, Var]  # in order of first occurrence, without ``_``
    singletons: list[str]  # the names that occur once and do not start with ``_``
    place: Place
    end: int  # the offset just past the full stop


class Reader:
    """The clauses of a text, in order. ``offset`` is where reading goes on.

    ``bulk`` takes the short cut even in a short text: a program may read very many of those.
    """

    def __init__(self, text: str, file: str = "input", *, bulk: bool = False) -> None:
        self.bulk = bulk or (len(text) > BULK and len(text.lstrip()) > BULK)
        self.text = text
        self.file = file
        self.offset = 0
        self._counted, self._line, self._line_start = 0, 1, 0

    def read(self, operators: Operators | None = None, double_quotes: str = "string") -> ReadTerm | None:
        """The next clause, or None at the end. After a ParseError, reading can go on with the next."""
        return self._read(operators or DEFAULT, double_quotes, needs_stop=True)

    def skip_layout(self) -> bool:
        """Move past white space and comments, and say whether any text is left."""
        layout = _LAYOUT.match(self.text, self.offset)
        assert layout is not None
        self.offset = layout.end()
        return self.offset < len(self.text)

    def place(self, offset: int) -> Place:
        """Where an offset is. Lines are counted on from the last call, which keeps a load linear."""
        if offset < self._counted:
            self._counted, self._line, self._line_start = 0, 1, 0
        if lines := self.text.count("\n", self._counted, offset):
            self._line += lines
            self._line_start = self.text.rfind("\n", 0, offset) + 1
        self._counted = offset
        return Place(self.file, self._line, offset - self._line_start + 1)

    def error(self, message: str, offset: int) -> ParseError:
        place = self.place(offset)
        line_end = self.text.find("\n", offset)
        line = self.text[self._line_start : line_end if line_end >= 0 else None]
        return ParseError(message, place, line.rstrip("\r"), offset)

    def _read(self, operators: Operators, double_quotes: str, needs_stop: bool) -> ReadTerm | None:
        if not self.skip_layout():
            return None
        start = self.offset
        if self.bulk and (quick := read_quickly(self.text, start, operators, double_quotes, MAX_NESTING)):
            (term, names, repeated), self.offset = quick
        else:
            term, names, repeated = self._read_any(operators, double_quotes, needs_stop)
        singletons = [name for name in names if name not in repeated and name[0] != "_"] if names else []
        return ReadTerm(term, names, singletons, self.place(start), self.offset)

    def _read_any(self, operators: Operators, double_quotes: str, needs_stop: bool) -> Parsed:
        start = self.offset
        end = clause_end(self.text, start)
        clause = self.text[start : end - 1] if end else self.text[start:]
        self.offset = end or len(self.text)
        if fault := _too_large(clause):
            raise self.error(fault.message, start + fault.offset)
        try:
            untried = self.bulk and (not end or len(clause) >= MAX_NESTING)  # by the short cut
            quick = build(clause, operators, double_quotes) if untried else None
            parsed = quick or _parse(clause, operators, double_quotes)
            if needs_stop and not end:
                last = max(token.end() for token in scan(clause) if token.lastgroup != "LAYOUT")
                raise Fault("a full stop is missing at the end of this clause", last)
        except Fault as mistake:
            raise self._recover(mistake, start, clause) from None
        return parsed

    def _recover(self, fault: Fault, start: int, clause: str) -> ParseError:
        """The error to report. A quotation left open must not swallow the clauses after it."""
        quotation = runaway_quotation(clause)
        if quotation:
            stop = _STOP_ENDING_A_LINE.search(self.text, start + quotation.offset)
            self.offset = stop.start() + 1 if stop else len(self.text)
            earlier = lexical_fault(clause[: quotation.offset])
            fault = earlier if earlier and "typographic" in earlier.message else quotation
        return self.error(fault.message, start + fault.offset)


def _parse(clause: str, operators: Operators, double_quotes: str) -> Parsed:
    from .grammar import read_items

    resolver = Resolver(clause, operators, double_quotes)
    try:
        return resolver.resolve(read_items(clause)), resolver.names, resolver.repeated
    except Fault as fault:
        raise lexical_fault(clause) or fault from None


def _too_large(clause: str) -> Fault | None:
    if len(clause) > MAX_NESTING and sum(map(clause.count, "([{")) > MAX_NESTING:
        depth = 0
        for run in (token for token in scan(clause, skimming=True) if token.lastgroup == "PLAIN"):
            plain = run[0]
            opened = sum(map(plain.count, "([{"))
            if depth + opened > MAX_NESTING:
                depths = accumulate(map(_DEEPER.get, plain, repeat(0)), initial=depth)
                for offset in compress(count(run.start() - 1), map(MAX_NESTING.__lt__, depths)):
                    return Fault(f"brackets nest more than {MAX_NESTING:,} deep, which is the limit", offset)
            depth += opened - sum(map(plain.count, ")]}"))
    if len(clause) > MAX_TOKENS:
        tokens = (token for token in scan(clause) if token.lastgroup != "LAYOUT")
        if next(islice(tokens, MAX_TOKENS, None), None):
            return Fault(f"this clause has more than {MAX_TOKENS:,} tokens, which is the limit", 0)
    return None


def read_term(
    text: str,
    operators: Operators | None = None,
    *,
    file: str = "input",
    double_quotes: str = "string",
    bulk: bool = False,
) -> ReadTerm:
    """The one term in a text. Its full stop is optional."""
    reader = Reader(text, file, bulk=bulk)
    read = reader._read(operators or DEFAULT, double_quotes, needs_stop=False)
    if read is None:
        raise reader.error("a term is missing", len(text))
    if reader.skip_layout():
        raise reader.error("only one term is expected, but more follows its full stop", reader.offset)
    return read
