"""Built-in calls as they stood when they succeeded, recovered from the trail."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

from ..engine.machine import Machine
from ..program.registry import nature_of
from ..terms.core import Key, Var, key_of
from ..terms.walk import is_cyclic, rebuild
from .readers import READERS

NOTES = {("\\+", 1): "a negation or a failed condition", ("caught", 1): "an exception"}
"""What the machine logs as if it were a built-in."""

RESTS = ("$rests", 1)
"""Stands in the log for a goal that is left to a lemma."""

_PASSED_OVER = {RESTS, ("dif", 2)}  # a dif/2 that holds of the answer holds of its prefixes


class Exit(NamedTuple):
    """A built-in's goal as it stood when the call succeeded."""

    key: Key
    goal: Any  # None where it is not kept
    # read: only the part that the call looked at is kept, and that holds however it is bound
    shape: Literal["ground", "open", "read", "circular", "too large", "irrelevant"]


class _TooLarge(Exception):
    pass


def detach(m: Machine, allowance: int) -> list[Any] | None:
    """A copy of the log that outlives the search, or None if the log was dropped.

    Each built-in's entry becomes an Exit, in the machine's log too, so later answers reuse it.
    """
    log = m.log
    if len(log) > m.log_limit:
        return None
    live = [position for position, entry in enumerate(log) if type(entry) is tuple]
    if live:
        first = min(log[position][1] for position in live)
        bound_at = {entry: index for index, entry in enumerate(m.trail[first:], first)}
        snapshots = _Snapshots(bound_at, allowance + 20 * len(log))
        for position in live:
            log[position] = snapshots.exit(*log[position])
    return log[:]


class _Snapshots:
    """Goals as they stood at an earlier length of the trail, within a budget of nodes."""

    def __init__(self, bound_at: dict[Any, int], budget: int) -> None:
        self._bound_at = bound_at
        self._budget = budget
        self._mark = self._left = 0

    def exit(self, goal: Any, mark: int) -> Exit:
        key = key_of(goal)
        if nature_of(key) in ("guide", "output") or key in _PASSED_OVER:
            return Exit(key, None, "irrelevant")
        self._mark, self._left = mark, self._budget
        try:
            part = READERS[key](goal, self._look) if key in READERS else None
            return self._whole(key, goal) if part is None else Exit(key, part, "read")
        except _TooLarge:
            return Exit(key, None, "too large")
        finally:
            self._budget = self._left

    def _whole(self, key: Key, goal: Any) -> Exit:
        renamed: dict[Var, Var] = {}
        try:
            then = rebuild(goal, lambda variable: renamed.setdefault(variable, Var()), self._look)
        except _TooLarge:
            return Exit(key, None, "too large")
        return Exit(key, then, "circular" if is_cyclic(then) else "open" if renamed else "ground")

    def _look(self, term: Any) -> Any:
        self._left -= 1
        if self._left < 0:
            raise _TooLarge
        while type(term) is Var and term.ref is not None and self._bound_at.get(term, -1) < self._mark:
            term = term.ref
        return term
