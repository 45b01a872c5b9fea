"""The machine with ancestors and a staged search."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from ...program.registry import DRAWS
from ...terms.core import Term
from ..core.frames import CallFrame, Frame, Procedure, Run
from ..core.limits import NODES_PER_STEP
from ..core.machine import Start
from ..store.machine import StoreMachine
from . import stages
from .ancestors import Ancestor, Ancestry
from .negation import is_in_a_condition
from .turns import Turns


class Sightings:
    """Counts of the events by which a program could tell that a goal has succeeded twice."""

    def __init__(self) -> None:
        self.solutions = 0  # answers, collected solutions and side effects
        self.repeats = 0  # solutions that were left out because they loop, and repeat another
        self.state = 0  # looks at the program's state, or at a count of solutions
        self.contrasts = 0  # tests such as \== that may have told two variables apart

    def of_proofs(self, repeats_too: bool = True) -> int:
        """Grows whenever another proof of a ground goal might have made a difference."""
        return self.solutions + self.repeats * repeats_too + DRAWS.count

    def of_state(self) -> int:
        """Grows with all that might go another way if the same solution came again."""
        return self.state + DRAWS.count


class LoopMachine(StoreMachine):
    ENTER, LEAVE = stages.ENTER, stages.LEAVE

    ancestor: Ancestor
    ancestry: Ancestry
    turns: Turns
    seen: Sightings
    next_look_ahead: int  # the loop work from which ``is_hopeless`` is asked

    def reset(self) -> None:
        super().reset()
        self.ancestry, self.turns, self.seen = Ancestry(self), Turns(self), Sightings()
        self.ancestor, self.scope = self.ancestry.root, None

    # What the floors above supply.

    @property
    @abstractmethod
    def is_deciding(self) -> bool:
        """Whether the present goals run only to decide a goal for a table."""

    @property
    @abstractmethod
    def unfinished_tables(self) -> int:
        """How many tables are being filled by the goals above this one."""

    @abstractmethod
    def has_one_stream(self, goal: Term, ancestor: Ancestor) -> bool:
        """Whether a loop has fed a resting producer, and by a lemma the ancestor has no other solution."""

    @abstractmethod
    def is_hopeless(self, frame: CallFrame) -> bool:
        """Whether a call is known to have no answer."""

    # Its own.

    @property
    def loops(self) -> int:
        """How many the present proof has closed."""
        return self.ancestry.assumed.number if self.ancestry.assumed else 0

    @property
    def effort(self) -> int:
        """The work that barren stages are charged: mostly loop tests, and a little for plain steps."""
        return self.work + self.inferences // 2 + self.visited // NODES_PER_STEP

    @property
    def pending(self) -> bool:
        """Whether ``solve`` has anything left to try."""
        return not all(map(stages.is_spent, islice(self.choices, 1, None)))

    def credit(self) -> None:
        """Note that the proof at which ``solve`` stopped gave a new answer."""
        self.seen.solutions += 1
        if self.staged:
            self.scope.search.solutions += 1
            self.scope.credit(self)
        self.turns.note_answer()

    def afresh(self, run: Run, ancestor: Ancestor | None = None) -> Start:
        """For ``apart``: run a function of a frame in no other search, by default with no ancestors."""

        def start(rest: Frame) -> Frame:
            self.scope, self.ancestor = None, ancestor or self.ancestry.root
            return (Procedure(run), None, rest)

        return start

    def ancestor_on_waking(self, parked_under: Ancestor, rest: Frame) -> Ancestor:
        """A woken goal keeps those of its ancestors that are still running.

        The goal that woke it is no ancestor of it. If a condition has begun since, the woken goal's failure
        may turn into their success, and then it keeps none.
        """
        kept, waker = parked_under, self.ancestor
        while kept.depth and kept is not waker:
            kept, waker = (kept.parent, waker) if kept.depth > waker.depth else (kept, waker.parent)
        return self.ancestry.root if kept.depth and is_in_a_condition(rest, kept) else kept

    def note_draw(self) -> None:
        self.ancestor.note_effect()

    def at_interval(self, frame: Frame | None, floor: int) -> Frame | None:
        return self.turns.take_turns(super().at_interval(frame, floor), floor)

    def check_limits(self) -> None:
        if self.scope is not None:
            self.scope.check(self)
        self.limits.check(self)

    @contextmanager
    def dry_run(self) -> Iterator[None]:
        supposition = self.ancestry.supposition
        try:
            with super().dry_run():
                yield
        finally:
            self.ancestry.supposition = supposition

    def close(self) -> None:
        ancestry = self.ancestry
        try:
            super().close()
        finally:
            ancestry.discard()
