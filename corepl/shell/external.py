"""The two programs that the shell runs: the user's editor, and Graphviz."""

from __future__ import annotations

import os

from ..errors import UsageError


def run_editor(path: str) -> None:
    import shlex
    import subprocess

    editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or ("notepad" if os.name == "nt" else "vi")
    try:
        status = subprocess.call([*shlex.split(editor, posix=os.name != "nt"), os.path.abspath(path)])
    except (OSError, ValueError):
        raise UsageError(f"cannot run the editor {editor}; name yours in the variable EDITOR") from None
    if status:
        raise UsageError(f"the editor ended with status {status}, so nothing was loaded")
