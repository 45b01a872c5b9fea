"""The store of goals that are parked on variables, each to be woken when one of its variables is bound.

Unification knows nothing of this. While anything is parked the machine runs *watched*: after each frame it
looks at what that frame put on the trail. So a program that parks nothing pays nothing.

Loops, tables, findall/3 and answers ask three things of the store: what waits on a term (``waiters``), a copy
of that (``copy``), and its projection, the residual goals that an answer shows (``project``).
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, Any

from ...program.database import Program
from ...terms.core import Term, Var
from ...terms.effort import spend
from ...terms.rational import minimal_graph
from ...terms.trail import Retraction
from ...terms.walk import copy, nodes
from ..core.frames import Frame

if TYPE_CHECKING:
    from .machine import StoreMachine


class Waiter:
    """Something parked. As a trail entry it takes itself away again on backtracking."""

    __slots__ = ("goal", "number", "table", "variables")
    goal: Any
    number: int  # its place in the order of parking
    table: dict[Var, tuple[Waiter, ...]]
    variables: tuple[Var, ...]
    shown = True  # whether it belongs in an answer
    is_constraint = False  # whether it only rules values out, and has no goal of the user's still to run

    def wake(self, m: Any, rest: Frame) -> Frame:
        """The frames to run now that one of its variables is bound. It is no longer parked."""
        raise NotImplementedError

    def park_copy(self, m: Any, goal: Term) -> None:
        """Park a copy of the goal as this one is parked."""
        raise NotImplementedError

    def is_idempotent(self, program: Program) -> bool:
        """Whether a second goal like it would add nothing."""
        return self.is_constraint

    def spellings(self) -> list[Term]:
        """Its goal, and then any other that says the same."""
        return [self.goal]

    def _leave(self, _: object = None) -> None:
        table = self.table
        for variable in self.variables:
            waiters = table[variable]
            if len(waiters) == 1:
                del table[variable]
            else:
                table[variable] = tuple([waiter for waiter in waiters if waiter is not self])

    def _enter(self) -> None:
        table = self.table
        for variable in self.variables:
            table[variable] = (*table[variable], self) if variable in table else (self,)
            spend(len(table[variable]) // 16)

    ref = property(None, _leave)
    redo = _enter


class Store:
    """One query's parked goals."""

    def __init__(self, m: StoreMachine) -> None:
        self._machine = m
        self.parkings = 0
        self.is_in_use = False  # whether this branch has parked anything, which backtracking may park again
        self.parked: dict[Var, tuple[Waiter, ...]] = {}
        self.woken = 0  # in the present proof, whose log does not have their steps

    def park(self, waiter: Waiter, variables: Iterable[Var]) -> None:
        """The variables are unbound and distinct."""
        m = self._machine
        waiter.table, waiter.variables = self.parked, tuple(variables)
        waiter.number = self.parkings = self.parkings + 1
        if not self.is_in_use:
            self.use()
        waiter._enter()
        m.trail.append(waiter)

    def use(self) -> None:
        """Run watched for the rest of this branch."""
        if not self.is_in_use:
            self._use()
            self._machine.on_undo(lambda: setattr(self, "is_in_use", False), self._use)

    def _use(self) -> None:
        self.is_in_use = True
        self._machine.watch()

    def take(self, waiter: Waiter) -> None:
        waiter._leave()
        taken = Retraction()
        taken.entry = waiter
        self._machine.trail.append(taken)

    def stirred(self, mark: int) -> bool:
        """Whether a parked variable was bound since the trail had this length."""
        return not self.parked.keys().isdisjoint(self._machine.trail[mark:])

    def wake(self, mark: int, rest: Frame) -> Frame:
        """Put before a frame whatever the bindings since the mark have woken, in the order of parking."""
        m, parked = self._machine, self.parked
        woken: list[Waiter] = []
        for entry in m.trail[mark:]:
            if entry in parked:
                for waiter in sorted(parked[entry], key=_number):
                    self.take(waiter)
                    woken.append(waiter)
        for waiter in reversed(woken):
            rest = waiter.wake(m, rest)
        return rest

    def note_woken(self) -> None:
        if not self.woken:
            self._machine.assign(self, "woken", 1)

    def everything(self) -> list[Waiter]:
        return sorted({waiter for waiters in self.parked.values() for waiter in waiters}, key=_number)

    def waiters(self, term: Term | None = None, hidden_too: bool = False) -> list[Waiter]:
        """Those that wait on a term's variables, and on their goals' variables in turn. By default, all."""
        parked = self.parked
        if term is None:
            return [waiter for waiter in self.everything() if waiter.shown]
        found: dict[Waiter, None] = {}
        terms = [term] if parked else []
        seen: set[int] = set()
        for each in terms:
            for node in nodes(each, seen):
                for waiter in parked.get(node, ()) if type(node) is Var else ():
                    if (waiter.shown or hidden_too) and waiter not in found:
                        found[waiter] = None
                        terms.append(waiter.goal)
        self._machine.visited += len(seen)
        return list(found) if hidden_too else sorted(found, key=_number)

    def project(self, term: Term | None = None) -> list[Term]:
        """The residual goals of a term, or of the whole branch, each once."""
        return [waiter.goal for waiter in self.distinct(self.waiters(term))]

    def distinct(self, waiters: list[Waiter]) -> list[Waiter]:
        """Without those that an earlier one entails by saying the same."""
        program = self._machine.program
        candidates = [waiter for waiter in waiters if waiter.is_idempotent(program)] if waiters[1:] else []
        spellings = [waiter.spellings() for waiter in candidates]
        names = iter(minimal_graph([goal for goals in spellings for goal in goals]).roots)
        first: dict[int, Waiter] = {}
        repeated = {
            waiter
            for waiter, goals in zip(candidates, spellings, strict=True)
            if first.setdefault(min(islice(names, len(goals))), waiter) is not waiter
        }
        return [waiter for waiter in waiters if waiter not in repeated]

    def copy(self, term: Term) -> tuple[Term, list[tuple[Waiter, Term]]]:
        """A copy of a term, and of the goals that wait on it, for ``repark``."""
        waiters = sorted(self.waiters(term, True), key=_number)
        self._machine.before_copy(waiters)
        _, term, *goals = copy(("", term, *[waiter.goal for waiter in waiters]))
        return term, list(zip(waiters, goals, strict=True))

    def repark(self, copies: list[tuple[Waiter, Term]]) -> None:
        for original, goal in copies:
            original.park_copy(self._machine, goal)


def _number(waiter: Waiter) -> int:
    return waiter.number
