"""Keeps typed clauses that would be dropped unsaved, for ``:recover``."""

from __future__ import annotations

import os
import re
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from ..errors import UsageError

if TYPE_CHECKING:
    from .toplevel import Shell

_ASSERTS = re.compile(r"assert[az]?\(")
_MOST_ASSERTED = 20_000  # clauses in a program beyond which the asserted ones count as computed


def data_path(name: str) -> str:
    from platformdirs import user_data_dir

    return os.path.join(user_data_dir("corepl", appauthor=False), name)


class Recovery:
    """Clauses typed at a terminal go to the data folder. Piped ones have their input, and stay in memory."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._typed_an_assert = False
        self._in_memory: list[str] = []
        self._recovered: set[str] = set()  # these files go when their clauses are next kept

    def notice(self, query: str) -> None:
        self._typed_an_assert |= _ASSERTS.search(query) is not None

    def keep(self, leaving: bool) -> None:
        """Call it before the program is dropped."""
        session, display = self._shell.session, self._shell.display
        if leaving and not self._shell.keyboard.interactive:
            return
        is_small = sum(info.clauses for info in session.predicates()) <= _MOST_ASSERTED
        text = session.unsaved(asserted=self._typed_an_assert and is_small)
        try:
            self._store(text)
        except (OSError, UsageError):
            if leaving:
                display.say(f"what you typed is unsaved, and {data_path('')} cannot be written; here it is:")
                display.write(text)
                return
            self._in_memory.append(text)
        if text:
            way = ":recover in the next shell" if leaving else ":recover"
            display.say(f"what you typed is unsaved; {way} brings it back")

    def recover(self) -> None:
        """Add the newest clauses that were kept and are not back yet."""
        if self._in_memory:
            self._shell.changes.add_now(self._in_memory.pop(), None)
            return
        paths = [path for path in _kept_files() if path not in self._recovered]
        if not paths:
            raise UsageError("there are no unsaved clauses to bring back")
        try:
            with open(paths[-1], encoding="utf-8", errors="replace") as file:
                text, when = file.read(), time.localtime(os.fstat(file.fileno()).st_mtime)
        except OSError as error:
            raise UsageError(f"cannot read {paths[-1]}: {error.strerror}") from None
        earlier = "; :recover again goes further back" * (len(paths) > 1)
        self._shell.display.say(f"as left on {time.strftime('%Y-%m-%d at %H:%M', when)}{earlier}")
        if self._shell.changes.add_now(text, None) and self._shell.keyboard.interactive:
            self._recovered.add(paths[-1])

    def _store(self, text: str) -> None:
        if not self._shell.keyboard.interactive:
            self._in_memory += [text] * bool(text)
            return
        if text:
            from ..api.saving.disk import encoded, write_atomically

            os.makedirs(data_path(""), mode=0o700, exist_ok=True)
            os.makedirs(data_path("unsaved"), mode=0o700, exist_ok=True)
            write_atomically(data_path(os.path.join("unsaved", f"{time.time_ns()}.pl")), encoded(text))
        while self._recovered:
            with suppress(OSError):
                os.remove(self._recovered.pop())


def _kept_files() -> list[str]:
    """Oldest first."""
    folder = data_path("unsaved")
    names = os.listdir(folder) if os.path.isdir(folder) else []
    return [os.path.join(folder, name) for name in sorted(names) if name.endswith(".pl")]
