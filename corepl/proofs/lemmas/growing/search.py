"""The search for lemmas with premises: one for the head of each coinductive clause that a proof meets.

A lemma begins with no premises. Its clause's body is reduced by the clauses and the lemmas, and what
cannot be reduced while its variables are unknown becomes a premise. That goes on until nothing changes.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ....program.callgraph import call_graph
from ....program.kinds import kind_of
from ....program.size_change import cycles_of
from ....terms.core import Var, deref, key_of
from ....terms.unify import Bindings, identical, match
from ....terms.walk import copy, nodes, resolve, variables
from ..symbolic.patterns import is_small
from ..symbolic.world import Work
from .checker import Implication, Rule, Rules, Step

_MAX_DEPTH = 120
_MAX_PREMISES = 12


class Draft:
    """A draft is a lemma whose premises are still being gathered."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        parts = list(nodes(rule[1]))
        made = [each for goal in rule[2:] if type(goal) is tuple for each in goal[1:] if type(each) is tuple]
        self.grows = any(
            variables(each) and not any(identical(each, part) for part in parts) for each in made
        )
        self.premises: list[Any] = []
        self.proof: Step | None = None
        self.hopeless = False
        self.uses: list[Draft] = []


class Search:
    """With ``keep_equal``, a lemma is only for goals that repeat a term where the first such goal did."""

    def __init__(self, rules: Rules, work: Work, keep_equal: bool) -> None:
        self.rules, self.work, self.keep_equal = rules, work, keep_equal
        self.drafts: dict[tuple[int, ...], Draft] = {}

    def run(self, goal: Any) -> tuple[Step, list[Implication], list[Implication]] | None:
        """Return a proof, the lemmas that it rests on, and those of them that are about goals that grow."""
        while True:
            count = len(self.drafts)
            main = _Attempt(self, goal, may_assume=False)
            proof = main.first([goal])
            changed = [self._improve(draft) for draft in list(self.drafts.values()) if not draft.hopeless]
            if not any(changed) and count == len(self.drafts):
                break
        if proof is None:
            return None
        used = main.uses(proof)
        for draft in used:
            used += [other for other in draft.uses if other not in used]
        links = [(draft, other) for draft in used for other in draft.uses]
        cycle = cycles_of(links)
        growing = {cycle[one] for one, other in links if one.grows and cycle[one] == cycle[other]}
        lemmas = {draft: Implication(tuple(draft.premises), draft.proof) for draft in used if draft.proof}
        return (
            proof[0],
            list(lemmas.values()),
            [lemmas[each] for each in lemmas if cycle.get(each) in growing],
        )

    def _improve(self, draft: Draft) -> bool:
        """Prove a draft from the others as they stand, and tell whether that changed what it says."""
        attempt = _Attempt(self, draft.rule[1], may_assume=True)
        parts = attempt.first(copy(draft.rule, {each: each for each in attempt.fixed})[2:])
        before = len(draft.premises)
        if parts is not None:
            draft.proof, draft.uses = Step(draft.rule[1], parts), attempt.uses(parts)
            for premise in attempt.premises(parts):
                if not any(identical(premise, known) for known in draft.premises):
                    draft.premises.append(premise)
        draft.hopeless = parts is None or len(draft.premises) > _MAX_PREMISES
        return draft.hopeless or len(draft.premises) > before

    def draft_for(self, rule: Rule, matcher: dict[Var, Any]) -> Draft | None:
        program, key = self.rules.program, key_of(rule[1])
        if not call_graph(program).is_recursive(key) or len(rule) == 2:
            return None
        if kind_of(program, key).name != "coinductive":
            return None
        own = variables(rule[1])
        twins = list(range(len(own)))
        if self.keep_equal:
            values = [matcher[each] for each in own]
            twins = [[identical(value, other) for other in values].index(True) for value in values]
        name = (id(rule), *twins)
        if name not in self.drafts:
            fresh = [Var() for _ in own]
            renaming = {each: fresh[twin] for each, twin in zip(own, twins, strict=True)}
            self.drafts[name] = Draft(copy(rule, renaming))
        return self.drafts[name]


class _Attempt:
    """An attempt is a depth-first search for a derivation, in which the subject's variables stay unknown."""

    def __init__(self, search: Search, subject: Any, may_assume: bool) -> None:
        self.search, self.may_assume = search, may_assume
        self.fixed = variables(subject)
        self._bindings = Bindings()
        self._decided: dict[tuple[Any, ...], tuple[Any, Step | None]] = {}
        self._reasons: dict[int, tuple[Step, Draft | None]] = {}  # the steps that are lemmas or premises

    def first(self, goals: Sequence[Any]) -> tuple[Step, ...] | None:
        return next(self._all(goals, 0), None)

    def uses(self, steps: Sequence[Step]) -> list[Draft]:
        return list({draft: None for _, draft in self._marked(steps) if draft})

    def premises(self, steps: Sequence[Step]) -> list[Any]:
        return [step.goal for step, draft in self._marked(steps) if draft is None]

    def _marked(self, steps: Sequence[Step]) -> list[tuple[Step, Draft | None]]:
        queue, seen = list(steps), set()
        for step in queue:
            if id(step) not in seen:
                seen.add(id(step))
                queue += step.parts
        return [reason for identity, reason in self._reasons.items() if identity in seen]

    def _all(self, goals: Sequence[Any], depth: int) -> Iterator[tuple[Step, ...]]:
        if not goals:
            yield ()
        elif depth < _MAX_DEPTH:
            for step in self._one(resolve(goals[0]), depth + 1):
                for rest in self._all(goals[1:], depth + 1):
                    yield (step, *rest)

    def _one(self, goal: Any, depth: int) -> Iterator[Step]:
        if not set(self.fixed).issuperset(variables(goal)):
            for rule in self.search.rules[key_of(goal)]:
                yield from self._by_rule(goal, rule, depth)
            return
        parts = goal[1:] if type(goal) is tuple else ()
        name = (key_of(goal), *[id(part) for part in parts])
        if name not in self._decided:
            self._decided[name] = (goal, self._decide(goal, depth))
        if step := self._decided[name][1]:
            yield step

    def _decide(self, goal: Any, depth: int) -> Step | None:
        rules = self.search.rules[key_of(goal)]
        undecided = False
        for rule in rules:
            self.search.work.spend()
            if (matcher := match(rule[1], goal)) is None:
                undecided = undecided or (self.may_assume and self._bindings.can_unify(copy(rule[1]), goal))
                continue
            draft = self.search.draft_for(rule, matcher)
            if draft and undecided and not kind_of(self.search.rules.program, key_of(goal)).declared:
                break  # a search that an earlier clause may end, as in ordinary Prolog
            if draft and not draft.hopeless:
                if step := next(self._by_rule(goal, ("", draft.rule[1], *draft.premises), depth), None):
                    self._reasons[id(step)] = (step, draft)
                    return step
            elif not (draft and draft.grows) and (step := next(self._by_rule(goal, rule, depth), None)):
                return step
        if not undecided or not is_small(goal):
            return None
        step = Step(goal, ())
        self._reasons[id(step)] = (step, None)
        return step

    def _by_rule(self, goal: Any, rule: Rule, depth: int) -> Iterator[Step]:
        self.search.work.spend(3)
        mark, (_, head, *body) = len(self._bindings.trail), copy(rule)
        if self._bindings.unify(head, goal) and self._keep_fixed():
            for parts in self._all(body, depth):
                yield Step(goal, parts)
        self._bindings.undo(mark)

    def _keep_fixed(self) -> bool:
        """Tell whether the subject's variables are still distinct. A binding to a new one is turned round."""
        for variable in self.fixed:
            if (value := deref(variable)) is not variable:
                if type(value) is not Var or value in self.fixed:
                    return False
                variable.ref, value.ref = None, variable
                self._bindings.trail.append(value)
        return True
