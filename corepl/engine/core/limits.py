"""Watches a running machine for the limits on steps, time and memory."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ...errors import OBSERVE, PrologError
from ...terms.core import Term
from ...terms.effort import TALLY
from .allowance import Allowance

if TYPE_CHECKING:
    from .machine import BaseMachine

NODES_PER_STEP = 4
FREE_NODES = 1_000_000  # of the tally, to which the analyses of a first call add too
ALARM_BURST = 256  # frames
MEASURE_EVERY = 4  # checks
COLLECT_EVERY = 200  # megabytes of growth


class Alarm(NamedTuple):
    """A limit on one goal. The program may catch its ball; with none, it raises ``Rang``."""

    ball: Term | None
    time: float
    frames: float


class Rang(Exception):
    pass


class Limits:
    def __init__(self, m: BaseMachine, progress: Callable[[int], None] | None) -> None:
        self.alarms: tuple[Alarm, ...] = ()
        self.on_check: Callable[[], None] | None = None  # it may raise, to end the search
        self._progress = progress
        self._checks = 0
        self._allowance, self._collected_at = Allowance.of(m), 0.0
        self.start(m)

    def start(self, m: BaseMachine) -> None:
        """The limits on steps and time are for one answer."""
        self.renew_steps(m)
        self._deadline = time.monotonic() + (m.settings.timeout or float("inf"))

    def renew_steps(self, m: BaseMachine, share: int = 1) -> None:
        self._last_step = m.steps + m.settings.steps // share
        self._free_until = TALLY.nodes + FREE_NODES

    @property
    def is_short_of_memory(self) -> bool:
        return self._allowance.is_half_spent

    def excuse(self, steps: int) -> None:
        """So many steps were another search's."""
        self._last_step += steps

    def pause(self, m: BaseMachine) -> None:
        """At an answer. What the host allocates before it asks again is not the query's."""
        self._allowance.pause()

    def set_alarms(self, m: BaseMachine, alarms: tuple[Alarm, ...]) -> None:
        m.assign(self, "alarms", alarms)
        m.end_burst()

    def postpone_alarms(self, m: BaseMachine, frames: int) -> None:
        """So many frames do not count towards the program's own limits on inferences."""
        if self.alarms:
            later = [
                each if each.ball is None else each._replace(frames=each.frames + frames)
                for each in self.alarms
            ]
            self.set_alarms(m, tuple(later))

    def burst(self, m: BaseMachine) -> int:
        """How many frames may run before an alarm is due."""
        return int(max(1, min(ALARM_BURST, *[alarm.frames - m.inferences for alarm in self.alarms])))

    def ring(self, m: BaseMachine) -> None:
        for alarm in self.alarms:
            if m.frames_run >= alarm.frames or time.monotonic() >= alarm.time:
                raise Rang(alarm) if alarm.ball is None else PrologError(alarm.ball)

    def check(self, m: BaseMachine) -> None:
        if m.steps + max(0, TALLY.nodes - self._free_until) // NODES_PER_STEP > self._last_step:
            raise m.settings.reached("steps", "the search was still going")
        if time.monotonic() > self._deadline:
            raise m.settings.reached("timeout", "time ran out")
        if self._progress:
            self._progress(m.inferences)
        if self.on_check:
            self.on_check()
        self._checks += 1
        if self._allowance.is_spent or self._checks % MEASURE_EVERY == 1:
            self._check_memory(m)

    def _check_memory(self, m: BaseMachine) -> None:
        self._allowance.measure()
        used = self._allowance.used
        if self._allowance.is_spent:
            advice = OBSERVE if m.ancestor.depth else "look for recursion that never ends"
            raise m.settings.reached("memory", "the search ran out of memory", advice)
        if used - self._collected_at > COLLECT_EVERY:
            gc.collect(1)
            self._collected_at = used
