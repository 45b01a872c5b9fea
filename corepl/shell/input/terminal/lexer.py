"""The Pygments lexer for what is typed at the prompt, and the colours of the prompt."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pygments.lexer import Lexer
from pygments.token import Token

from ...output.highlight import COLOURS, classify
from ..entries import split_entries

_TOKENS = {
    "": Token.Text,
    "variable": Token.Name.Variable,
    "number": Token.Literal.Number,
    "quoted": Token.Literal.String,
    "stray": Token.Error,
    "comment": Token.Comment,
    "neck": Token.Keyword,
}

STYLES = {
    **{f"pygments.{'.'.join(_TOKENS[name]).lower()}": f"ansi{colour}" for name, colour in COLOURS.items()},
    "pygments.comment": "italic",
    "pygments.keyword": "bold",
    "prompt": "bold",
    "hint": "italic",
    "key": "bold",
    "auto-suggestion": "#888888",
    "matching-bracket.cursor": "bold underline fg:default bg:default",
    "matching-bracket.other": "bold underline fg:default bg:default",
    "bottom-toolbar bad": "bold underline",
    "bottom-toolbar warning": "bold",
}


class CoreplLexer(Lexer):
    """Prolog by the reader's own token patterns, and the shell's commands."""

    name = "corepl"
    aliases = ["corepl"]

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        offset = 0
        for kind, piece in _pieces(text):
            if piece:
                yield offset, _TOKENS[kind], piece
            offset += len(piece)


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    done = 0
    for entry in split_entries(text):
        if entry.command is not None:
            yield from classify(text[done : entry.start])
            name_end = len(entry.command) + 1
            prolog = len(entry.text) if entry.prolog_at is None else entry.prolog_at
            yield from (("neck", entry.text[:name_end]), ("", entry.text[name_end:prolog]))
            yield from classify(entry.text[prolog:])
            done = entry.start + len(entry.text)
    yield from classify(text[done:])
