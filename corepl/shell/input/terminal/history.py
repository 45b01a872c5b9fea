"""The history file. If it cannot be read or written, the history lasts only as long as the shell."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress

from prompt_toolkit.history import FileHistory

from ...drafts import data_path


class ForgivingHistory(FileHistory):
    def __init__(self) -> None:
        super().__init__(data_path("history"))

    def load_history_strings(self) -> Iterable[str]:
        try:
            return list(super().load_history_strings())
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(self.filename), mode=0o700, exist_ok=True)
            super().store_string(string)
