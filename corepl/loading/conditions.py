"""Which parts of a file count: ``:- if``, ``elif``, ``else`` and ``endif``."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..errors import Place, UsageError
from ..terms.core import Term, key_of


class Block(NamedTuple):
    place: Place
    active: bool
    settled: bool  # no later branch may be taken


class Conditions:
    """The blocks that are open at the point reached in one file."""

    def __init__(self, holds: Callable[[Term], bool]) -> None:
        self.blocks: list[Block] = []
        self.active = True
        self._holds = holds

    def follow(self, goal: Any, place: Place) -> bool:
        """Act on a directive if it opens, turns or closes a block, and say whether it does."""
        key = key_of(goal)
        if key == ("if", 1):
            taken = self.active and self._holds(goal[1])
            self.blocks.append(Block(place, taken, taken or not self.active))
        elif key not in (("elif", 1), ("else", 0), ("endif", 0)):
            return False
        elif not self.blocks:
            raise UsageError(f"`:- {key[0]}` has no `:- if` before it")
        elif key[0] == "endif":
            self.blocks.pop()
        else:
            opened, _, settled = self.blocks[-1]
            taken = not settled and (key[0] == "else" or self._holds(goal[1]))
            self.blocks[-1] = Block(opened, taken, settled or taken)
        self.active = not self.blocks or self.blocks[-1].active
        return True
