"""A branch of the search, saved so that it can be entered again after backtracking has left it.

Terms and frames never change, so a branch is what it put on the trail and in the log. That is kept in
stretches from one choice point to the next, which branches share as far as they share choice points.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ...terms.core import Term, Var
from ...terms.trail import Forget
from ...terms.walk import rebuild
from ..frames import CATCHER, Choice, Frame, Procedure

if TYPE_CHECKING:
    from ..machine import Machine
    from .ancestors import Ancestor

ENTRIES_PER_STEP = 8
RESUMING_COST = 12
_FORGOTTEN = Forget(lambda: None)  # keeps the place of a cached fact, since the log has trail lengths


class Stretch(NamedTuple):
    earlier: Stretch | None
    height: int  # of the choice point at its end; -1 at the end of a branch
    catcher: Frame | None  # that choice point's frame, if it is catch/3's
    ancestor: Ancestor
    trail: list[Any]
    bound: list[tuple[Var, Term]]
    redos: list[Any]
    log: list[Any]

    def redo(self, m: Machine) -> None:
        m.trail += self.trail
        m.log += self.log
        for variable, value in self.bound:
            variable.ref = value
        for redo in self.redos:
            redo()


class Branches:
    """The branches above one choice point."""

    __slots__ = ("_floor", "_shared")

    def __init__(self, floor: int) -> None:
        self._floor = floor
        self._shared: list[tuple[int, Choice, Stretch]] = []  # what leads to each choice point, by height

    def save(self, m: Machine) -> Stretch | None:
        """The present branch, or None if something on its trail cannot be done again."""
        choices, shared = m.choices, self._shared
        while shared and (shared[-1][0] >= len(choices) or choices[shared[-1][0]] is not shared[-1][1]):
            shared.pop()
        height, start, stretch = shared[-1] if shared else (self._floor, choices[self._floor], None)
        for above, end in enumerate(choices[height + 1 :], height + 1):
            if not (stretch := _stretch(m, stretch, start, end, above)):
                return None
            shared.append((above, end, stretch))
            start = end
        return _stretch(m, stretch, start, _here(m), -1)

    def resume(self, m: Machine, branch: Stretch) -> list[Frame]:
        """Enter a branch from the floor. Of its choice points, it keeps and returns the catchers in force."""
        stretches: list[Stretch] = []
        stretch: Stretch | None = branch
        while stretch and stretch.height != self._floor:
            stretches.append(stretch)
            stretch = stretch.earlier
        trail, log, before = m.trail, m.log, len(m.trail)
        catchers: list[tuple[int, Choice]] = []
        for each in reversed(stretches):
            each.redo(m)
            if each.catcher:
                catchers.append((each.height, (each.catcher, len(trail), len(log), each.ancestor, m.scope)))
        m.loop_work += RESUMING_COST + (len(trail) - before + len(stretches)) // ENTRIES_PER_STEP
        catchers = [(height, choice) for height, choice in catchers if choice[0][1][1].ref is None]
        for height, choice in catchers:  # the frame that leaves one knows its height
            m.choices += [((LEFT, None, None), *choice[1:])] * (height - len(m.choices)) + [choice]
        m.ancestor = branch.ancestor
        m.push((LEFT, None, None))
        self._shared = [(len(m.choices) - 1, m.choices[-1], branch)]
        return [choice[0] for _, choice in catchers]


class Suspended(NamedTuple):
    """A whole search above some height: its present branch, and its choice points too."""

    choices: list[Choice]
    branch: Stretch
    scope: Any
    frame: Frame

    def resume(self, m: Machine) -> Frame:
        """The machine must be as ``suspend`` left it."""
        self.branch.redo(m)
        m.choices += self.choices
        m.ancestor, m.scope = self.branch.ancestor, self.scope
        return self.frame


def suspend(m: Machine, height: int, frame: Frame) -> Suspended | None:
    """Backtrack to where the choice point at this height was made, unless that could not be redone."""
    if (branch := _stretch(m, None, m.choices[height], _here(m), -1)) is None:
        return None
    suspended = Suspended(m.choices[height:], branch, m.scope, frame)
    m.drop_from(height)
    return suspended


def _here(m: Machine) -> Choice:
    return ((LEFT, None, None), len(m.trail), len(m.log), m.ancestor, None)


@Procedure
def LEFT(m: Machine, frame: Frame) -> None:
    """Stands for choice points that were tried before the branch was entered again."""


def _stretch(m: Machine, earlier: Stretch | None, start: Choice, end: Choice, height: int) -> Stretch | None:
    trail = [_FORGOTTEN if type(entry) is Forget else entry for entry in m.trail[start[1] : end[1]]]
    redos = [getattr(entry, "redo", None) for entry in trail if type(entry) not in (Var, Forget)]
    if None in redos:
        return None
    m.loop_work += 4 + len(trail) // ENTRIES_PER_STEP
    bound = [(entry, entry.ref) for entry in trail if type(entry) is Var]
    catcher = end[0] if end[0][0] is CATCHER else None
    return Stretch(earlier, height, catcher, end[3], trail, bound, redos, m.log[start[2] : end[2]])


def as_it_was(m: Machine, term: Term, mark: int) -> tuple[Term, bool]:
    """A copy of a term as it was when the trail had this length, and whether it has been bound since."""
    later = set(m.trail[mark:])
    fresh: dict[Var, Var] = {}
    m.visited += len(later) // ENTRIES_PER_STEP

    def look(part: Any) -> Any:
        m.visited += 1
        while type(part) is Var and part.ref is not None and part not in later:
            part = part.ref
        return part

    return rebuild(term, lambda variable: fresh.setdefault(variable, Var()), look), not later.isdisjoint(
        fresh
    )
