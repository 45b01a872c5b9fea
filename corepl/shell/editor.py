"""Runs the user's editor."""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import UsageError

_AT_LINE = {
    **dict.fromkeys(("code", "codium", "cursor"), ("-g", "{path}:{line}")),
    **dict.fromkeys(("subl", "zed", "hx"), ("{path}:{line}",)),
    **dict.fromkeys(("notepad", "open", "xdg-open", "ed"), ("{path}",)),
    "notepad++": ("-n{line}", "{path}"),
    "kate": ("-l", "{line}", "{path}"),
}
"""The editors that do not take ``+LINE FILE``."""


def run_editor(path: str, line: int | None = None) -> None:
    import subprocess

    editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or ("notepad" if os.name == "nt" else "vi")
    try:
        with _signals_left_to_child():
            status = subprocess.call(editor_command(editor, os.path.abspath(path), line, os.name == "nt"))
    except (OSError, ValueError):
        raise UsageError(f"cannot run the editor {editor}; name yours in the variable EDITOR") from None
    if status:
        raise UsageError(f"the editor ended with status {status}, so nothing was loaded")


def editor_command(editor: str, path: str, line: int | None, on_windows: bool) -> list[str]:
    import ntpath
    import shlex
    import shutil

    if os.path.isfile(editor):
        words = [editor]
    elif on_windows:  # a backslash is no escape there, and shlex then leaves the quotes on
        words = [word.strip("\"'") for word in shlex.split(editor, posix=False)]
    else:
        words = shlex.split(editor)
    program, *options = words
    name = ntpath.splitext(ntpath.basename(program))[0].lower()
    forms = _AT_LINE.get(name, ("+{line}", "{path}")) if line else ("{path}",)
    return [
        shutil.which(program) or program,
        *options,
        *(form.format(path=path, line=line) for form in forms),
    ]


@contextmanager
def _signals_left_to_child() -> Iterator[None]:
    """Ctrl-C reaches the editor and us alike. A handler, unlike ignoring it, is not inherited."""
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGQUIT", "SIGBREAK") if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda *_: None) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
