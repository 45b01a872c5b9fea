"""The loops that the present proof rests on, those inside a negation or findall/3 included."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.kinds import has_base_case, kind_of
from ...syntax.writer import format_indicator
from ...terms.core import Key

if TYPE_CHECKING:
    from .machine import LoopMachine


class Assumed:
    """One loop, after those before it. As a trail entry it takes itself back on backtracking."""

    __slots__ = ("before", "last", "machine", "number")

    def __init__(self, m: LoopMachine, keys: frozenset[Key], hidden: bool) -> None:
        self.machine = m
        before = self.before = m.ancestry.assumed
        self.number: int = before.number + 1 if before else 1
        # The number of each predicate's last loop so far, the hidden ones apart.
        self.last: dict[tuple[Key, bool], int] = before.last.copy() if before else {}
        for key in keys:
            self.last[key, hidden] = self.number

    def redo(self) -> None:
        self.machine.ancestry.assumed = self

    def _undo(self, _: object) -> None:
        self.machine.ancestry.assumed = self.before

    ref = property(None, _undo)


def count_loop(m: LoopMachine, keys: frozenset[Key], hidden: bool = False) -> None:
    """Note that the present proof rests on a loop of these predicates: a hidden one, by way of a failure."""
    assumed = Assumed(m, keys, hidden)
    assumed.redo()
    m.trail.append(assumed)
    m.may_be_circular = True


def looped_since(m: LoopMachine, mark: Assumed | None = None, hidden: bool = True) -> frozenset[Key]:
    """The predicates looped on since ``m.ancestry.assumed`` was the mark."""
    assumed, since = m.ancestry.assumed, mark.number if mark else 0
    last = assumed.last.items() if assumed else ()
    return frozenset(
        [key for (key, is_hidden), number in last if number > since and (hidden or not is_hidden)]
    )


def by_default(m: LoopMachine, keys: frozenset[Key]) -> list[Key]:
    """Those of the predicates that nobody declared."""
    return [key for key in sorted(keys) if not kind_of(m.program, key).declared]


def note_defaults(m: LoopMachine, keys: frozenset[Key]) -> None:
    """A result rests on loops of these. Where one looks like ordinary recursion, say why it could loop."""
    for key in by_default(m, keys):
        if has_base_case(m.program, key):
            name = format_indicator(key)
            m.notes[
                f"{name} is coinductive by default, and this rests on a loop in it; "
                f":- inductive {name} or mode sld gives Prolog's answers"
            ] = None
