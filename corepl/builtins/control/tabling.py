"""Emptying the tables."""

from __future__ import annotations

from ...engine.machine import Machine
from ...program.registry import builtin


@builtin("abolish_all_tables", 0, "effect")
def abolish_all_tables(m: Machine) -> bool:
    m.tables.abolish()
    return True
