"""File names and flags in the argument of a command."""

from __future__ import annotations

import os
import re

from ...errors import UsageError

FILE_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|((?:\\ |\S)+)""")


def paths_in(argument: str) -> list[str]:
    """File names, each bare or in quotes. One name with spaces needs no quotes if the file exists."""
    found, whole = FILE_WORD.findall(argument), os.path.expanduser(argument)
    if len(found) > 1 and os.path.isfile(whole):
        return [whole]
    if any(bare.startswith(("'", '"')) for _, _, bare in found):
        raise UsageError(f"the quotation in {argument} is not closed")
    return [
        os.path.expanduser(single or double or bare.replace("\\ ", " ")) for single, double, bare in found
    ]


def one_path(argument: str) -> str:
    paths = paths_in(argument)
    if len(paths) != 1 or not paths[0] or "\0" in paths[0]:
        raise UsageError("give one file name, in quotes if it has spaces")
    return paths[0]


def take_flags(argument: str, *known: str) -> tuple[set[str], str]:
    """The flags, wherever they stand, and the rest of the argument."""
    flags = {word[0] for word in FILE_WORD.finditer(argument) if word[0].startswith("--")}
    if unknown := flags - set(known):
        raise UsageError(f"this command knows {' and '.join(known)}, but not {min(unknown)}")
    return flags, FILE_WORD.sub(lambda word: "" if word[0] in flags else word[0], argument).strip()
