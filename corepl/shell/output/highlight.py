"""Classifies Prolog text for colouring, with the reader's own token patterns."""

from __future__ import annotations

from collections.abc import Iterator

from ...syntax.tokens import is_variable, scan

COLOURS = {"variable": "cyan", "number": "magenta", "quoted": "green", "stray": "red"}
"""Only the terminal's own colours that show on light and dark backgrounds alike."""

_CLASSES = {"NUMBER": "number", "TEXT": "quoted", "STRAY": "stray"}
_NECKS = {":-", "-->", "?-"}


def classify(text: str) -> Iterator[tuple[str, str]]:
    """The text in pieces, each a key of ``COLOURS``, ``comment``, ``neck`` or plain ``""``."""
    for token in scan(text):
        kind, piece = token.lastgroup or "", token[0]
        if kind == "UNCLOSED":
            yield "comment" if piece == "/*" else "quoted", text[token.start() :]
            return
        if kind == "WORD":
            yield "variable" if is_variable(piece) else "", piece
        elif kind == "LAYOUT":
            yield "" if piece.isspace() else "comment", piece
        else:
            yield "neck" if piece in _NECKS else _CLASSES.get(kind, ""), piece
