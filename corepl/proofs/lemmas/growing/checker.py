"""Decides whether lemmas with premises prove a goal. It trusts nothing of the search.

Take the least set of goals that has the greatest model in it and is closed under the lemmas and the
clauses. The first step of each lemma's proof is a clause, so each goal of the set follows by a clause from
others of the set: it is all in the greatest model. Lemmas are about coinductive predicates only, so a
branch that is infinite passes coinductive goals again and again.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....program.kinds import kind_of
from ....terms.core import Key, Var, key_of
from ....terms.unify import identical, match
from ..symbolic.definitions import Definitions
from ..types.graphs import Stuck

_MAX_RULES = 2_000

Rule = tuple[Any, ...]
"""A Horn clause as one term: ``("", head, *body)``."""


class Step(NamedTuple):
    """A finite derivation. Its variables stand for any term."""

    goal: Any
    parts: tuple[Step, ...]


class Implication(NamedTuple):
    """The premises imply the goal of the proof."""

    premises: tuple[Any, ...]
    proof: Step

    @property
    def rule(self) -> Rule:
        return ("", self.proof.goal, *self.premises)


class Rules(dict[Key, list[Rule]]):
    """The user's predicates as Horn clauses. One that is anything more is ``Stuck``."""

    def __init__(self, definitions: Definitions) -> None:
        self.program, self._definitions = definitions.program, definitions
        same = Var()
        self["=", 2] = [("", ("=", same, same))]

    def __missing__(self, key: Key) -> list[Rule]:
        definition = self._definitions.find(key, False)
        if definition is None or definition.in_library:
            raise Stuck("it is not made of Horn clauses")
        rules = []
        ways = [([head], [body]) for head, body in reversed(definition.clauses)]
        while ways:
            done, left = ways.pop()
            goal = left.pop() if left else None
            kind = key_of(goal) if type(goal) in (tuple, str) else None
            if goal is None:
                rules.append(("", *done))
            elif kind == (";", 2):
                ways += [(done, [*left, goal[2]]), (list(done), [*left, goal[1]])]
            elif kind in ((",", 2), ("true", 0)):
                ways.append((done, [*left, *(goal[:0:-1] if kind == (",", 2) else ())]))
            elif kind and (kind == ("=", 2) or self.program.find(kind)) and len(rules) < _MAX_RULES:
                ways.append(([*done, goal], left))
            elif kind not in (("fail", 0), ("false", 0)):
                raise Stuck("it is not made of Horn clauses")
        self[key] = rules
        return rules


def check(rules: Rules, lemmas: Sequence[Implication], goal: Any, proof: Step) -> bool:
    assumed = [lemma.rule for lemma in lemmas]

    def follows(step: Step, by: Sequence[Rule]) -> bool:
        used = ("", step.goal, *[part.goal for part in step.parts])
        return any(match(rule, used) is not None for rule in by)

    def derives(steps: Sequence[Step], premises: Sequence[Any]) -> bool:
        queue, seen = list(steps), set()
        for step in queue:
            if id(step) in seen or any(identical(step.goal, premise) for premise in premises):
                continue
            if not (follows(step, assumed) or follows(step, rules[key_of(step.goal)])):
                return False
            seen.add(id(step))
            queue += step.parts
        return True

    for premises, first in lemmas:
        key = key_of(first.goal)
        guarded = kind_of(rules.program, key).name == "coinductive" and follows(first, rules[key])
        if not (guarded and derives(first.parts, premises)):
            return False
    return match(proof.goal, goal) is not None and derives([proof], ())
