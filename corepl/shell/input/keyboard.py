"""Where the shell's input comes from, when that is plain lines: a pipe, or a terminal that cannot edit."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager, nullcontext

from ..output.screen import Screen
from .entries import is_finished, open_block, split_entries
from .menus import Menu

QUERY_PROMPT, CLAUSE_PROMPT, MORE_PROMPT = "?- ", "|: ", "|  "

_THEN_ENTER = "   (then Enter) "


class Keyboard:
    """Piped input gets no prompts. An ``interactive`` one does, and a key takes effect with Enter."""

    def __init__(self, screen: Screen, interactive: bool) -> None:
        self.screen, self.interactive = screen, interactive
        self.unread = ""
        """Text that was taken too early, and starts the next entry."""

    def read(self, prompt: str) -> str | None:
        """Text that ends with a finished entry, or all that is left. None at the end of input."""
        start, self.unread = self.unread, ""
        return start if start.strip() and is_finished(start) else self._read(prompt, start.lstrip())

    def has_more(self) -> bool:
        """Whether piped input can be read without waiting for whoever writes it."""
        import select

        try:
            return bool(select.select([sys.stdin], [], [], 0)[0])
        except (OSError, ValueError):  # it is in memory, or a Windows pipe
            return True

    def first_line(self, text: str) -> int | None:
        """The line of a piped input on which the text that was just read starts."""
        return None if self.interactive else self.screen.lines_read - text[:-1].count("\n")

    def choose(self, menu: Menu) -> str:
        """One of the menu's actions, or ``stop``. A line that is no key stops, and is the next entry."""
        hint = "".join(
            f"   {key} {does}" for key, does in menu.hint(self.screen.width - len(_THEN_ENTER) - 2)
        )
        try:
            line = self._line(hint + _THEN_ENTER)
        except KeyboardInterrupt:
            return "stop"
        key = line.strip() or line[:1]
        if key not in menu.actions and key not in (".", ":"):
            self.unread = line
        return menu.actions.get(key, "stop")

    def confirm(self, question: str) -> bool:
        return self._line(f"{question} (y/n) ").strip().lower() in ("y", "yes")

    def released(self) -> AbstractContextManager[object]:
        """Hand the terminal to another program."""
        return nullcontext()

    def _read(self, prompt: str, start: str) -> str | None:
        lines = [start] if start else []
        closer = ""
        while line := self._line(MORE_PROMPT if lines else prompt):
            lines.append(line)
            may_end = len(lines) == 1 or "." in line or "*/" in line or ":" in line[0] + lines[0]
            if may_end and (closer in line or line.startswith(":")):
                entries = split_entries("".join(lines))
                if entries and not entries[-1].finished:
                    closer = ""
                elif not (closer := open_block(entries)):
                    break
        return "".join(lines) or None

    def _line(self, prompt: str) -> str:
        if self.interactive:
            self.screen.finish_line()
            self.screen.send(sys.stdout if self.screen.is_terminal else sys.stderr, prompt)
            self.screen.mid_line = self.screen.is_terminal
        return self.screen.read_line()
