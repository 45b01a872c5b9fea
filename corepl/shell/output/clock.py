"""Times whatever corepl is doing: it shows progress after a second, and stops work at the timeout.

An interval timer does both, so it reaches into a load, a built-in or a printer, where the solver's own
checks do not. A platform without one (Windows) has only those checks.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from ...settings import Settings
from .screen import Screen, is_capable

_TICK = 0.2  # seconds
_PATIENCE = 1.0  # seconds of work before progress shows, and for cleaning up after the timeout


class _TimeUp(KeyboardInterrupt):
    """Unwinds as Ctrl-C does: no program can catch it, and a load is undone."""


class Clock:
    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._shows_progress = screen.is_terminal and is_capable(sys.stderr)
        self._timeout = 0.0
        self._started: float | None = None
        self._deadline = 0.0  # in seconds from the start; 0 for none
        self._inferences = 0

    def count(self, inferences: int) -> None:
        self._inferences = inferences

    def extend(self) -> None:
        """Allow the timeout again, and a little more, to work that watches its own and reports it."""
        if self._timeout and self._started is not None:
            self._deadline = monotonic() - self._started + self._timeout + _PATIENCE

    @contextmanager
    def running(self, settings: Settings) -> Iterator[None]:
        """Time a block, which raises ``LimitReached`` if it outlasts the timeout."""
        if not (hasattr(signal, "setitimer") and (settings.timeout or self._shows_progress)):
            yield
            return
        self._timeout = settings.timeout
        previous = signal.signal(signal.SIGALRM, self._tick)
        try:
            try:
                self._start()
                yield
            finally:
                self._stop()
        except _TimeUp:
            raise settings.reached("timeout", "time ran out") from None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Wait for the user. Afterwards the time counts from zero."""
        was_running = self._started is not None
        if was_running:
            self._stop()
        yield
        if was_running:
            self._start()

    def _start(self) -> None:
        self._started, self._deadline, self._inferences = monotonic(), self._timeout, 0
        self._wake_in(self._timeout or _TICK)

    def _stop(self) -> None:
        self._started = None
        signal.setitimer(signal.ITIMER_REAL, 0)
        self._screen.flush()

    def _wake_in(self, seconds: float) -> None:
        signal.setitimer(signal.ITIMER_REAL, max(0.001, min(seconds, _TICK)))

    def _tick(self, *_: object) -> None:
        if self._started is None:
            return
        elapsed = monotonic() - self._started
        if not self._screen.writing:
            if 0 < self._deadline <= elapsed:
                signal.setitimer(signal.ITIMER_REAL, _PATIENCE)  # again, should a finalizer swallow it
                raise _TimeUp
            if self._shows_progress and elapsed >= _PATIENCE:
                work = f", {self._inferences:,} inferences" if self._inferences else ""
                self._screen.show_progress(f"% working: {int(elapsed)} s{work}; Ctrl-C stops")
        self._wake_in(self._deadline - elapsed if self._deadline else _TICK)
