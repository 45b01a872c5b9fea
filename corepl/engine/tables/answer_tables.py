"""The answers of one tabled subgoal, and the modes that keep only the best, as in ``:- table p(_,min)``."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...terms.core import Key, Var, deref
from ...terms.order import compare
from ...terms.rational import is_variant
from ...terms.unify import match
from ...terms.walk import copy
from ..core.frames import Frame
from .completion import Subgoal

if TYPE_CHECKING:
    from .machine import TableMachine

MERGE_COST = 16  # in steps


class Answer(NamedTuple):
    values: Any  # a compound of the goal's variables, and then its moded arguments
    ground: bool
    looped: frozenset[Key]  # the predicates that its proof loops on


class Use(NamedTuple):
    """What a call wants of a table."""

    wanted: Any  # to unify with each answer's values
    call: Any  # for the log, if it belongs in the proof
    start: int = 0  # the answers that it has had
    more: Callable[[int], Frame] | None = None  # asks for a wider table, given the answers had by then


class AnswerTable(Subgoal):
    """A subgoal with a set of answers.

    ``room`` is 0, except in a table of finite proofs with coclauses, which stops at so many answers.
    """

    def __init__(self, name: Hashable, key: Key, modes: list[Any], room: int) -> None:
        self.name, self.key, self.modes, self.room = name, key, modes, room
        self.answers: list[Answer | None] = []  # None where a better one came later
        self.positions: dict[Hashable, int] = {}
        self.general: list[Any] = []  # if it has a room: the answers with variables
        self.is_full = False  # whether it takes no further answer
        self.is_whole = False  # whether one answer covers its goal
        self.is_partial = False  # whether it may lack answers, for want of room here or below
        self.consumers: list[Consumer] = []

    def add(self, m: TableMachine, values: Any, looped: frozenset[Key]) -> bool:
        """Take an answer, unless it is no news."""
        keys = m.tables.keys
        name, values, free = keys.variant(values)
        if self.modes:
            name = keys.variant(values[: -len(self.modes)]).name
        earlier = self.positions.get(name)
        if earlier is not None:
            better = self.modes and _merged(m, self.modes, self.answers[earlier], values)
            if not better:
                return False
            self.answers[earlier] = None
            _, values, free = keys.variant(better)
        elif self.room:
            m.visited += 16 * len(self.general)
            if any(match(general, values) is not None for general in self.general):
                return False
            self.general += [values] if free else []
        self.positions[name] = len(self.answers)
        self.answers.append(Answer(values, not free, looped))
        self.is_whole = len(free) == len(values) - 1 and (not free or bool(self.room) and _are_bare(values))
        self.is_partial |= 0 < self.room <= len(self.answers)
        self.is_full = self.is_whole or 0 < self.room <= len(self.answers)
        return True

    def widen(self, narrower: AnswerTable) -> None:
        """Start from the answers of the table that this one replaces, in their order."""
        self.answers, self.general = narrower.answers[:], narrower.general[:]
        self.positions = dict(narrower.positions)


class Consumer:
    """A call that waits for a table's answers, with a copy of what was to run after it."""

    __slots__ = ("is_due", "looped", "rest", "seen", "table", "use")

    def __init__(self, table: AnswerTable, use: Use, rest: Frame, looped: frozenset[Key]) -> None:
        self.table, self.looped, self.seen, self.is_due = table, looped, 0, True
        _, wanted, call, self.rest = copy(("", use.wanted, use.call, rest))
        self.use = Use(wanted, call)


def _are_bare(values: Any) -> bool:
    return tuple not in map(type, values)


def _merged(m: TableMachine, modes: list[Any], earlier: Any, new: Any) -> Any:
    """The answer that takes the old one's place, or None. The last arguments are moded, each on its own."""
    old, count = copy(earlier.values), len(modes)
    m.overhead += MERGE_COST
    m.unify_with(old[:-count], new[:-count], False)
    parts = [_merge(m, *each) for each in zip(modes, old[-count:], new[-count:], strict=True)]
    result = (*old[:-count], *parts)
    return None if any(part is None for part in parts) or is_variant(result, old) else result


def _merge(m: TableMachine, mode: Any, old: Any, new: Any) -> Any:
    """What a mode keeps of two values, or None if the goal that joins them fails."""
    if mode == "first" or mode == "last":
        return old if mode == "first" else new
    if mode == "min" or mode == "max":
        return new if compare(new, old) * (1 if mode == "max" else -1) > 0 else old
    joined = Var()
    if mode == "sum":
        goal: Any = ("is", joined, ("+", old, new))
    else:
        kind, (_, name, _) = mode  # as in lattice(Name/3)
        if kind == "po":
            return old if m.once((name, old, new)) else new
        goal = (name, old, new, joined)
    return deref(joined) if m.once(goal) else None
