"""The memory that one query may take, on however many machines it runs.

A machine looks at its limits once in a thousand frames, and a single frame may take megabytes:

    count(N, [N|T]) :- M is N + 1, count(M, T).     ?- N is 2 ** 4000000, count(N, _X), nth1(9999, _X, _).

So while a query runs, a thread measures the process many times a second. It only reads, until the query is
over its allowance. Then it hurries the machines to their next look, which raises the limit.
"""

from __future__ import annotations

import gc
import signal
import threading
import time
from contextlib import suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING

from .memory import megabytes_in_use

if TYPE_CHECKING:
    from .machine import BaseMachine

WATCH_EVERY = 0.005  # seconds
IDLE_LOOKS = 20  # with no query running, before the thread ends
FRESH_SHARE = 64  # of the allowance, for a search that begins after another has used it up
LITTER_SHARE = 8  # of the allowance: so much litter is worth a collection

_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)
_running: set[Allowance] = set()
_watchers: set[threading.Thread] = set()


class Allowance:
    """Counts the growth of the process inside its ``with`` blocks, for the machines that start there."""

    _litter = 0.0  # megabytes that queries which were cut short may have left in cycles

    def __init__(self, megabytes: float) -> None:
        self.used = 0.0
        self.is_spent = False  # when last measured
        self._megabytes = self._most = megabytes
        self._machines: list[BaseMachine] = []
        self._base: float | None = None  # the size of the process without this query

    @staticmethod
    def of(m: BaseMachine) -> Allowance:
        """The one for a new machine: that of the query which is running, or else one of its own."""
        allowance = _current.get()
        if allowance is None:
            return Allowance(m.settings.memory)
        allowance._machines.append(m)
        if allowance.is_spent:  # the process may keep what an earlier search has freed, for this one to use
            gc.collect()
            allowance.measure()
            allowance._most = max(allowance._megabytes, allowance.used + allowance._megabytes / FRESH_SHARE)
            allowance.is_spent = False
        return allowance

    def __enter__(self) -> None:
        """After the first time the base is taken at the next measurement, so a quick answer needs none."""
        if Allowance._litter > self._megabytes / LITTER_SHARE:  # or this query would come on top of it
            Allowance._litter = 0
            gc.collect()
        self._base = None if self._machines else megabytes_in_use()
        self._outer = _current.set(self)
        _running.add(self)
        if not any(map(threading.Thread.is_alive, list(_watchers))):
            _start_watcher()

    def __exit__(self, trouble: object, *_: object) -> None:
        _running.discard(self)
        _current.reset(self._outer)
        self.pause()
        Allowance._litter += max(0, self.used) if trouble else 0

    @property
    def is_half_spent(self) -> bool:
        return 2 * self.used > self._megabytes

    def pause(self) -> None:
        """What the host allocates between two answers is not the query's."""
        if self._base is not None and self not in _running:
            self.measure()
            self._base = None

    def measure(self) -> None:
        size, base = megabytes_in_use(), self._base
        if base is None:
            base = self._base = size - self.used
        self.used = size - base
        self.is_spent = self.used > self._most

    def enforce(self) -> None:
        self.measure()
        for m in self._machines if self.is_spent else ():
            with suppress(AttributeError):  # it has been closed
                m.hurry()


def enforce_all() -> None:
    for allowance in list(_running):
        allowance.enforce()


def _start_watcher() -> None:
    watcher = threading.Thread(target=_watch, name="corepl memory", daemon=True)
    _watchers.add(watcher)
    try:
        watcher.start()
    except RuntimeError:  # there are no threads here, and the machines' own looks must do
        _watchers.discard(watcher)


def _watch() -> None:
    """Ends when no query runs. One that starts just then is either seen here, or sees no watcher."""
    if hasattr(signal, "pthread_sigmask"):  # a signal must interrupt the thread that waits for input
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    watcher, idle = threading.current_thread(), 0
    while True:
        time.sleep(WATCH_EVERY)
        idle = 0 if _running else idle + 1
        if idle > IDLE_LOOKS:
            _watchers.discard(watcher)
            if not _running:
                return
            _watchers.add(watcher)
        enforce_all()
