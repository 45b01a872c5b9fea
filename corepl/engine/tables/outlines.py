"""Outlines of answers, and which of them may have a real proof.

An outline is the values of a call's variables, in which a variable stands for any term. ``survey.py`` finds
the outlines that have a finite proof if coclauses may be used, with every way in which a clause derives one
from others. Here those are sifted out that have no proof, circular or not, by clauses alone.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from operator import is_
from typing import TYPE_CHECKING, Any, NamedTuple

from ...terms.core import Key, Var, deref
from .keys import Keys

if TYPE_CHECKING:
    from .machine import TableMachine


class Outline:
    __slots__ = ("is_ground", "sorts", "values")

    def __init__(self, values: Any, is_ground: bool, sorts: tuple[tuple[int, int], ...] = ()) -> None:
        self.values, self.is_ground = values, is_ground
        self.sorts = sorts  # the place and sort of each variable that stands only for integers


ERROR = Outline(Var(), False)
"""Stands among the outlines of a call that may raise an error, and so can be spared no part of its search."""


class Derivation(NamedTuple):
    """One use of a clause."""

    head: Outline
    earlier: tuple[Outline, ...]  # premises that must be proved without it
    assumed: tuple[Outline, ...]  # premises whose proofs may loop through it


class Prospect:
    """A call, and outlines that cover every answer of every instance of it."""

    def __init__(self, key: Key, in_library: bool = False) -> None:
        self.key, self.in_library = key, in_library
        self.outlines: dict[Hashable, Outline] = {}
        self.has_finite_proof = False  # if not, it has none even with coclauses
        self.is_coarse = False  # whether a longer survey might show more
        self.general: list[Outline] = []  # once sifted: the outlines that have variables
        self.waiting: list[Any] = []  # the steps of the survey that read its outlines
        self._met: dict[int, set[Hashable]] = {}  # the values of each variable

    def coarsened(self, keys: Keys, values: Any, room: int, constants: set[Any]) -> Any:
        """Makes a call's outlines finitely many. Those constants, and the values in its first ``room``, stay.

        Of any other value only the top is kept, and when as many again have been met, nothing.
        """
        parts = list(values)
        for place, value in enumerate(values[1:], 1):
            if type(value) is Var or (type(value) is not tuple and value in constants):
                continue
            met = self._met.setdefault(place, set())
            if len(met) >= room and keys.variant(("", value)).name not in met:
                value = parts[place] = _top(value, room)
            name = keys.variant(("", value)).name
            if len(met) < 2 * room:
                met.add(name)
            elif name not in met:
                parts[place] = Var()
        return values if all(map(is_, parts, values)) else tuple(parts)

    def admits(self, m: TableMachine, values: Any) -> bool:
        """Whether some answer may be an instance of these values of its variables."""
        name, values, free = m.tables.keys.variant(values)
        others = self.outlines.values() if free else self.general
        return name in self.outlines or any(_overlap(m, values, each.values) for each in others)

    def keep(self, proved: set[Outline]) -> None:
        self.has_finite_proof = bool(self.outlines)
        self.outlines = {
            name: each for name, each in self.outlines.items() if each in proved or each is ERROR
        }
        self.general = [each for each in self.outlines.values() if not each.is_ground]
        self.waiting, self._met = [], {}


def _top(term: Any, size: int) -> Any:
    """The term down to a depth at which it has some ``size`` parts, with variables for the rest."""
    if type(term := deref(term)) is not tuple:
        return term
    return (term[0], *[_top(part, size // max(2, len(term) - 1)) for part in term[1:]]) if size else Var()


def _overlap(m: TableMachine, left: Any, right: Any) -> bool:
    mark = len(m.trail)
    unifies = m.unify_with(left, right, False)
    m.undo(mark)
    return unifies


def provable(derivations: list[Derivation]) -> set[Outline]:
    """The greatest set of outlines that can be derived from assumptions in that same set."""
    while True:
        derivations = _consistent(derivations)
        proved = _founded(derivations)
        if all(each.head in proved for each in derivations):
            return proved
        derivations = [each for each in derivations if each.head in proved]


def _consistent(derivations: list[Derivation]) -> list[Derivation]:
    """Those that are left when each is dropped that has a premise which none derives."""
    ways: dict[Outline, int] = defaultdict(int)
    users: dict[Outline, list[int]] = defaultdict(list)
    for number, (head, earlier, assumed) in enumerate(derivations):
        ways[head] += 1
        for premise in earlier + assumed:
            users[premise].append(number)
    dropped: set[int] = set()
    fallen = [premise for premise in users if not ways[premise]]
    for premise in fallen:
        for number in users[premise]:
            if number not in dropped:
                dropped.add(number)
                head = derivations[number].head
                ways[head] -= 1
                if not ways[head]:
                    fallen.append(head)
    return [each for number, each in enumerate(derivations) if number not in dropped]


def _founded(derivations: list[Derivation]) -> set[Outline]:
    """The least set that they derive, if all their assumptions hold."""
    missing = [len(each.earlier) for each in derivations]
    users: dict[Outline, list[int]] = defaultdict(list)
    for number, each in enumerate(derivations):
        for premise in each.earlier:
            users[premise].append(number)
    proved: set[Outline] = set()
    due = [each.head for each in derivations if not each.earlier]
    for outline in due:
        if outline not in proved:
            proved.add(outline)
            for number in users[outline]:
                missing[number] -= 1
                if not missing[number]:
                    due.append(derivations[number].head)
    return proved
