"""The whole solver: the machine of the top floor, with what needs to know all the floors at once."""

from __future__ import annotations

from ..errors import LimitReached, PrologError
from ..terms.core import Key, Term, Var, key_of
from ..terms.walk import copy
from .clauses.control import CALL, Bridge, catches
from .clauses.culprits import running_clause
from .core.cleanups import unwind
from .core.frames import NOTE, Call, Frame, Procedure
from .lazy.machine import LazyMachine
from .linking import procedure_for
from .loops.collecting import own_search
from .standstill import FIRST_LOOK, GROWTH, Onlooker
from .tables.delays import spared_from, undecided


class Machine(LazyMachine):
    _look_for_standstill_at = FIRST_LOOK

    def at_interval(self, frame: Frame | None, floor: int) -> Frame | None:
        if self.inferences >= self._look_for_standstill_at and not self.limits.alarms:
            self._look_for_standstill_at, self.onlooker = GROWTH * self.inferences, Onlooker(self)
        return super().at_interval(frame, floor)

    def procedure(self, key: Key, in_library: bool) -> Call:
        return procedure_for(self.program, key, in_library)

    def once(self, goal: Term) -> bool:
        lazy, floor = self.lazy, len(self.choices)
        self.tables.note_goal(goal)
        was_inside, lazy.is_inside_builtin = lazy.is_inside_builtin, True
        was_staged, self.staged = self.staged, self.loop_rule is not None  # the query need not show this goal
        try:
            return bool(
                self.apart(lambda rest: own_search(self, goal, (_KEEP_FIRST, floor, rest)), "bindings")
            )
        finally:
            lazy.is_inside_builtin, self.staged = was_inside, was_staged

    def recover(self, trouble: Exception, floor: int, frame: Frame | None) -> Frame:
        if isinstance(trouble, PrologError):
            return self._unwind_to_catcher(trouble, floor, frame)
        if isinstance(trouble, LimitReached):
            return self.turns.recover(trouble, floor)
        return self.turns.give_way(trouble.args[0], floor)

    def _unwind_to_catcher(self, error: PrologError, floor: int, frame: Frame | None) -> Frame:
        """Go on with the recovery of the catch/3 that takes the ball, or raise it again."""
        lazy, store = self.lazy, self.store
        doubt, delays, spared = lazy.doubt_of(error), self.tables.delays, spared_from(self)
        waiters = store.waiters(error.term) if store.parked else []
        thrown = copy(("", error.term, *[waiter.goal for waiter in waiters]))
        error.term = thrown[1]
        for height in range(len(self.choices) - 1, floor - 1, -1):
            choice = self.choices[height]
            if self.turns.bookmark and self.turns.stops_ball(height, choice):
                return self.turns.recover(error, floor)
            if not catches(choice):
                continue
            (_, catch, rest), mark, logged, ancestor, scope = choice
            _, _, catcher, recovery = catch.goal
            lazy.commit(height)
            lazy.doubt = lazy.doubt or doubt
            unwind(self, height)
            self.undo(mark)
            _, ball, *goals = copy(thrown)
            store.repark(list(zip(waiters, goals, strict=True)))
            if self.unify_with(catcher, ball, self.checking):
                if delays is not self.tables.delays or height < spared:
                    raise undecided(self, delays.goal if delays else None, "an exception that is caught")
                del self.choices[height:], self.log[logged:]
                self.ancestor, self.scope = ancestor, scope
                if scope:
                    scope.abandon(catch)
                self.log.append(_VIA_RECOVERY)
                return store.wake(mark, (NOTE, ("caught", catcher), (CALL, ("call", recovery), rest)))
        if error.place is None and (clause := running_clause(self, frame and frame[1])):
            error.place, error.clause_key = clause.place, key_of(clause.head)
        if lazy.chose_at > floor:  # another choice might have given an answer first
            lazy.commit(floor)
        unwind(self, floor - 1)
        raise error


_A, _B, _C = Var(), Var(), Var()
_VIA_RECOVERY = Bridge(("catch", _A, _B, _C), (",", ("caught", _B), ("call", _C)))


@Procedure
def _KEEP_FIRST(m: Machine, frame: Frame) -> Frame:
    """To resting goals, the end of ``once`` is a cut."""
    m.lazy.cut(frame[1] + 1)
    m.lazy.leave(frame[1])
    return frame[2]
