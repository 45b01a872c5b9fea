"""The goals that a lemma is wanted for, abstracted to a small private copy.

    heap(N, node(N, Left, Right)) :- L is 2 * N, R is L + 1, heap(L, Left), heap(R, Right).

After ten levels, a thousand goals of heap/2 rest, and another producer's input may be a list of a million
cells. The cost of a proof should depend on neither. So goals that are alike and share no variable become one
goal, and a large term is replaced by its type.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from ...engine.lazy.resting import OWNS
from ...terms.core import NIL, Term, Var, deref, key_of, split_list
from ...terms.walk import copy, variables
from .symbolic.patterns import holes, is_small
from .types.graphs import Type
from .types.sketch import sketch

_FEW_GOALS = 16  # up to so many are all kept


class StandIn(NamedTuple):
    """A stand-in is a variable of the copy that takes the place of any ground term of a type."""

    variable: Var
    type: Type
    length: int | None  # known if it stands for one list


class Resting:
    """This is the copy. With ``checking`` the goals are ground and need only hold: nothing has to grow.

    A goal may come as ``'$owns'(Goal, X, ...)``, which says that no other goal is to produce X.
    """

    def __init__(self, goals: list[Term], checking: bool = False) -> None:
        self.checking = checking
        self.is_circular = False  # whether one of them holds a circular term
        self.stand_ins: list[StandIn] = []
        self.originals: dict[Var, list[Var]] = {}  # the variables that each of the copy's stands for
        self.owners: dict[Var, Any] = {}  # the variables that only one of the goals may produce
        self._copies: dict[Var, Any] = {}
        unwrapped = [_unwrapped(goal) for goal in goals]
        plain = [goal for goal, _ in unwrapped]
        groups = _alike(plain) if len(plain) > _FEW_GOALS else [[goal] for goal in plain]
        self.goals: list[Any] = [self._summary(group) for group in groups]
        self.originals.update({new: [old] for old, new in self._copies.items()})
        uses = Counter(variable for goal in self.goals for variable in set(holes(goal)))
        self.shared = {variable for variable, count in uses.items() if count > 1}
        kept = {id(group[0]): new for group, new in zip(groups, self.goals, strict=True) if len(group) == 1}
        for goal, owned in unwrapped:
            if id(goal) in kept:
                self.owners.update(
                    {self._copies[old]: kept[id(goal)] for old in owned if old in self._copies}
                )

    def _summary(self, group: list[Any]) -> Any:
        """Return one goal that stands for all of a group."""
        if type(group[0]) is not tuple:
            return group[0]
        (name, *_), *columns = zip(*group, strict=True)
        return (name, *[self._argument([deref(term) for term in column]) for column in columns])

    def _argument(self, terms: list[Any]) -> Any:
        """Return one argument that stands for all those that a group has in one place."""
        first, is_alone = terms[0], len(terms) == 1
        if is_alone and is_small(first):
            return copy(first, self._copies)
        variable = Var()
        if type(first) is Var:
            self.originals[variable] = terms
            return variable
        found = sketch(terms, deref)
        self.is_circular |= found.root.defers
        if found.leaves:  # it has an open end, which the copy must keep
            found.leaves = [(node, copy(leaf, self._copies), depth) for node, leaf, depth in found.leaves]
            return found
        items, end = split_list(first)
        is_list = is_alone and type(end) is str and end == NIL
        self.stand_ins.append(StandIn(variable, found.root, len(items) if is_list else None))
        return variable


def _unwrapped(term: Term) -> tuple[Any, list[Var]]:
    """Return a goal without its ``$owns`` wrapper, and the variables that it owns."""
    goal: Any = deref(term)
    if key_of(goal)[0] != OWNS:
        return goal, []
    inner, *owned = map(deref, goal[1:])
    return inner, [each for each in owned if type(each) is Var]


def _alike(goals: list[Any]) -> list[list[Any]]:
    """Return groups that one goal can stand for: they have one mode, and share no variable with any goal."""
    arguments = [[deref(part) for part in goal[1:]] if type(goal) is tuple else [] for goal in goals]
    uses = Counter(part for parts in arguments for part in parts if type(part) is Var)
    compounds = [part for parts in arguments for part in parts if type(part) is tuple]
    inside = set(variables(("", *compounds)))
    groups: dict[Any, list[Any]] = {}
    for place, (goal, parts) in enumerate(zip(goals, arguments, strict=True)):
        alone = all(uses[part] == 1 and part not in inside for part in parts if type(part) is Var)
        if alone and inside:
            alone = all(type(part) is not tuple or (is_small(part) and not variables(part)) for part in parts)
        kind = (key_of(goal), *[type(part) is Var for part in parts]) if alone else place
        groups.setdefault(kind, []).append(goal)
    return list(groups.values())
