"""Replacing a file in one step, and keeping a copy of what it held."""

from __future__ import annotations

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...errors import UsageError


def check_writable(path: str) -> None:
    if os.path.isdir(path) or os.path.basename(path) in ("", ".", ".."):
        raise UsageError(f"cannot write {path}: it names a folder; give a file's name too")
    if os.path.exists(path) and not os.path.isfile(path):
        raise UsageError(f"cannot write {path}: it is not an ordinary file")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise UsageError(f"cannot write {path}: it is read-only")


def read_bytes(path: str) -> bytes | None:
    """What a file that is about to be replaced holds. None if there is none."""
    with _reporting(f"read {path}"), suppress(FileNotFoundError), open(path, "rb") as file:
        return file.read()
    return None


def encoded(text: str) -> bytes:
    return text.replace("\n", os.linesep).encode("utf-8")


def write_atomically(path: str, data: bytes) -> None:
    """Afterwards the file is either whole and new, or as it was. A link is followed; mode and owner stay."""
    check_writable(path)
    target = os.path.realpath(path)
    with _reporting(f"write {path}"):
        old = os.stat(target) if os.path.exists(target) else None
        draft, has_owner = _draft(target, data, old)
        if has_owner:
            try:
                os.replace(draft, target)
            finally:
                _discard(draft)
            return
        # Only writing in place leaves another user's file theirs. The draft outlives a failure in it.
        with open(target, "r+b") as file:
            file.write(data)
            file.truncate()
        _discard(draft)


def back_up(path: str) -> str:
    """Copy a file to ``NAME.~N~``, with a number above all that are there, and return that name."""
    target = os.path.realpath(path) if os.path.islink(path) else path
    folder, name = os.path.split(target)
    numbered = re.compile(re.escape(name) + r"\.~([0-9]+)~")
    with _reporting(f"keep a backup of {path}"):
        numbers = [int(found[1]) for each in os.listdir(folder or ".") if (found := numbered.fullmatch(each))]
        backup = f"{target}.~{max(numbers, default=0) + 1}~"
        os.replace(_draft(target, read_bytes(target) or b"", os.stat(target))[0], backup)
    return backup


def _draft(beside: str, data: bytes, like: os.stat_result | None) -> tuple[str, bool]:
    """A finished file, private until then, with the mode of ``like``; and whether it has its owner too."""
    draft = os.path.join(os.path.dirname(beside), f".corepl-{os.urandom(6).hex()}")
    try:
        with open(
            draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600 if like else 0o666)
        ) as file:
            made = os.fstat(file.fileno())  # of a new file, this tells the mode that the umask allows
            _set_mode(draft, 0o600)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if like and (like.st_uid, like.st_gid) != (made.st_uid, made.st_gid):
            try:
                os.chown(draft, like.st_uid, like.st_gid)
            except OSError:
                return draft, False
        _set_mode(draft, stat.S_IMODE((like or made).st_mode))
    except BaseException:
        _discard(draft)
        raise
    return draft, True


def _set_mode(path: str, mode: int) -> None:
    with suppress(OSError):  # some file systems have no modes
        os.chmod(path, mode)


def _discard(path: str) -> None:
    with suppress(OSError):
        os.remove(path)


@contextmanager
def _reporting(action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"cannot {action}: {(error.strerror or str(error)).lower()}") from None
