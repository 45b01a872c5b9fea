"""The tokens of Prolog, as regular expressions that the grammar and the highlighter share.

No pattern has a capturing group or needs a flag, and none backtracks more than linearly.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, TypeAlias

SYMBOL_CHARACTERS = "+-*/\\^<>=~:.?@#&$"
COMMENT_DEPTH = 4

# Accents and vowel signs belong to a word, although ``\w`` leaves them out.
_MARKS = r"\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0edf\u3099\u309a"
ESCAPE = r"\\(?:x[0-9a-fA-F]*+\\?+|[0-7]++\\?+|[^x0-7])"


def _between(quote: str) -> str:
    return rf"{quote}[^{quote}\\]*+(?:(?:{quote}{quote}|{ESCAPE})[^{quote}\\]*+)*{quote}"


def _nested_comment(depth: int) -> str:
    inner = f"|{_nested_comment(depth - 1)}" if depth > 1 else ""
    return rf"/\*(?:[^*/]++|\*(?!/)|/(?!\*){inner})*+\*/"


LINE_COMMENT = r"%[^\n]*"
# Comments nest, as in SWI-Prolog. One whose inner comments do not balance ends at its first `*/`, as in ISO.
BLOCK_COMMENT = rf"(?>{_nested_comment(COMMENT_DEPTH)}|/\*[\s\S]*?\*/)"
LAYOUT = rf"\s+|{LINE_COMMENT}|{BLOCK_COMMENT}"
END = r"\.(?![^\s%])"
CHARACTER = rf"0'(?:''|{ESCAPE}|[^\\])"
RADIX = r"0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+|(?:[2-9]|[12][0-9]|3[0-6])'[0-9a-zA-Z]+"
FLOAT = r"1\.0Inf|1\.5NaN|[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)"
INTEGER = r"[0-9]+(?:_[0-9]+| [0-9]{3}(?![0-9]))*"
NUMBER = rf"{CHARACTER}|{RADIX}|{FLOAT}|{INTEGER}"
WORD = rf"[^\W\d][\w{_MARKS}]*"
"""An atom or a variable: ``is_variable`` tells which."""
SYMBOL = r"(?:[-+*/\\^<>=~:.?@#&$]|[^\w\s\x00-\x9f])+|[!;]"
QUOTED = _between("'")
STRING = _between('"')
CODES = _between("`")
UNCLOSED = r"""['"`]|/\*"""
"""What opens a quotation or a comment. Where it matches as a token, nothing closes it."""
UNCLOSED_TO_END = rf"(?:{UNCLOSED})[\s\S]*"

TOKENS = {
    "WORD": WORD,
    "LAYOUT": LAYOUT,
    "SEPARATOR": r"[,|]",
    "BRACKET": r"[][(){}]",
    "NUMBER": NUMBER,
    "END": END,
    "TEXT": f"{QUOTED}|{STRING}|{CODES}",
    "UNCLOSED": UNCLOSED,
    "SYMBOL": SYMBOL,
    "STRAY": r"[\s\S]",
}
"""Every character belongs to a token. The first pattern that matches decides which."""

Item: TypeAlias = tuple[str, Any, int, int]
"""A token's kind, text, start and end; or an opening bracket, the items inside, and their extent."""

_PLAIN = rf"(?:[][(){{}},|\sA-Za-z_]++(?:(?<=\w)[\w{_MARKS}]++)?+)++"


def is_variable(word: str) -> bool:
    return word[0] == "_" or word[0].istitle()


@cache
def _scanner(skimming: bool) -> re.Pattern[str]:
    kinds = {"PLAIN": _PLAIN} | TOKENS if skimming else TOKENS
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()))


def scan(text: str, start: int = 0, *, skimming: bool = False) -> Iterator[re.Match[str]]:
    """The tokens from an offset on. Each one's ``lastgroup`` is its kind. An UNCLOSED one is the last.

    ``skimming`` is much faster: it gives a run of words, brackets, separators and spaces as one PLAIN token.
    """
    for token in _scanner(skimming).finditer(text, start):
        yield token
        if token.lastgroup == "UNCLOSED":
            return


def clause_end(text: str, start: int = 0) -> int | None:
    """The offset just past the first closing full stop, or None if the clause is unfinished."""
    return next((token.end() for token in scan(text, start, skimming=True) if token.lastgroup == "END"), None)
