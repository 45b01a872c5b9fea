"""Which loops are guesses, and the place that is kept for Prolog's run. ``turns.py`` explains both."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ...terms.walk import unbound_in
from ..frames import CATCHER, CallFrame, Choice
from .ancestors import Ancestor, is_last_goal
from .branches import Stretch, Suspended, as_it_was
from .stages import NEXT_BRANCH, Scope

if TYPE_CHECKING:
    from ..machine import Machine
    from .calls import Looping

FIRST_TURN = 8  # the part of stage_work that the first turn takes


def may_guess(m: Machine, looping: Looping) -> bool:
    """Whether ``turns.py`` looks after its loops. A looser rule, or no unrolling, promises nothing."""
    is_default = m.loop_rule == "restricted" and m.settings.search != "basic"
    return looping.guesses and is_default and m.scope is not None


def only_repeats(m: Machine, call: CallFrame, ancestor: Ancestor) -> bool:
    """Whether Prolog gets from a goal identical to its ancestor only the solutions that it has had of that.

    It might get instances of them, if the ancestor has been bound since its call or has goals left to run.
    """
    _, goal, rest = call
    if not unbound_in(m, [goal]):
        return True
    return is_last_goal(rest, ancestor) and not as_it_was(m, ancestor.goal, ancestor.mark)[1]


class Progress(NamedTuple):
    """What a run does that cannot be taken back."""

    solutions: int
    effects: int
    balls: int  # that a catch/3 around the bookmark has taken


class Bookmark:
    """A goal that has been guessed at and not yet unrolled, and the two runs while they take turns."""

    def __init__(self, m: Machine, call: CallFrame, branch: Stretch) -> None:
        self.call, self.branch = call, branch
        self.scope: Scope = m.scope  # of the staged search; each run has its stack from that height up
        self.prolog: Scope | None = None  # of Prolog's run, during its turn
        self.waiting: Suspended | None = None  # the run whose turn it is not
        # Each catch/3 around the goal, known by the variable that says when it is left.
        self.catchers = {choice[0][1][1] for choice in m.choices[m.scope.height :] if catches(choice)}
        self.is_done = False  # whether Prolog's run has found all that lies below it
        self.is_counted = False  # whether a count around the goal has taken a solution that came after it
        self.tables, self.frames = len(m.tables.producing), m.frames_run
        self.progress = self.progress_now(m)
        self.turn = m.settings.stage_work // FIRST_TURN + self.scope.allowance
        self.begin_turn(m)

    def begin_turn(self, m: Machine) -> None:
        self.began, self.steps_before = m.effort, m.steps

    def progress_now(self, m: Machine) -> Progress:
        search = self.scope.search
        balls = len(search.abandoned & self.catchers) if search.abandoned else 0
        return Progress(search.solutions, m.effects, balls)

    def has_left_a_catch(self, m: Machine) -> bool:
        """Whether the staged search has backtracked out of a catch/3 around the goal."""
        frames = (choice[0] for choice in islice(m.choices, self.scope.height, None))
        return bool(self.catchers) and not self.catchers <= {
            data[1] for each, data, _ in frames if each is CATCHER
        }

    def is_cut_away(self, m: Machine) -> bool:
        floor = m.choices[self.scope.height] if len(m.choices) > self.scope.height else None
        return floor is None or floor[0][0] is not NEXT_BRANCH or floor[4] is not (self.prolog or self.scope)


def catches(choice: Choice) -> bool:
    """Whether it belongs to a catch/3 that is in force."""
    procedure, data, _ = choice[0]
    return procedure is CATCHER and data[1].ref is None
