"""What a trail holds besides bound variables.

Backtracking sets ``ref`` to None on every entry, which is how each of these learns of it. A branch that was
put off is entered again by ``redo``.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


class Undo:
    """Runs an action on backtracking."""

    __slots__ = ("action", "redo")

    def __init__(self, action: Callable[[], object], redo: Callable[[], object] | None = None) -> None:
        self.action, self.redo = action, redo

    ref = property(None, lambda self, _: self.action())


class Forget(Undo):
    """An undo that drops cached facts, and so may also be run early."""

    __slots__ = ()


class Assignment:
    """A change to an attribute."""

    __slots__ = ("name", "new", "old", "owner")

    def __init__(self, owner: object, name: str, new: Any) -> None:
        self.owner, self.name, self.old, self.new = owner, name, getattr(owner, name), new

    def redo(self) -> None:
        setattr(self.owner, self.name, self.new)

    ref = property(None, lambda self, _: setattr(self.owner, self.name, self.old))


class Retraction:
    """An earlier entry has been undone ahead of its time, so backtracking does it again."""

    __slots__ = ("entry",)
    entry: Any

    def redo(self) -> None:
        self.entry.ref = None

    ref = property(None, lambda self, _: self.entry.redo())
