"""A branch of the search, saved so that it can be entered again after backtracking has left it.

Terms and frames never change, so a branch is what it put on the trail and in the log. That is kept in
stretches from one choice point to the next, which branches share as far as they share choice points.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ...terms.core import Term, Var
from ...terms.trail import Forget
from ..clauses.control import Catch, catch_of, catches
from ..core.frames import CATCHER, Choice, Frame, Procedure
from ..core.history import ENTRIES_PER_STEP

if TYPE_CHECKING:
    from .ancestors import Ancestor
    from .machine import LoopMachine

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

    def redo(self, m: LoopMachine) -> None:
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

    def save(self, m: LoopMachine) -> Stretch | None:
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

    def resume(self, m: LoopMachine, branch: Stretch) -> list[Catch]:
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
        m.work += RESUMING_COST + (len(trail) - before + len(stretches)) // ENTRIES_PER_STEP
        catchers = [(height, choice) for height, choice in catchers if catches(choice)]
        for height, choice in catchers:  # the frame that leaves one knows its height
            m.choices += [((LEFT, None, None), *choice[1:])] * (height - len(m.choices)) + [choice]
        m.ancestor = branch.ancestor
        m.push((LEFT, None, None))
        self._shared = [(len(m.choices) - 1, m.choices[-1], branch)]
        return [catch for _, choice in catchers if (catch := catch_of(choice))]


class Suspended(NamedTuple):
    """A whole search above some height: its present branch, and its choice points too."""

    choices: list[Choice]
    branch: Stretch
    scope: Any
    frame: Frame

    def resume(self, m: LoopMachine) -> Frame:
        """The machine must be as ``suspend`` left it."""
        self.branch.redo(m)
        m.choices += self.choices
        m.ancestor, m.scope = self.branch.ancestor, self.scope
        return self.frame


def suspend(m: LoopMachine, height: int, frame: Frame) -> Suspended | None:
    """Backtrack to where the choice point at this height was made, unless that could not be redone."""
    if (branch := _stretch(m, None, m.choices[height], _here(m), -1)) is None:
        return None
    suspended = Suspended(m.choices[height:], branch, m.scope, frame)
    m.drop_from(height)
    return suspended


def _here(m: LoopMachine) -> Choice:
    return ((LEFT, None, None), len(m.trail), len(m.log), m.ancestor, None)


@Procedure
def LEFT(m: LoopMachine, frame: Frame) -> None:
    """Stands for choice points that were tried before the branch was entered again."""


def _stretch(
    m: LoopMachine, earlier: Stretch | None, start: Choice, end: Choice, height: int
) -> Stretch | None:
    trail = [_FORGOTTEN if type(entry) is Forget else entry for entry in m.trail[start[1] : end[1]]]
    redos = [getattr(entry, "redo", None) for entry in trail if type(entry) not in (Var, Forget)]
    if None in redos:
        return None
    m.work += 4 + len(trail) // ENTRIES_PER_STEP
    bound = [(entry, entry.ref) for entry in trail if type(entry) is Var]
    catcher = end[0] if end[0][0] is CATCHER else None
    return Stretch(earlier, height, catcher, end[3], trail, bound, redos, m.log[start[2] : end[2]])
