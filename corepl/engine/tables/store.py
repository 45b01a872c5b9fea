"""One query's tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...program.registry import Nature
    from ..machine import Machine


class Tables:
    def __init__(self, m: Machine) -> None:
        self._machine = m
        self.observed = 0  # counts what could tell one proof from two: answers, collected solutions, effects

    def before_effect(self, nature: Nature) -> bool:
        """A built-in with a side effect is about to run. False if it is to be passed over."""
        self.observed += 1
        return True
