"""The machine's log of a proof, and a copy of it that outlives the search.

The log lists the proof in preorder. It follows each clause's plan, and has one entry for each step but
equations and cuts:

``Clause``  a resolution step, or the branch taken of a disjunction; its own steps come next
``int``     the position of an earlier clause: of an ancestor (a loop), or of a finished step (sharing)
``Live``    a goal that succeeded with no steps to show: a built-in, a failed condition, a tabled answer
``Settled`` a goal that a table decided, which ``with_settled_goals`` replaces by its steps
``Exit``    what ``detach`` makes of a ``Live`` entry

Until they are put in order, a fair run's log also has the ``Turn`` of each goal.
"""

from __future__ import annotations

from typing import Any, Literal, NamedTuple, TypeAlias

from ..engine.machine import Machine
from ..engine.store.clients import is_constraint
from ..engine.tables.proofs import spliced
from ..program.clause import Clause
from ..program.registry import nature_of
from ..terms.core import Key, Term, Var, key_of
from ..terms.walk import is_cyclic, rebuild
from .readers import READERS

NOTES = {("\\+", 1): "a negation or a failed condition", ("caught", 1): "an exception"}
"""What the machine logs as if it were a built-in."""

RESTS = ("$rests", 1)
"""Stands in the log for a goal that is left to a lemma."""


class Exit(NamedTuple):
    """A built-in's goal as it stood when the call succeeded."""

    key: Key
    goal: Any  # None where it is not kept
    # read: only the part that the call looked at is kept, and that holds however it is bound
    shape: Literal["ground", "open", "read", "circular", "too large", "irrelevant"]


Live: TypeAlias = tuple[Term, int]
"""A goal, whose variables go on being bound, and the length of the trail when it succeeded."""

Entry: TypeAlias = Clause | int | Exit


class _TooLarge(Exception):
    pass


def detach(m: Machine, allowance: int) -> list[Entry] | None:
    """A copy of the log that outlives the search, or None if the log was dropped.

    Each built-in's entry becomes an Exit, in the machine's log too, so later answers reuse it.
    """
    log = m.log
    if len(log) > m.log_limit:
        return None
    live: dict[int, Live] = {position: entry for position, entry in enumerate(log) if type(entry) is tuple}
    if live:
        first = min(mark for _, mark in live.values())
        bound_at = {entry: index for index, entry in enumerate(m.trail[first:], first)}
        snapshots = _Snapshots(bound_at, allowance + 20 * len(log))
        for position, (goal, mark) in live.items():
            log[position] = snapshots.exit(goal, mark)
    return log[:]


def with_settled_goals(log: list[Any], allowance: int) -> list[Entry]:
    """A detached log with the steps of its settled goals, whose bindings last."""
    steps = spliced(log)
    snapshots = _Snapshots({}, allowance + 20 * len(steps))
    return [snapshots.exit(*step) if type(step) is tuple else step for step in steps]


class _Snapshots:
    """Goals as they stood at an earlier length of the trail, within a budget of nodes."""

    def __init__(self, bound_at: dict[Any, int], budget: int) -> None:
        self._bound_at = bound_at
        self._budget = budget
        self._mark = self._left = 0

    def exit(self, goal: Any, mark: int) -> Exit:
        key = key_of(goal)
        # A constraint that holds of the answer holds of its prefixes.
        if nature_of(key) in ("guide", "output") or key == RESTS or is_constraint(key):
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
