"""Whose turn it is in a fair run: the queue of goals that can move, and those that sleep."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ...errors import OBSERVE
from ...terms.core import Term, Var
from .tasks import Asleep, Reason, Task

if TYPE_CHECKING:
    from ..store.machine import StoreMachine

NODES_PER_STEP = 8


class Agenda:
    """``after_round`` is called whenever every goal that can move has done so once more."""

    def __init__(self, m: StoreMachine, work: int) -> None:
        self.m = m
        self.work = self._allowance = work
        self.after_round: Callable[[], None] | None = None
        self.steps = 0
        self._queue: list[Task] = []
        self._front = self._round_end = 0
        self._review_at, self._reviewed = 0, 0  # a number of steps, and of parkings by the last review

    def renew(self) -> None:
        self._allowance = self.spent + self.work

    @property
    def spent(self) -> int:
        return self.steps + self.m.visited // NODES_PER_STEP

    def tasks(self) -> list[Task]:
        return [*self._queue[self._front :], *[each.task for each in self._asleep()]]

    def goals(self) -> list[Term]:
        return [task.goal for task in self.tasks()]

    def add(self, task: Task) -> None:
        self._queue.append(task)
        self.m.on_undo(self._queue.pop)

    def put_to_sleep(self, task: Task, reason: Reason, variables: list[Var]) -> None:
        self.m.store.park(Asleep(task, reason, self.add), dict.fromkeys(variables) or [Var()])

    def take(self) -> tuple[Task, bool] | None:
        """The next goal, if any is open, and whether it must move because nothing else can."""
        m = self.m
        self.steps += 1
        if self.spent > self._allowance:
            raise m.settings.reached("fair_work", "the fair run neither ended nor failed", OBSERVE)
        if self.steps > self._review_at:
            self._end_long_waits()
        if self._front == len(self._queue):
            return self._force()
        if self.after_round and self._front >= self._round_end:
            m.assign(self, "_round_end", len(self._queue))
            self.after_round()
        m.assign(self, "_front", self._front + 1)
        return self._queue[self._front - 1], False

    def _asleep(self) -> list[Asleep]:
        self.m.visited += len(self.m.store.parked)
        return [waiter for waiter in self.m.store.everything() if type(waiter) is Asleep]

    def _end_long_waits(self) -> None:
        """No goal is starved: a choice stops waiting for goals that have had a whole period to make it."""
        m = self.m
        for sleeper in self._asleep():
            if sleeper.reason == "choice" and sleeper.number <= self._reviewed:
                m.store.take(sleeper)
                m.assign(sleeper.task, "lefts", [])
                self.add(sleeper.task)
        self._review_at, self._reviewed = self.steps * 3 // 2 + self.work // 256, m.store.parkings

    def _force(self) -> tuple[Task, bool] | None:
        """A built-in that lacks input is the last to be made to move, since it will raise."""
        sleepers = self._asleep()
        if not sleepers:
            return None
        lefts = {sleeper: len(sleeper.task.unfinished_lefts(self.m)) for sleeper in sleepers}
        sleeper = min(sleepers, key=lambda each: (each.reason != "choice", lefts[each]))
        self.m.store.take(sleeper)
        return sleeper.task, True
