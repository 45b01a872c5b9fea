"""The table of subgoals, and the completion of its strongly connected components (SCCs).

The result of a subgoal is not final just because its clauses have been run. With

    a :- b.     a.      b :- a.

the clauses of b end while nothing is known of a, and yet b holds. So a subgoal stays on the *completion
stack* until it is complete. As in Tarjan's algorithm, each evaluation notes the oldest subgoal there that it
depends on. If that is its own, it is the *leader* of an SCC, which is the stack from there up. A leader does
the work that is pending in its SCC until none is left, and then all the members are complete together.

What that work is depends on the kind of fixed point, which a subclass of ``Evaluation`` supplies:

    policy                a subgoal has     pending work                        fixed point
    tabled.Generator      a set of answers  consumers with answers to see       least
    attempts.Attempt      a truth value     goals that read a changed result    least, greatest or mixed

An SCC has one policy. A dependency that would join two raises ``Unsettled``, so the truth values give way,
and the ordinary search runs their goals inside the SCC of answers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable
from typing import Any

from ..core.frames import Frame

COMPLETE = -1  # the place of a subgoal that has left the completion stack


class Unsettled(Exception):
    """A table of truth values cannot stand in for the search here, so the goal goes back to the search."""


class Subgoal:
    """An entry of the table. Goals that are variants of one another have the same name."""

    __slots__ = ("name", "place")
    name: Any
    place: int  # on the completion stack


class SubgoalTable:
    """The subgoals of one query, and the state of those that are incomplete."""

    def __init__(self) -> None:
        self.subgoals: dict[Hashable, Any] = {}
        self.stack: list[Any] = []  # the completion stack
        self.pending: list[Any] = []  # work that no leader has taken yet
        self.running: Any = None  # the innermost evaluation

    def abolish(self) -> None:
        """Forget every subgoal that is complete."""
        self.subgoals = {subgoal.name: subgoal for subgoal in self.stack}


class Evaluation(ABC):
    """Runs the clauses of a subgoal and, if that turns out to be a leader, completes its SCC.

    It stands on the trail, below its own choice points. Backtracking reaches it before it has ended only
    after an exception, and then discards all that it left incomplete.
    """

    def __init__(self, m: Any, new: Subgoal | None, is_apart: bool = False) -> None:
        """Begin to evaluate a new subgoal, or with None, to run a known one again.

        An evaluation that is apart may depend on no incomplete subgoal from before it began.
        """
        tables = self.tables = m.tables
        outer = self.outer = tables.running
        place = self.place = self.oldest = len(tables.stack)
        # The outer evaluation, if the two may be in one SCC.
        self.caller: Any = outer if type(outer) is type(self) and not is_apart else None
        self.floor: int = self.caller.floor if self.caller else place  # its SCC may not reach below this
        self.since = len(tables.pending)  # its SCC's pending work begins here
        m.trail.append(self)
        tables.running = self
        if new is not None:
            new.place = place
            tables.stack.append(new)
            tables.subgoals[new.name] = new

    # The policy.

    @abstractmethod
    def next_step(self, m: Any, work: list[Any]) -> Frame | None:
        """Take on more work, and return frames that do some and then call ``drive``. None if all is done."""

    @abstractmethod
    def unfinished(self) -> Collection[Any]:
        """The work that it has taken on and not done."""

    @abstractmethod
    def complete(self, m: Any, members: list[Any]) -> None:
        """Make the results of its SCC final, now that they are a fixed point."""

    @abstractmethod
    def abandon(self, members: list[Any]) -> None:
        """Hear that an exception has ended it, and that these subgoals will never be complete."""

    @abstractmethod
    def resume_caller(self, m: Any) -> Frame | None:
        """What runs once it has ended, whether or not its subgoal is complete."""

    # The core.

    @property
    def is_leader(self) -> bool:
        return self.oldest == self.place

    def depend_on(self, subgoal: Subgoal) -> None:
        """Note that the running evaluation uses a subgoal that is incomplete."""
        if subgoal.place < self.oldest:
            if subgoal.place < self.floor:
                raise Unsettled
            self.oldest = subgoal.place

    def drive(self, m: Any) -> Frame | None:
        """Go on after the subgoal's clauses have been run, and after each step towards the fixed point."""
        if self.is_leader:
            stack, pending = self.tables.stack, self.tables.pending
            work = pending[self.since :]
            del pending[self.since :]
            if step := self.next_step(m, work):
                return step
            members = stack[self.place :]
            self.complete(m, members)
            for member in members:
                member.place = COMPLETE
            del stack[self.place :]
        elif unfinished := self.unfinished():
            self.tables.pending[self.since : self.since] = unfinished
        self.leave()
        return self.resume_caller(m)

    def leave(self) -> None:
        """End the evaluation. Its caller depends on all that it depended on."""
        self.tables.running, caller = self.outer, self.caller
        if caller and self.oldest < caller.oldest:
            caller.oldest = self.oldest

    def _discard(self, _: None) -> None:
        tables = self.tables
        if tables.running is not self:
            return
        members = tables.stack[self.place :]
        del tables.stack[self.place :], tables.pending[self.since :]
        for member in members:
            tables.subgoals.pop(member.name, None)
        self.abandon(members)
        self.leave()

    ref = property(None, _discard)  # backtracking sets this on each entry of the trail

    def redo(self) -> None:  # noqa: B027
        """A saved branch that is entered again does not begin the evaluation again."""
