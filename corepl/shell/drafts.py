"""The files in which shells keep their unsaved clauses: one each, in the data folder.

A draft is Prolog text. Its first line is a comment that says whose it is, which version 1 of the format
lacks. Its shell holds a lock on a file beside it, which the system releases however that shell ends.
"""

from __future__ import annotations

import json
import os
import sys
import time
from contextlib import suppress
from typing import BinaryIO, NamedTuple

from ..errors import UsageError

_HEADING = "% corepl unsaved 2: "


def data_path(name: str) -> str:
    from platformdirs import user_data_dir

    return os.path.join(user_data_dir("corepl", appauthor=False), name)


class Owner(NamedTuple):
    """The shell that wrote a draft. Its ``ending`` is ``left`` or ``reset``, if it came to one."""

    user: str
    process: int
    folder: str
    files: list[str]
    ending: str


class Contents(NamedTuple):
    text: str
    owner: Owner | None
    written: float


class Draft:
    def __init__(self, path: str = "") -> None:
        self.path = path or data_path(os.path.join("unsaved", f"{time.time_ns()}-{os.getpid()}.pl"))
        self._lock_path = self.path.removesuffix(".pl") + ".lock"
        self._lock: BinaryIO | None = None

    def write(self, text: str, owner: Owner) -> None:
        """It is in use from then on, until it is released."""
        from ..api.saving.disk import encoded, write_atomically

        os.makedirs(data_path(""), mode=0o700, exist_ok=True)
        os.makedirs(os.path.dirname(self.path), mode=0o700, exist_ok=True)
        if self._lock is None:
            self._lock = open(self._lock_path, "wb")  # noqa: SIM115
            _take(self._lock)
        write_atomically(self.path, encoded(f"{_HEADING}{json.dumps(owner._asdict())}\n{text}"))

    def read(self) -> Contents:
        try:
            with open(self.path, encoding="utf-8", errors="replace") as file:
                text, written = file.read(), os.fstat(file.fileno()).st_mtime
        except OSError as error:
            raise UsageError(f"cannot read {self.path}: {error.strerror}") from None
        heading, _, clauses = text.partition("\n")
        if heading.startswith(_HEADING):
            with suppress(ValueError, TypeError):
                owner = Owner(**json.loads(heading.removeprefix(_HEADING)))
                return Contents(clauses, owner._replace(files=list(map(str, owner.files))), written)
        return Contents(text, None, written)

    @property
    def is_in_use(self) -> bool:
        try:
            with open(self._lock_path, "r+b") as lock:
                return not _take(lock)
        except OSError:
            return False

    @property
    def is_abandoned(self) -> bool:
        """Whether its shell has ended, and nothing has released it since."""
        return os.path.exists(self._lock_path) and not self.is_in_use

    def release(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None
        with suppress(OSError):
            os.remove(self._lock_path)

    def discard(self) -> None:
        with suppress(OSError):
            os.remove(self.path)
        self.release()


def drafts() -> list[Draft]:
    """Those of all shells, the last written first."""
    found = []
    with suppress(OSError), os.scandir(data_path("unsaved")) as entries:
        for entry in entries:
            with suppress(OSError):  # another shell has just removed it
                found += [(entry.stat().st_mtime_ns, entry.path)] * entry.name.endswith(".pl")
    return [Draft(path) for _, path in sorted(found, reverse=True)]


def _take(lock: BinaryIO) -> bool:
    """Lock a file until it is closed. False if another has it; a file system with no locks cannot tell."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError | PermissionError)
    return True
