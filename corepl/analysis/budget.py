"""The work budget. A unit is about one visit to a node of a term, so results never depend on the clock."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager


class OutOfWork(Exception):
    """The budget is spent. It never leaves the analysis."""


class Work:
    def __init__(self, allowance: int) -> None:
        self.left = allowance
        self.ran_out = False  # whether some search was cut short, so that more work might tell more

    def spend(self, units: int) -> None:
        self.left -= units
        if self.left < 0:
            self.ran_out = True
            raise OutOfWork

    @contextmanager
    def at_most(self, units: float) -> Iterator[None]:
        """Run a block on part of what is left. If that runs out, go on after the block."""
        reserve = max(0, self.left - int(units))
        self.left -= reserve
        try:
            yield
        except OutOfWork:
            pass
        finally:
            self.left += reserve
