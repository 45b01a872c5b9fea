"""Times whatever corepl is doing: it shows progress, and stops work at the limits on time and memory.

An interval timer does all that, so it reaches into a load, a built-in or a printer, where the solver's own
checks do not. A platform without one (Windows) has only those checks.
"""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic

from ...engine.core.allowance import enforce_all
from ...engine.core.memory import megabytes_in_use
from ...settings import Settings
from .progress import StopKey
from .screen import Screen, is_capable
from .text import Line

_TICK = 0.05  # seconds
_REDRAW = 0.2  # seconds
_PATIENCE = 1.0  # seconds of work before progress shows, and for cleaning up after the timeout
_GRACE_SHARE = 16  # of the memory limit: what the solver may add before it has stopped by itself
_LEAST_GRACE = 20  # megabytes


class _Cut(KeyboardInterrupt):
    """Unwinds as Ctrl-C does: no program can catch it, and a load is undone. It has a limit and a reason."""


class _Ceiling:
    """The memory limit for work outside the solver. The solver goes first, as it may have other ways."""

    def __init__(self, megabytes: int) -> None:
        self._size = megabytes_in_use() + megabytes
        self._grace = max(_LEAST_GRACE, megabytes / _GRACE_SHARE)
        self._passed_at: float | None = None

    def is_broken(self) -> bool:
        size = megabytes_in_use()
        if size <= self._size:
            self._passed_at = None
        elif self._passed_at is None:
            enforce_all()
            self._passed_at = size
        return self._passed_at is not None and size > self._passed_at + self._grace


class Clock:
    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._shows_progress = screen.is_terminal and is_capable(sys.stderr)
        self._timeout = 0.0
        self._started: float | None = None
        self._deadline = 0.0  # in seconds from the start; 0 for none
        self._inferences = 0
        self._ceiling: _Ceiling | None = None
        self._drawn_at = 0.0
        self._stop_key = StopKey()

    def count(self, inferences: int) -> None:
        self._inferences = inferences

    def extend(self) -> None:
        """Allow the timeout again, and a little more, to work that watches its own and reports it."""
        if self._timeout and self._started is not None:
            self._deadline = monotonic() - self._started + self._timeout + _PATIENCE

    @contextmanager
    def running(self, settings: Settings) -> Iterator[None]:
        """Time a block, which raises ``LimitReached`` if it outlasts the timeout."""
        if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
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
        except _Cut as cut:
            raise settings.reached(*cut.args) from None
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)

    @contextmanager
    def asking(self, settings: Settings) -> Iterator[None]:
        """Inside ``running``: a query, or work on its result, to which the limit on memory applies."""
        try:
            self._ceiling = _Ceiling(settings.memory)
            yield
        finally:
            self._ceiling = None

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
        self._drawn_at, self._stop_key = 0.0, StopKey()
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
                raise _Cut("timeout", "time ran out")
            if self._ceiling and self._ceiling.is_broken():
                signal.setitimer(signal.ITIMER_REAL, _PATIENCE)
                raise _Cut("memory", "memory ran out")
            if self._shows_progress and not self._screen.is_reading:
                self._show_progress(elapsed)
        self._wake_in(self._deadline - elapsed if self._deadline else _TICK)

    def _show_progress(self, elapsed: float) -> None:
        """Prefixes are looked at from the start, since a search may have none just when they are due."""
        screen, key = self._screen, self._stop_key
        if key.was_pressed():
            signal.setitimer(signal.ITIMER_REAL, _PATIENCE)
            raise KeyboardInterrupt
        if elapsed < self._drawn_at + _REDRAW and not self._drawn_at < _PATIENCE <= elapsed:
            return
        self._drawn_at = elapsed
        if screen.prefixes:
            with suppress(Exception):  # such as a full stack; raised here, it would be the search's error
                screen.prefixes.refresh(elapsed, screen.width, screen.height)
        if elapsed >= _PATIENCE:
            lines: list[Line] = screen.prefixes.lines() if screen.prefixes else []
            key.offer(bool(lines))
            work = f", {self._inferences:,} inferences" if self._inferences else ""
            keys = "Enter or Ctrl-C" if key.is_offered else "Ctrl-C"
            screen.show_progress([*lines, [("comment", f"% working: {int(elapsed)} s{work}; {keys} stops")]])
