"""What a terminal shows while corepl works: the streams so far, the time, and the keys that stop it."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from types import FrameType

from ...api.glimpses import MOST_COUNTED, Glimpse, Underway
from ...terms.core import Term
from ...terms.effort import uncharged
from .text import MARGIN, Line, plural

_MOST_STREAMS = 3
_FEW_CELLS = 3
_PREVIEW_AFTER = 0.6  # seconds
_LINGERS = 2.0  # seconds that a prefix stays while a search has none, as when it starts again in another way
_ROOM_BESIDE = 32  # columns for all that stands beside a name and its value


class Prefixes:
    """Those of the search for one result."""

    def __init__(self, underway: Underway) -> None:
        self._underway = underway
        self._preview: dict[str, Term] | None = None
        self._seen: list[Glimpse] = []
        self._seen_at = 0.0
        self.was_shown = False

    @uncharged()
    def refresh(self, now: float, width: int, height: int) -> None:
        underway, room = self._underway, (min(_MOST_STREAMS, max(1, height - 4)), width - _ROOM_BESIDE)
        found = underway.glimpses(*room, self._preview or {})
        is_meagre = all(each.name.startswith("_") or each.cells < _FEW_CELLS for each in found)
        if is_meagre and underway.query and self._preview is None and now >= _PREVIEW_AFTER and _may_import():
            from ...api.previews import preview

            self._preview = preview(underway.query)
            found = underway.glimpses(*room, self._preview)
        if found or now > self._seen_at + _LINGERS:
            self._seen, self._seen_at = found, now

    def lines(self) -> list[Line]:
        if not self._seen:
            return []
        self.was_shown = True
        lines: list[Line] = [[("warning", f"{MARGIN}% so far, and not an answer:")]]
        for name, text, cells in self._seen:
            count = f"{cells:,}+ cells" if cells == MOST_COUNTED else plural(cells, "cell")
            lines.append(
                [("comment", f"{MARGIN}%   "), ("code", f"{name} = {text}"), ("comment", f"  ({count})")]
            )
        return lines


class StopKey:
    """Enter on an empty line, once it has been offered. Any other input is left for whoever reads next."""

    def __init__(self) -> None:
        self.is_offered = False

    def offer(self, is_wanted: bool) -> None:
        """It is not offered while input waits, which was meant for something else."""
        self.is_offered = is_wanted and _bytes_waiting() in ((0, 1) if self.is_offered else (0,))

    def was_pressed(self) -> bool:
        if self.is_offered and _bytes_waiting() == 1:  # a terminal counts whole lines only
            return os.read(sys.stdin.fileno(), 1) == b"\n"
        return False


def _may_import() -> bool:
    """Not in a signal handler that has interrupted an import."""
    frame: FrameType | None = sys._getframe()
    while frame and "importlib" not in frame.f_code.co_filename:
        frame = frame.f_back
    return frame is None


def has_keyboard() -> bool:
    """Whether the input is a terminal that this process may touch: it is not in the background."""
    with suppress(OSError, ValueError, AttributeError):
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    return False


def _bytes_waiting() -> int | None:
    """None unless it is our terminal, and gives its input line by line."""
    if sys.platform == "win32" or not has_keyboard():
        return None
    import fcntl
    import termios

    with suppress(OSError, termios.error):
        if termios.tcgetattr(sys.stdin)[3] & termios.ICANON:
            return int.from_bytes(fcntl.ioctl(sys.stdin, termios.FIONREAD, bytes(4)), sys.byteorder)
    return None
