"""Keeps typed clauses that are in no file, for ``:recover``."""

from __future__ import annotations

import os
import re
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from ..errors import LimitReached, UsageError
from .drafts import Contents, Draft, Owner, data_path, drafts
from .output.text import some

if TYPE_CHECKING:
    from .toplevel import Shell

_ASSERTS = re.compile(r"assert[az]?\(")
_MOST_ASSERTED = 20_000  # clauses in a program beyond which the asserted ones count as computed
_MOST_AT_ONCE = 2_000  # and beyond which they are written only at the end, as it would slow each entry
_ENDINGS = {"left": "left", "reset": "left by :reset"}


class Recovery:
    """Clauses typed at a terminal go to a draft at once. Piped ones have their input, and stay in memory."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._has_typed = self._typed_an_assert = self._has_warned = False
        self._draft: Draft | None = None
        self._changes = 0  # the program's count of them, when the draft was brought up to date
        self._text = ""  # what the draft holds
        self._in_memory: list[str] = []
        self._own: set[str] = set()  # the paths of the drafts that :reset has left
        self._recovered: set[str] = set()

    def notice(self, query: str) -> None:
        self._typed_an_assert |= _ASSERTS.search(query) is not None

    def after_entry(self) -> None:
        if (self._has_typed or self._typed_an_assert) and self._changes != self._shell.session._changes:
            self.update()

    def update(self) -> bool:
        """Bring the draft up to date, and say whether that worked."""
        if not self._shell.keyboard.interactive:
            return False
        self._has_typed, self._changes = True, self._shell.session._changes
        text = self._unsaved(_MOST_AT_ONCE)
        if text == self._text or self._store(text, ""):
            return True
        if not self._has_warned:
            self._has_warned = True
            self._shell.display.say(f"{data_path('')} cannot be written, so only :save keeps what you type")
        return False

    def keep(self, leaving: bool) -> None:
        """Call it before the program is dropped."""
        display, is_typed = self._shell.display, self._shell.keyboard.interactive
        if leaving and not is_typed:
            return
        text = self._unsaved(_MOST_ASSERTED)
        is_stored = is_typed and self._store(text, "left" if leaving else "reset")
        if self._draft:
            self._draft.release()
            self._own.add(self._draft.path)
        self._draft, self._text = None, ""
        if text and leaving and not is_stored:
            display.say(f"what you typed is unsaved, and {data_path('')} cannot be written; here it is:")
            display.write(text)
        elif text:
            self._in_memory += [text] * (not is_stored)
            way = ":recover in the next shell" if leaving else ":recover"
            display.say(f"what you typed is unsaved; {way} brings it back")

    def announce(self) -> None:
        """A shell that was killed could not say that it left clauses, so the next one does."""
        abandoned = [draft for draft in drafts() if draft.is_abandoned]
        for draft in abandoned:
            draft.release()
        if abandoned:
            self._shell.display.say("a shell was killed with clauses unsaved; :recover brings them back")

    def recover(self) -> None:
        """Add the newest clauses that are not back yet: this shell's first, and never a running shell's."""
        if self._in_memory:
            self._shell.changes.add_now(self._in_memory.pop(), None)
            return
        passed = {*self._recovered, self._draft and self._draft.path}
        others = [draft for draft in drafts() if draft.path not in passed]
        free = sorted((d for d in others if not d.is_in_use), key=lambda draft: draft.path not in self._own)
        if not free:
            running = f"; those {_whose(others[0].read())} are in a shell that still runs" if others else ""
            raise UsageError(f"there are no unsaved clauses to bring back{running}")
        self._recovered.add(free[0].path)
        contents = free[0].read()
        earlier = "; :recover again goes further back" * (len(free) > 1)
        self._shell.display.say(f"{_whose(contents)}, {_when(contents)}{earlier}")
        if self._shell.changes.add_now(contents.text, None) and self.update():
            free[0].discard()

    def _unsaved(self, most: int) -> str:
        session = self._shell.session
        if self._typed_an_assert and sum(info.clauses for info in session.predicates()) <= most:
            with suppress(LimitReached):  # a term that is too large to write was computed too
                return session.unsaved(asserted=True)
        return session.unsaved()

    def _store(self, text: str, ending: str) -> bool:
        try:
            if text:
                self._draft = self._draft or Draft()
                self._draft.write(text, _this_shell(self._shell.session.files, ending))
            elif self._draft:
                self._draft.discard()
        except (OSError, UsageError):
            return False
        self._text = text
        return True


def _this_shell(files: list[str], ending: str) -> Owner:
    import getpass

    user = folder = "?"
    with suppress(OSError, KeyError, ImportError):
        user = getpass.getuser()
    with suppress(OSError):
        folder = os.getcwd()
    return Owner(user, os.getpid(), folder, files, ending)


def _whose(contents: Contents) -> str:
    if (owner := contents.owner) is None:
        return "typed in an earlier shell"
    beside = f" with {some([os.path.basename(file) for file in owner.files])}" * bool(owner.files)
    return f"typed by {owner.user} in {owner.folder}{beside} (process {owner.process})"


def _when(contents: Contents) -> str:
    date = time.strftime("%Y-%m-%d at %H:%M", time.localtime(contents.written))
    ending = _ENDINGS.get(str(contents.owner.ending)) if contents.owner else "left"
    return f"as {ending} on {date}" if ending else f"as last changed on {date}, before that shell was killed"
