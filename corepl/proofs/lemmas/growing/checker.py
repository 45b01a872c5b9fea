"""The checker, which decides whether lemmas with premises prove a goal. It trusts nothing of the search.

    eq(int).        eq(bush(A)) :- eq(A), eq(bush(bush(A))).

No goal below eq(bush(int)) repeats an ancestor. But "eq(A) implies eq(bush(A))" follows by one clause and two
uses of itself. Such a circle is a proof, for this reason.

Take the least set of goals that has the greatest model in it and is closed under the lemmas and the
clauses. The first step of each lemma's proof is a clause, so each goal of the set follows by a clause from
others of the set: it is all in the greatest model. Lemmas are about coinductive predicates only, so a
branch that is infinite passes coinductive goals again and again.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....program.goals import calls
from ....program.kinds import kind_of
from ....terms.core import Key, key_of
from ....terms.unify import identical, match
from ..symbolic.definitions import Definition, Definitions
from ..types.graphs import Stuck

_HORN = {(",", 2), (";", 2), ("=", 2), ("true", 0), ("fail", 0)}

Rule = tuple[Any, ...]
"""A rule is a Horn clause as one term: ``("", head, *body)``."""


class Step(NamedTuple):
    """A step is the root of a finite derivation. Its variables stand for any term."""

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
    """This holds the user's predicates as Horn clauses, with equations solved and helpers unfolded.

    To ask for a predicate is ``Stuck`` if it reaches anything else, even by a clause that the proof does not
    use: Prolog may try that clause first, and meet a cut or an error. A disjunction that has too many ways,
    or an equation that makes a circular term, stays in its rule as a goal. To ask for that is ``Stuck`` too.
    """

    def __init__(self, definitions: Definitions) -> None:
        self.program, self._definitions = definitions.program, definitions
        self._horn: set[Key | None] = {*_HORN}

    def __missing__(self, key: Key) -> list[Rule]:
        queue: list[Key | None] = [key]
        seen: set[Key | None] = set()
        for reached in queue:
            if reached not in seen and reached not in self._horn:
                seen.add(reached)
                for clause in self._definition(reached).clauses:
                    queue += [call.key for call in calls(clause.normal, self.program.find, connectives=True)]
        self._horn |= seen
        self[key] = [("", way.head, *way.goals) for way in self._definition(key).ways]
        return self[key]

    def _definition(self, key: Key | None) -> Definition:
        definition = self._definitions.find(key, False) if key else None
        if definition is None or definition.in_library:
            raise Stuck("it is not made of Horn clauses")
        return definition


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
