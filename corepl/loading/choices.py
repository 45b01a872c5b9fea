"""The settings that files choose by a flag. Each choice goes when its file does."""

from __future__ import annotations

from typing import NamedTuple

from ..program.database import Program

CHOSEN = ("mode", "search")


class Choice(NamedTuple):
    flag: str
    value: str


def choose(program: Program, source: str, flag: str, value: str) -> None:
    program.holdings[source] = (*program.holdings.get(source, ()), Choice(flag, value))
    program.flags[flag] = value


def withdraw(program: Program, source: str) -> None:
    """Undo a source's choices that still stand, in favour of what another source chose."""
    made = [
        (by, held) for by, all_held in program.holdings.items() for held in all_held if type(held) is Choice
    ]
    for owner, (flag, value) in made:
        if owner == source and program.flags.get(flag) == value:
            del program.flags[flag]
            program.flags.update(other for by, other in made if by != source and other.flag == flag)
