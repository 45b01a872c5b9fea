"""One line of help for every public predicate, read from catalog.txt.

There a line ``# Title`` opens a family. Any other line has three fields with two spaces between them:
the predicates (``write/1,2``), a usage with its optional arguments in brackets, and what it does.
"""

from __future__ import annotations

import os
import re
from functools import cache
from typing import NamedTuple

from ..terms.core import Key


class Entry(NamedTuple):
    family: str
    keys: tuple[Key, ...]
    help: str


def is_private(key: Key) -> bool:
    """Whether it is one of the library's own helpers."""
    return key[0].startswith("$") and key[0] != "$"


@cache
def entries() -> tuple[Entry, ...]:
    found = []
    family = ""
    with open(os.path.join(os.path.dirname(__file__), "catalog.txt"), encoding="utf-8") as file:
        for line in filter(None, file.read().splitlines()):
            if line.startswith("# "):
                family = line[2:]
                continue
            indicators, usage, text = re.split(" {2,}", line)
            names = [word.rpartition("/") for word in indicators.split()]
            keys = tuple((name, int(arity)) for name, _, arities in names for arity in arities.split(","))
            found.append(Entry(family, keys, f"{usage}: {text}"))
    return tuple(found)


def catalog() -> dict[Key, str]:
    return {key: entry.help for entry in entries() for key in entry.keys}
