"""A lemma whose premises are still being gathered, and the cases into which it may be split.

    eq(fix(F, A)) :- eq(layer(F, F, A)).

While F is unknown, no clause can be chosen for the body, and as a premise it is larger than the head. So this
draft is *split* on F: each name that a goal brings for F has a draft of its own, as ``eq(fix(perfect, A))``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

from ....terms.core import Var, deref
from ....terms.unify import identical, match
from ....terms.walk import copy, nodes, variables
from ..symbolic.patterns import is_small
from ..symbolic.world import Work
from .checker import Rule, Step

_SPLIT_COST = 3


class Draft:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.grows = self.makes_terms(rule[2:])
        self.premises: list[Any] = []
        self.proof: Step | None = None
        self.hopeless = not is_small(rule[1])
        self.uses: list[Draft] = []
        self.split_on: Var | None = None
        self._cases: dict[Hashable, Draft] = {}

    def makes_terms(self, goals: Iterable[Any]) -> bool:
        """Tell whether some argument of these goals is a compound with variables that is not in the head."""
        parts = list(nodes(self.rule[1]))
        made = [deref(each) for goal in goals if type(goal) is tuple for each in goal[1:]]
        return any(
            type(each) is tuple and variables(each) and not any(identical(each, part) for part in parts)
            for each in made
        )

    def case_for(self, goal: Any, work: Work) -> Draft | Var:
        """Return the draft for a goal that the head matches, or the goal's variable that it hangs on."""
        draft = self
        while draft.split_on:
            work.spend(_SPLIT_COST)
            value = deref((match(draft.rule[1], goal) or {})[draft.split_on])
            if type(value) is Var:
                return value
            form = (value[0], *[Var() for _ in value[1:]]) if type(value) is tuple else value
            name = (value[0], len(value)) if type(value) is tuple else repr(value)
            if name not in draft._cases:
                draft._cases[name] = Draft(copy(draft.rule, {draft.split_on: form}))
            draft = draft._cases[name]
        return draft

    def is_outgrown_by(self, premise: Any) -> bool:
        """Tell whether some instance of the premise is larger than that of the head."""
        if not is_small(premise):
            return True
        own, other = _occurrences(self.rule[1]), _occurrences(premise)
        return other.total() > own.total() or any(other[each] > own[each] for each in variables(premise))


def _occurrences(term: Any) -> Counter[Var | None]:
    """Count the nodes of a small term as a tree: each variable's, and under None all the others."""
    queue = [deref(term)]
    for node in queue:
        queue += map(deref, node[1:]) if type(node) is tuple else ()
    return Counter(node if type(node) is Var else None for node in queue)
