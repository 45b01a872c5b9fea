"""Where the shell's input comes from, when that is plain lines: a pipe, or a terminal that cannot edit."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager, nullcontext

from .entries import is_finished
from .screen import Screen

QUERY_PROMPT, CLAUSE_PROMPT, MORE_PROMPT = "?- ", "|: ", "|  "

KEYS = {";": "next", " ": "next", "n": "next", "f": "five", "u": "unfold", "w": "whole"}
"""What each key does while an answer waits. Any other stops."""


class Keyboard:
    """Piped input: no prompts, no keys, and nobody to ask."""

    interactive = False

    def __init__(self, screen: Screen) -> None:
        self.screen = screen

    def read(self, prompt: str) -> str | None:
        """Text that ends with a finished entry, or all that is left. None at the end of input."""
        lines: list[str] = []
        while line := self._line(MORE_PROMPT if lines else prompt):
            lines.append(line)
            may_end = len(lines) == 1 or "." in line or "*/" in line or ":" in line[0] + lines[0]
            if may_end and is_finished("".join(lines)):
                break
        return "".join(lines) or None

    def key(self, shortened: bool) -> str:
        """What to do about a waiting answer: a value of ``KEYS``, or ``stop``."""
        return "stop"

    def confirm(self, question: str) -> bool:
        return False

    def released(self) -> AbstractContextManager[object]:
        """Hand the terminal to another program."""
        return nullcontext()

    def _line(self, prompt: str) -> str:
        return self.screen.read_line()


class LineKeyboard(Keyboard):
    """A person at a dumb terminal, where a key takes effect with Enter."""

    interactive = True

    def key(self, shortened: bool) -> str:
        line = self._line("   [; next, f five more, u unfold, then Enter; Enter alone stops] ")
        return KEYS.get(line[:1], "stop")

    def confirm(self, question: str) -> bool:
        return self._line(f"{question} (y/n) ").strip().lower() in ("y", "yes")

    def _line(self, prompt: str) -> str:
        self.screen.finish_line()
        self.screen.send(sys.stdout if self.screen.is_terminal else sys.stderr, prompt)
        line = self.screen.read_line()
        if not line and self.screen.is_terminal:
            self.screen.write("\n")
        return line
