"""The machine with a store, and its second loop, for while a goal is parked or a cleanup waits for a cut.

After each frame that loop wakes what the frame's bindings woke. A procedure that would decide something
before those goals have run has a ``watched`` form that does not.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import Any

from ...terms.core import Key, Term, Var
from ..clauses.control import Bridge
from ..clauses.resolution import apply
from ..core.cleanups import after_cut
from ..core.frames import Frame, Run
from ..core.machine import BaseMachine
from .waiting import Store, Waiter

WATCHING_COST = 1  # steps, for each frame


class StoreMachine(BaseMachine):
    store: Store

    def reset(self) -> None:
        self.store = Store(self)

    def run_watched(self, frame: Any, ticks: Iterator[int]) -> Frame | None:
        choices, trail, log, store, cleanups = self.choices, self.trail, self.log, self.store, self.cleanups
        parked, began = store.parked, self.frames_run
        if not store.is_in_use and not cleanups:
            self.watched, self.careful = False, self.interpreting
            self.end_burst()
        for _ in ticks:
            if frame is None:
                frame, mark, logged, self.ancestor, self.scope = choices.pop()
                while len(trail) > mark:
                    trail.pop().ref = None
                del log[logged:]
            mark, procedure = len(trail), frame[0]
            frame = (procedure.watched or procedure.run)(self, frame)
            if cleanups:
                frame = after_cut(self, frame)
            if frame is not None and len(trail) > mark:
                for entry in trail[mark:]:
                    if entry in parked:
                        frame = store.wake(mark, frame)
                        break
        self.overhead += WATCHING_COST * (self.frames_run - began)
        return frame

    @abstractmethod
    def ancestor_on_waking(self, parked_under: Any, rest: Frame) -> Any:
        """The nearest ancestor for a woken goal, given the one that it had when it was parked."""

    # A parked producer stands for work that Prolog would have done already. So ``lazy`` must hear of whatever
    # would depend on that work.

    @abstractmethod
    def before_commit(self, height: int) -> None:
        """The choice points from this height up are about to go, or with -1, something is done for good."""

    @abstractmethod
    def holds_so_far(self) -> bool:
        """A solution is about to be kept or counted. False if a parked goal turns out to fail."""

    @abstractmethod
    def before_reading(self, term: Term, key: Key) -> None:
        """A predicate is about to read or keep the whole of a term."""

    @abstractmethod
    def before_copy(self, waiters: list[Waiter]) -> None:
        """A term is about to be copied, with these goals that wait on it."""

    @abstractmethod
    def after_parking(self, variables: Iterable[Var]) -> None:
        """A client has begun to wait on these variables."""

    @abstractmethod
    def count_mark(self) -> object:
        """Taken before a goal whose solutions are counted, to be given to ``before_count``."""

    @abstractmethod
    def before_count(self, mark: object) -> None:
        """One of that goal's solutions is about to be counted."""


def _by_clause(head: Any, body: Any) -> Run:
    clause = Bridge(head, body)
    return lambda m, frame: apply(m, clause, frame[1], frame[2])


_A, _B = Var(), Var()
BY_CLAUSES: dict[Key, Run] = {
    ("\\=", 2): _by_clause(("\\=", _A, _B), ("\\+", ("=", _A, _B))),
    ("memberchk", 2): _by_clause(("memberchk", _A, _B), (",", (":", "lists", ("member", _A, _B)), "!")),
}
"""The built-ins that commit to a unification, as clauses, so that woken goals have their say."""
