"""The machine with producers that rest. It hears from the floors below of all that might depend on one."""

from __future__ import annotations

from collections.abc import Iterable

from ...program.hooks import bends
from ...program.kinds import has_base_case
from ...program.purity import natures_of
from ...terms.core import Key, Term, Var, key_of
from ...terms.rational import is_variant
from ...terms.unify import match
from ..clauses.control import LEAVE_CATCH
from ..core.frames import CUT, SOFT_CUT, Frame, Procedure, Run
from ..core.history import as_it_was
from ..loops.ancestors import Ancestor
from ..store.waiting import Waiter
from ..tables.machine import TableMachine
from .checks import settle_checks
from .resting import Laziness


class LazyMachine(TableMachine):
    lazy: Laziness

    def reset(self) -> None:
        super().reset()
        self.lazy = Laziness(self)

    def before_commit(self, height: int) -> None:
        self.lazy.commit(height)

    def holds_so_far(self) -> bool:
        return settle_checks(self)

    def before_reading(self, term: Term, key: Key) -> None:
        self.lazy.require_finished(term, key)

    def before_copy(self, waiters: list[Waiter]) -> None:
        self.lazy.commit(len(self.choices))
        self.lazy.counting.require_one_solution(waiters)  # the copy of a producer would choose for itself

    def after_parking(self, variables: Iterable[Var]) -> None:
        if self.lazy.start and any(map(self.lazy.resting_on, variables)):
            self.lazy.need_lemma()

    def count_mark(self) -> object:
        return self.lazy.counting.newest

    def before_count(self, mark: object) -> None:
        self.lazy.counting.count(mark)

    def has_one_stream(self, goal: Term, ancestor: Ancestor) -> bool:
        key, program = key_of(goal), self.program
        if not self.lazy.ever_rested or self.store.parked or has_base_case(program, key):
            return False
        if self.settings.search == "dfs" or bends(program, key):
            return False
        called = as_it_was(self, ancestor.goal, ancestor.mark)[0]
        covers = is_variant(called, goal) if natures_of(program, key) else match(called, goal) is not None
        return covers and self.lazy.counting.is_sole_stream(called)


def _committing(cut: Procedure) -> Run:
    def run(m: LazyMachine, frame: Frame) -> Frame | None:
        if frame[1] < m.lazy.unproved_at and not settle_checks(m):
            return None
        m.lazy.cut(frame[1])
        return cut.run(m, frame)

    return run


def _leave_catch(m: LazyMachine, frame: Frame) -> Frame | None:
    if frame[1][1] <= m.lazy.unproved_at and not settle_checks(m):
        return None
    m.lazy.leave(frame[1][1] - 1)
    return LEAVE_CATCH.run(m, frame)


LEAVE_CATCH.watched = _leave_catch
CUT.watched, SOFT_CUT.watched = _committing(CUT), _committing(SOFT_CUT)
