"""A small private copy of the resting goals, in which large terms are known only by their types."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ...engine.lazy.resting import OWNS
from ...terms.core import NIL, Term, Var, deref, key_of, split_list
from ...terms.walk import copy, variables
from .symbolic.facts import holes, is_small
from .types.graphs import Type
from .types.sketch import sketch

_FEW_GOALS = 16


class Resting:
    """With ``checking`` they are ground, and need only hold coinductively: nothing has to grow."""

    def __init__(self, goals: list[Term], checking: bool = False) -> None:
        self.checking = checking
        self.unknowns: list[tuple[Var, Type, int | None]] = []  # each with its length, if it is a list
        self._copies: dict[Var, Any] = {}
        self.originals: dict[Var, list[Var]] = {}  # the variables that each of the copy's stands for
        goals = [deref(goal) for goal in goals]
        owners: list[tuple[int, Any]] = [
            (at, goal) for at, goal in enumerate(goals) if key_of(goal)[0] == OWNS
        ]
        for at, goal in owners:
            goals[at] = deref(goal[1])
        groups = _alike(goals) if len(goals) > _FEW_GOALS else [[goal] for goal in goals]
        self.goals: list[Any] = [self._summary(group) for group in groups]
        uses = Counter(variable for goal in self.goals for variable in set(holes(goal)))
        self.shared = {variable for variable, count in uses.items() if count > 1}
        self.owners: dict[Var, Any] = {}  # the variables that only one of the goals may produce
        copies = {
            id(group[0]): copied for group, copied in zip(groups, self.goals, strict=True) if not group[1:]
        }
        for at, goal in owners:
            for variable in map(deref, goal[2:]):
                if id(goals[at]) in copies and type(variable) is Var and variable in self._copies:
                    self.owners[self._copies[variable]] = copies[id(goals[at])]
        self.originals.update({new: [old] for old, new in self._copies.items()})

    def _summary(self, group: list[Any]) -> Any:
        if type(group[0]) is not tuple:
            return group[0]
        columns = list(zip(*group, strict=True))[1:]
        return (group[0][0], *[self._column([deref(term) for term in column]) for column in columns])

    def _column(self, terms: list[Any]) -> Any:
        if len(terms) == 1 and is_small(terms[0]):
            return copy(terms[0], self._copies)
        stand_in = Var()
        if type(terms[0]) is Var:
            self.originals[stand_in] = terms
            return stand_in
        found = sketch(terms, deref)
        if found.leaves:
            found.leaves = [(node, copy(leaf, self._copies), depth) for node, leaf, depth in found.leaves]
            return found
        items, end = split_list(terms[0])
        is_list = len(terms) == 1 and type(end) is str and end == NIL
        self.unknowns.append((stand_in, found.root, len(items) if is_list else None))
        return stand_in


def _alike(goals: list[Any]) -> list[list[Any]]:
    """Groups that one goal can stand for, such as the leaves of a tree: they share no variable."""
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
