"""The shell's dealings with files and other programs: saving, editing and drawing."""

from __future__ import annotations

import os
import re
from contextlib import suppress

from ..errors import UsageError

_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|((?:\\ |\S)+)""")
_SUGGESTION = re.compile(r"^%\s*\?- (.+)$", re.MULTILINE)
_SUGGESTIONS_WITHIN = 20_000  # characters from the start of a file


def paths_in(argument: str) -> list[str]:
    """File names, each bare or in quotes. One name with spaces needs no quotes if the file exists."""
    words = ["".join(parts).replace("\\ ", " ") for parts in _WORD.findall(argument)]
    whole = os.path.expanduser(argument)
    return [whole] if len(words) > 1 and os.path.isfile(whole) else [os.path.expanduser(w) for w in words]


def one_path(argument: str) -> str:
    paths = paths_in(argument)
    if len(paths) != 1 or not paths[0] or "\0" in paths[0]:
        raise UsageError("give one file name, in quotes if it has spaces")
    return paths[0]


def suggested_queries(path: str) -> list[str]:
    """The queries that a file offers in comments, each on a line that starts ``% ?-``."""
    if os.path.isfile(path):
        with suppress(OSError), open(path, encoding="utf-8", errors="replace") as file:
            return [query.strip() for query in _SUGGESTION.findall(file.read(_SUGGESTIONS_WITHIN))]
    return []


def write_atomically(path: str, text: str) -> None:
    """Afterwards the file is either whole and new, or as it was. A link is followed, and a mode kept."""
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        raise UsageError(f"cannot write {path}: it is not an ordinary file")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise UsageError(f"cannot write {path}: it is read-only")
    draft = os.path.join(os.path.dirname(target), f".corepl-{os.urandom(6).hex()}")
    try:
        with open(draft, "x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {(error.strerror or str(error)).lower()}") from None
    finally:
        with suppress(OSError):
            os.remove(draft)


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


def to_svg(dot: str) -> str:
    import subprocess

    try:
        done = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, encoding="utf-8", check=False)
    except OSError:
        raise UsageError(
            "SVG needs Graphviz, whose dot command is not installed; write FILE.dot instead"
        ) from None
    if done.returncode:
        raise UsageError(f"Graphviz failed: {done.stderr.strip()}")
    return done.stdout
