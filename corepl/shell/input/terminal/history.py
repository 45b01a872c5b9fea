"""The history file. If it cannot be read or written, the history lasts only as long as the shell."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress

from prompt_toolkit.history import FileHistory


class ForgivingHistory(FileHistory):
    def __init__(self) -> None:
        from platformdirs import user_data_dir

        super().__init__(os.path.join(user_data_dir("corepl", appauthor=False), "history"))

    def load_history_strings(self) -> Iterable[str]:
        try:
            return list(super().load_history_strings())
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(self.filename), mode=0o700, exist_ok=True)
            super().store_string(string)
