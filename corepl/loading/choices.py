"""The settings that files choose by a flag. Each choice goes when its file does.

Who chose what is itself kept among the flags, under a private name, so a failed load takes it back too.
"""

from __future__ import annotations

from typing import Any

from ..program.database import Program

CHOSEN = ("mode", "search")
_RECORD = "$choices"  # a tuple of (source, flag, value), oldest first


def choose(program: Program, source: str, flag: str, value: str) -> None:
    record: Any = program.flags.get(_RECORD, ())
    program.flags |= {_RECORD: (*record, (source, flag, value)), flag: value}


def withdraw(program: Program, source: str) -> None:
    """Undo a source's choices that still stand, in favour of what another source chose."""
    record: Any = program.flags.get(_RECORD, ())
    kept: Any = tuple(choice for choice in record if choice[0] != source)
    for owner, flag, value in record:
        if owner == source and program.flags.get(flag) == value:
            del program.flags[flag]
            program.flags |= {name: earlier for _, name, earlier in kept if name == flag}
    if record:
        program.flags[_RECORD] = kept
