"""The answers of one tabled subgoal, and the modes that keep only the best, as in ``:- table p(_,min)``."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...terms.core import Key, Var, deref
from ...terms.order import compare
from ...terms.rational import is_variant
from ...terms.unify import match
from ...terms.walk import copy
from ..core.frames import Frame
from .completion import COMPLETE, Subgoal

if TYPE_CHECKING:
    from .machine import TableMachine

MERGE_COST = 16  # in steps


class Conditional:
    """An answer that holds if all the literals of one of its bodies do."""

    __slots__ = ("bodies", "name", "table", "values")

    def __init__(self, table: Any, values: Any) -> None:
        self.table, self.values = table, values
        self.bodies: dict[tuple[Literal, ...], None] = {}
        self.name: object = self  # in the residual program


Literal: TypeAlias = "Conditional | AnswerTable"
"""That a conditional answer holds, or that a table has no answer."""

UNDEFINED = Conditional(None, None)


class Answer(NamedTuple):
    values: Any  # a compound of the goal's variables, and then its moded arguments
    ground: bool
    looped: frozenset[Key]  # the predicates that its proof loops on
    atom: Conditional | None = None  # unless it is known to be true


class Use(NamedTuple):
    """What a call wants of a table."""

    wanted: Any  # to unify with each answer's values
    call: Any  # for the log, if it belongs in the proof
    start: int = 0  # the answers that it has had
    more: Callable[[int], Frame] | None = None  # asks for a wider table, given the answers had by then
    is_negated: bool = False  # whether it wants that there be none


class AnswerTable(Subgoal):
    """A subgoal with a set of answers.

    ``room`` is 0, except in a table of finite proofs with coclauses, which stops at so many answers.
    """

    goal: Any = None  # and its ``values``, as in an answer; the table of a ``negation`` has no goal
    values: Any = None
    negation: Any = None
    holds = False  # whether it has a true answer
    is_open = False  # whether a conditional answer has values, and so is not the only one
    conditionals: Sequence[Conditional] = ()
    set_aside: Sequence[Any] = ()  # the values of conditional answers, if it has modes or a room

    def __init__(self, name: Hashable, key: Key, modes: list[Any], room: int) -> None:
        self.name, self.key, self.modes, self.room = name, key, modes, room
        self.place = COMPLETE
        self.answers: list[Answer | None] = []  # None where a better one came later
        self.positions: dict[Hashable, int] = {}
        self.general: list[Any] = []  # if it has a room: the answers with variables
        self.is_full = False  # whether it takes no further answer
        self.is_whole = False  # whether one answer covers its goal
        self.is_partial = False  # whether it may lack answers, for want of room here or below
        self.consumers: list[Consumer] = []

    def add(
        self, m: TableMachine, values: Any, looped: frozenset[Key], body: tuple[Literal, ...] = ()
    ) -> bool:
        """Take an answer, unless it is no news. With a body of delayed literals it is conditional."""
        keys = m.tables.keys
        name, values, free = keys.variant(values)
        if body:
            return self._add_conditional(name, Answer(values, not free, looped), body)
        if self.modes:
            name = keys.variant(values[: -len(self.modes)]).name
        earlier = self.positions.get(name)
        if earlier is not None and self.conditionals:
            if not (atom := self._atom_at(earlier)):
                return False
            atom.bodies[()] = self.answers[earlier] = None  # its consumers see it again, as a true one
        elif earlier is not None:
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
        self.holds = True
        self.is_whole = len(free) == len(values) - 1 and (not free or bool(self.room) and _are_bare(values))
        self.is_partial |= 0 < self.room <= len(self.answers)
        self.is_full = self.is_whole or 0 < self.room <= len(self.answers)
        return True

    def _add_conditional(self, name: Hashable, answer: Answer, body: tuple[Literal, ...]) -> bool:
        if self.modes or self.room:
            self.set_aside = _with(self.set_aside, answer.values)
        elif name not in self.positions:
            new = Conditional(self, answer.values)
            new.bodies[body] = None
            self.conditionals, self.is_open = _with(self.conditionals, new), len(answer.values) > 1
            self.positions[name] = len(self.answers)
            self.answers.append(Answer(answer.values, answer.ground, answer.looped, new))
            return True
        elif atom := self._atom_at(self.positions[name]):
            atom.bodies[body] = None
        return False

    def _atom_at(self, position: int) -> Conditional | None:
        answer = self.answers[position]
        return answer and answer.atom

    def is_beaten(self, m: TableMachine, values: Any) -> bool:
        """Whether the table would be the same with this answer as it is without."""
        if not self.modes or any(mode in ("first", "last") for mode in self.modes if type(mode) is str):
            return self.is_whole
        earlier = self.positions.get(m.tables.keys.variant(values[: -len(self.modes)]).name)
        return earlier is not None and not _merged(m, self.modes, self.answers[earlier], values)

    def widen(self, narrower: AnswerTable) -> None:
        """Start from the answers of the table that this one replaces, in their order."""
        self.answers, self.general = narrower.answers[:], narrower.general[:]
        self.positions = dict(narrower.positions)


class Consumer:
    """A call that waits for a table's answers, with a copy of what was to run after it."""

    __slots__ = ("delayed", "is_due", "looped", "rest", "seen", "table", "use")

    def __init__(
        self, table: AnswerTable, use: Use, rest: Frame, looped: frozenset[Key], delayed: list[Any]
    ) -> None:
        self.table, self.looped, self.seen, self.is_due = table, looped, 0, True
        goals = [each.goal for each in delayed] if delayed else ()
        _, wanted, call, self.rest, *copies = copy(("", use.wanted, use.call, rest, *goals))
        self.use = Use(wanted, call, 0, None, use.is_negated)
        self.delayed = [(d.literal, goal) for d, goal in zip(delayed, copies, strict=True)] if delayed else ()


def _with(items: Any, item: Any) -> list[Any]:
    """Most tables never need such a list."""
    items = items or []
    items.append(item)
    return items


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
