"""One query's tables."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..machine import Machine


class Tables:
    def __init__(self, m: Machine) -> None:
        self._machine = m
