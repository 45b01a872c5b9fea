"""The search for lemmas with premises: one for the head of each coinductive clause that a proof meets.

A lemma begins with no premises. Its clause's body is reduced by the clauses and the lemmas, and what
cannot be reduced while its variables are unknown becomes a premise. That goes on until nothing changes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ....program.callgraph import call_graph
from ....program.kinds import kind_of
from ....program.size_change import cycles_of
from ....terms.core import Var, deref, key_of
from ....terms.unify import Bindings, identical, match
from ....terms.walk import copy, resolve, variables
from ..symbolic.patterns import is_small
from ..symbolic.world import Work
from .checker import Implication, Rule, Rules, Step
from .drafts import Draft

_MAX_DEPTH = 120
_MAX_PREMISES = 12


class Search:
    """With ``keep_equal``, a lemma is only for goals that repeat a term where the first such goal did."""

    def __init__(self, rules: Rules, work: Work, keep_equal: bool, may_split: bool) -> None:
        self.rules, self.work, self.keep_equal, self.may_split = rules, work, keep_equal, may_split
        self.drafts: dict[Draft, None] = {}  # those that some goal has come to
        self._unsplit: dict[tuple[int, ...], Draft] = {}

    @property
    def has_split(self) -> bool:
        return any(draft.split_on for draft in self.drafts)

    def run(self, goal: Any) -> tuple[Step, list[Implication], list[Implication]] | None:
        """Return a proof, the lemmas that it rests on, and those of them that are about goals that grow."""
        while True:
            count = len(self.drafts)
            main = _Attempt(self, goal, may_assume=False)
            proof = main.first([goal])
            open_drafts = [draft for draft in self.drafts if not (draft.hopeless or draft.split_on)]
            changed = [self._improve(draft) for draft in open_drafts]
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
        if self.may_split and (variable := attempt.obstacle(draft, parts)):
            draft.split_on = variable
            return True
        before = len(draft.premises)
        if parts is not None:
            draft.grows = draft.grows or draft.makes_terms(step.goal for step, _ in attempt.marked(parts))
            draft.proof, draft.uses = Step(draft.rule[1], parts), attempt.uses(parts)
            for premise in attempt.premises(parts):
                if not any(identical(premise, known) for known in draft.premises):
                    draft.premises.append(premise)
        draft.hopeless = parts is None or len(draft.premises) > _MAX_PREMISES
        return draft.hopeless or len(draft.premises) > before

    def draft_for(self, rule: Rule, goal: Any, matcher: dict[Var, Any]) -> Draft | Var | None:
        """Return None if the rule has no lemma, and a variable of the goal if the lemma hangs on that."""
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
        if name not in self._unsplit:
            fresh = [Var() for _ in own]
            renaming = {each: fresh[twin] for each, twin in zip(own, twins, strict=True)}
            self._unsplit[name] = Draft(copy(rule, renaming))
        found = self._unsplit[name].case_for(goal, self.work)
        if isinstance(found, Draft):
            self.drafts[found] = None
        return found


class _Attempt:
    """An attempt is a depth-first search for a derivation, in which the subject's variables stay unknown."""

    def __init__(self, search: Search, subject: Any, may_assume: bool) -> None:
        self.search, self.may_assume = search, may_assume
        self.fixed = variables(subject)
        self._bindings = Bindings()
        self._decided: dict[tuple[Any, ...], tuple[Any, Step | None]] = {}
        self._reasons: dict[int, tuple[Step, Draft | None]] = {}  # the steps that are lemmas or premises
        self._needs: dict[int, Counter[Var]] = {}  # for a premise, how many clauses hang on each variable
        self._refused: list[Var] = []  # the subject's variables that a clause for an open goal would bind

    def first(self, goals: Sequence[Any]) -> tuple[Step, ...] | None:
        return next(self._all(goals, 0), None)

    def uses(self, steps: Sequence[Step]) -> list[Draft]:
        return list({draft: None for _, draft in self.marked(steps) if draft})

    def premises(self, steps: Sequence[Step]) -> list[Any]:
        return [step.goal for step, draft in self.marked(steps) if draft is None]

    def obstacle(self, draft: Draft, steps: Sequence[Step] | None) -> Var | None:
        """Return the unknown variable that has left no derivation, or a premise that outgrows the head."""
        if steps is None:
            return next(iter(self._refused), None)
        large = (premise for premise in self.premises(steps) if draft.is_outgrown_by(premise))
        return next((variable for each in large for variable, _ in self._needs[id(each)].most_common()), None)

    def marked(self, steps: Sequence[Step]) -> list[tuple[Step, Draft | None]]:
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
        undecided, needs = False, Counter[Var]()
        for rule in rules:
            self.search.work.spend()
            if (matcher := match(rule[1], goal)) is None:
                if self.may_assume and (unifier := self._bindings.unifier(copy(rule[1]), goal, True)):
                    undecided = True
                    needs.update(
                        each for each, value in unifier if each in self.fixed and type(value) is not Var
                    )
                continue
            draft = self.search.draft_for(rule, goal, matcher)
            if isinstance(draft, Var):
                undecided = self.may_assume
                needs[draft] += 1
                continue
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
        self._reasons[id(step)], self._needs[id(goal)] = (step, None), needs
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
                if type(value) is not Var:
                    self._refused.append(variable)
                if type(value) is not Var or value in self.fixed:
                    return False
                variable.ref, value.ref = None, variable
                self._bindings.trail.append(value)
        return True
