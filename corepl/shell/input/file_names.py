"""File names in the argument of a command."""

from __future__ import annotations

import os
import re

from ...errors import UsageError

_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|((?:\\ |\S)+)""")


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
