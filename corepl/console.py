"""Where a running program writes and reads."""

from __future__ import annotations

import sys


class Console:
    """The process's standard streams. A front end overrides what it wants to redirect."""

    def write(self, text: str) -> None:
        sys.stdout.write(text)

    def write_error(self, text: str) -> None:
        sys.stderr.write(text)

    def flush(self) -> None:
        sys.stdout.flush()

    def read_line(self) -> str:
        """A line with its newline, or "" at the end of input."""
        return sys.stdin.readline()
