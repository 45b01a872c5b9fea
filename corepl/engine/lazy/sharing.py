"""Unbound variables that resting goals share with the query, or with one another.

Run eagerly, a producer has made all its tests and bindings before the next goal starts. When it rests they
come later, which matters only where an unbound variable is in its reach. There are two sorts.

- A *loose* variable is in the goal's state. The goal may bind it, so no cut or test may rely on it meanwhile.
  To bind it is to choose among the goal's solutions. If some resting goal has tests, nothing else may bind
  it, and no producer that is linked to it may run.
- A variable in a stream's cells is harmless until a resting goal reads that stream. Then it takes the lemma,
  which is never proved of a goal that looks at an unbound variable of its input.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...errors import LimitReached
from ...terms.core import Term, Var, deref
from ...terms.trail import Retraction
from ...terms.walk import unbound_in
from ..core.history import as_it_was
from ..store.waiting import Waiter
from .closures import with_own_lambdas
from .doubts import may_yet_bind, unknown
from .producers import Producer

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .resting import Resting


class Sharing:
    """The attributes down to ``_newest`` are restored on backtracking."""

    def __init__(self, m: LazyMachine) -> None:
        self._machine = m
        self.loose: tuple[Var, ...] = ()
        self._passed: tuple[Var, ...] = ()  # the variables that resting goals only put into their cells
        self._is_tested = False  # whether a goal has rested that may go another way once a variable is bound
        self._is_read = False  # whether one has rested that may read a stream
        self._is_taken_as_ground = False  # whether a built-in has supposed that no cell has a variable
        self._newest: Resting | None = None  # the last goal that the query left to rest
        self.covered: Resting | None = None  # the last of those at which the lemma was asked for
        self._in_state: set[Var] = set()  # the loose variables that were in an argument that is no stream
        self._own: set[Var] = set()  # the variables of lambdas that only their goals have

    @property
    def watches_cells(self) -> bool:
        return self._is_read or self._is_taken_as_ground

    def with_own_lambdas(self, producer: Producer, goal: Any) -> Any:
        """A goal that is about to rest."""
        m = self._machine
        state = [part for position in producer.state if type(part := deref(goal[position])) is tuple]
        if state and self._unbound(state):
            goal, own = with_own_lambdas(
                m.program, producer, goal, lambda v: v in self.loose or m.lazy.resting_on(v)
            )
            self._own.update(own)
        return goal

    def note_resting(self, waiter: Resting, is_new: bool) -> None:
        """A goal has been parked. One that is not new has its streams from the goal that it continues."""
        m, producer, goal = self._machine, waiter.producer, waiter.goal
        if producer.tests and not self._is_tested:
            m.assign(self, "_is_tested", True)
        if is_new:
            m.assign(self, "_newest", waiter)
            if passed := self._unbound([goal[at] for at in producer.emitted]):
                m.assign(self, "_passed", (*self._passed, *passed))
        held = [
            deref(goal[at]) for at in ((*producer.state, *producer.streams) if is_new else producer.state)
        ]
        found = unbound_in(m, [part for part in held if type(part) is tuple or type(part) is Var])
        new = [variable for variable in found if self._is_free(variable)]
        if new:
            self._in_state.update(unbound_in(m, [goal[position] for position in producer.state]))
        produced = set(self.loose).intersection(waiter.variables) if self.loose else set()
        if new or produced:
            kept = [variable for variable in self.still_loose() if variable not in new]
            m.assign(self, "loose", (*kept, *new))
        if self._is_tested and is_new and not self._in_state.isdisjoint(produced):
            self._require_lemma()
        if not self._is_read and (
            len(producer.streams) > 1
            or not waiter.outputs
            or any(m.lazy.resting_on(variable) not in (None, waiter) for variable in found)
        ):
            m.assign(self, "_is_read", True)
            self._note_passed(m.lazy.all())
        elif is_new and self.watches_cells:
            self._note_passed(m.lazy.all() if waiter.outputs != producer.streams else [waiter])

    def take_as_ground(self) -> None:
        """A lambda or bagof/3 treats the open tails in its goal as if they stood for ground terms."""
        if not self._is_taken_as_ground:
            self._machine.assign(self, "_is_taken_as_ground", True)
            self._note_passed(self._machine.lazy.all())

    def _note_passed(self, waiters: Sequence[Resting]) -> None:
        """The arguments that a goal only passes on to its cells."""
        self.note_cells([waiter.goal[at] for waiter in waiters for at in waiter.producer.emitted])

    def note_cells(self, cells: Sequence[Term]) -> None:
        """These terms have become part of a stream, or will."""
        lazy = self._machine.lazy
        if lazy.doubt or not self._unbound(cells):
            return
        if self._is_taken_as_ground:
            lazy.doubt = unknown("a lambda or bagof/3 was given an endless stream that has variables")
        elif self.loose and self._is_tested:
            lazy.doubt = _shared_with_a_test()
        else:
            self._require_lemma()

    def _require_lemma(self) -> None:
        lazy = self._machine.lazy
        if not lazy.doubt and self.covered is not self._newest:
            goals = self._as_they_rested()
            lazy.doubt = lazy.unproved(goals) if goals else _shared_with_a_test()
            self.covered = self._newest

    def _as_they_rested(self) -> list[Term]:
        """The resting goals as they stood after the newest was called. Empty if the trail no longer tells."""
        m, newest = self._machine, self._newest
        mark = next((at for at in reversed(range(len(m.trail))) if m.trail[at] is newest), None)
        if newest is None or mark is None:
            return []
        taken = [entry.entry for entry in m.trail[mark:] if type(entry) is Retraction]
        waiters: list[Waiter] = list(dict.fromkeys([*taken, *m.lazy.all()]))
        then = sorted(
            [each for each in waiters if each.number <= newest.number], key=lambda each: each.number
        )
        goals: Any = as_it_was(m, ("", *m.lazy.goals_of(then)), mark)[0]
        return list(goals[1:])

    def before_step(self, waiter: Resting) -> bool:
        """Whether a variable is loose."""
        lazy = self._machine.lazy
        if not self.still_loose():
            return False
        if self._is_tested and not lazy.doubt and (lazy.step or self._shares_a_variable(waiter)):
            lazy.doubt = _shared_with_a_test()
        return True

    def _shares_a_variable(self, waiter: Resting) -> bool:
        """Whether another resting goal has one of its variables, be that loose or an open tail."""
        m = self._machine
        others = [other.goal for other in m.lazy.all() if other is not waiter]
        return bool(others) and not unbound_in(m, others).isdisjoint(unbound_in(m, [waiter.goal]))

    def still_loose(self) -> list[Var]:
        """One that has been bound may have made its goal fail, so that needs a new lemma."""
        m, loose = self._machine, self.loose
        if self._passed and m.lazy.step is None and any(each.ref is not None for each in self._passed):
            m.lazy.need_lemma()  # a stream may now contain itself
            m.assign(self, "_passed", tuple(self._unbound(self._passed)))
        if not loose:
            return []
        m.visited += len(loose)
        if m.lazy.step is None and any(variable.ref is not None for variable in loose):
            m.lazy.need_lemma()
            distinct = {each for each in map(deref, loose) if type(each) is Var and self._is_free(each)}
            if len(distinct) < len(loose):
                self._note_binding()
        found = self._unbound(loose)
        if set(found) != set(loose):
            m.assign(self, "loose", tuple(found))
        return found

    def _note_binding(self) -> None:
        """The query has bound a loose variable, and so chosen for a goal that may bind it too."""
        lazy = self._machine.lazy
        lazy.note_choice()
        if self._is_tested:
            lazy.doubt = lazy.doubt or unknown("a variable was bound that an endless stream may test")
        elif lazy.was_cut:
            lazy.doubt = lazy.doubt or may_yet_bind()

    def _unbound(self, terms: Sequence[Term]) -> list[Var]:
        return list(filter(self._is_free, unbound_in(self._machine, terms)))

    def _is_free(self, variable: Var) -> bool:
        return variable not in self._own and not self._machine.lazy.resting_on(variable)


def _shared_with_a_test() -> LimitReached:
    return unknown("endless streams share an unbound variable, which one of them may test")
