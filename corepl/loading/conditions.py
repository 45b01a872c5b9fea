"""Which parts of a file count: ``:- if``, ``elif``, ``else`` and ``endif``, and blocks of unit tests."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..errors import Place, UsageError
from ..terms.core import Term, key_of

_OPENING = {("if", 1): "endif", ("begin_tests", 1): "end_tests", ("begin_tests", 2): "end_tests"}
_FOLLOWING = {
    ("elif", 1): "endif",
    ("else", 0): "endif",
    ("endif", 0): "endif",
    ("end_tests", 1): "end_tests",
}


@dataclass(slots=True)
class Block:
    closer: str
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
        if key in _OPENING:
            taken = self.active and key == ("if", 1) and self._holds(goal[1])
            self.blocks.append(Block(_OPENING[key], place, taken, taken or not self.active))
        elif key not in _FOLLOWING:
            return False
        elif not self.blocks or self.blocks[-1].closer != _FOLLOWING[key]:
            opener = "begin_tests" if key[0] == "end_tests" else "if"
            raise UsageError(f"`:- {key[0]}` has no `:- {opener}` before it")
        elif key[0] == self.blocks[-1].closer:
            self.blocks.pop()
        else:
            block = self.blocks[-1]
            block.active = not block.settled and (key[0] == "else" or self._holds(goal[1]))
            block.settled |= block.active
        self.active = not self.blocks or self.blocks[-1].active
        return True
