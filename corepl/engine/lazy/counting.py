"""A resting goal leaves no choice point, however many solutions it has.

So whatever counts solutions, copies a stream or acts once for each needs a proof that there is just one.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from ...terms.core import Term
from ...terms.rational import variant_key
from ..store.waiting import Waiter
from .doubts import uncounted

if TYPE_CHECKING:
    from .machine import LazyMachine

LEMMA_COST = 1000  # steps


class Counting:
    def __init__(self, m: LazyMachine) -> None:
        self._machine = m
        self.has_lost_solutions = False  # whether this branch has dropped a check with several proofs
        self._determinate = 0  # the last claim at which all resting goals were shown to have one solution
        self._sole_streams: dict[Hashable, bool] = {}

    @property
    def newest(self) -> object:
        """Changes whenever a goal is called and rests, but not when one that rests already takes a step."""
        lazy = self._machine.lazy
        return lazy.step or lazy.claim

    def count(self, newest: object) -> None:
        """A solution is counted. The goals that have rested since ``newest`` must not stand for several."""
        if self._machine.lazy.start and self.newest != newest:
            self.require_one_solution()

    def require_one_solution(self, among: Sequence[Waiter] | None = None) -> None:
        """Of the resting goals among these, which include the makers of their inputs. By default, of all."""
        lazy = self._machine.lazy
        if self.has_lost_solutions:
            lazy.doubt = lazy.doubt or uncounted()
        goals = lazy.goals_of(lazy.all() if among is None else among)
        is_known = lazy.step is None and self._determinate == lazy.claim and not lazy.chose
        if not goals or lazy.doubt or is_known:
            return
        if not self.is_determinate(goals, may_stall=True):
            lazy.doubt = lazy.unproved(goals) or uncounted()
        elif lazy.step is None and (among is None or len(goals) == len(lazy.all())):
            self._determinate = lazy.claim

    def is_sole_stream(self, goal: Term) -> bool:
        """Whether a goal is proved to have just one solution, which is ground."""
        name = variant_key(goal)
        if name not in self._sole_streams:
            self._sole_streams[name] = self.is_determinate([goal], ground=True)
        return self._sole_streams[name]

    def is_determinate(self, goals: list[Term], ground: bool = False, may_stall: bool = False) -> bool:
        m, prover, work = self._machine, self._machine.lazy.prover, self._machine.settings.verdict_work
        m.work += LEMMA_COST
        return prover is not None and prover.is_determinate(m.program, goals, work, ground, may_stall)
