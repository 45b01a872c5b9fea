"""The well-founded model of a ground program (Van Gelder, Ross and Schlipf).

An atom is true once a rule for it has only true literals, and false once each has a false one. That is not
enough for

    a :- b.     b :- a.     a :- not c.     c.

where a and b are false, as each can only be proved from the other: they are an *unfounded set*. So that such
sets are found without a pass over the whole program, each open atom keeps a *source*, a rule by which it may
still have a finite proof. Only the atoms whose sources rest on a refuted rule look for new ones.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence


class Rule:
    __slots__ = ("head", "is_refuted", "negative", "open", "positive")

    def __init__(self, head: Hashable, positive: Sequence[Hashable], negative: Sequence[Hashable]) -> None:
        self.head, self.positive, self.negative = head, positive, negative
        self.open = len(positive) + len(negative)  # literals that are not known to be true
        self.is_refuted = False


class Model:
    """``truth`` has the atoms that are true or false. The rest are undefined."""

    def __init__(self, rules: list[Rule]) -> None:
        self.truth: dict[Hashable, bool] = {}
        self.work = len(rules)
        self._rules: dict[Hashable, list[Rule]] = defaultdict(list)
        self._needing: dict[Hashable, list[Rule]] = defaultdict(list)
        self._denying: dict[Hashable, list[Rule]] = defaultdict(list)
        for rule in rules:
            self._rules[rule.head].append(rule)
            for atom in rule.positive:
                self._needing[atom].append(rule)
            for atom in rule.negative:
                self._denying[atom].append(rule)
        self._left = Counter([rule.head for rule in rules])  # the rules of each that are not refuted
        self._sources: dict[Hashable, Rule] = {}
        self._sourceless: list[Hashable] = list(self._rules)
        news = [(rule.head, True) for rule in rules if not rule.open]
        news += [(atom, False) for atom in (*self._needing, *self._denying) if atom not in self._rules]
        self._propagate(news)
        while self._sourceless:
            self._propagate([(atom, False) for atom in self._unfounded()])

    def _propagate(self, news: list[tuple[Hashable, bool]]) -> None:
        truth, left = self.truth, self._left
        for atom, holds in news:
            if atom in truth:
                continue
            truth[atom] = holds
            agreeing, opposed = (self._needing, self._denying) if holds else (self._denying, self._needing)
            for rule in agreeing.get(atom, ()):
                rule.open -= 1
                if not rule.open:
                    news.append((rule.head, True))
            for rule in opposed.get(atom, ()):
                if not rule.is_refuted:
                    rule.is_refuted = True
                    left[rule.head] -= 1
                    if not left[rule.head]:
                        news.append((rule.head, False))
                    elif self._sources.get(rule.head) is rule:
                        self._sourceless.append(rule.head)

    def _unfounded(self) -> set[Hashable]:
        """Find new sources for the atoms that have lost theirs, and return those that have none."""
        truth, sources, needing = self.truth, self._sources, self._needing
        queue, self._sourceless = [atom for atom in self._sourceless if atom not in truth], []
        lost = set(queue)
        for atom in queue:
            for rule in needing.get(atom, ()):
                if sources.get(rule.head) is rule and rule.head not in lost and rule.head not in truth:
                    lost.add(rule.head)
                    queue.append(rule.head)
        lacking = {
            rule: sum([each in lost for each in rule.positive])
            for atom in queue
            for rule in self._rules[atom]
            if not rule.is_refuted
        }
        self.work += len(lacking)
        ready = [rule for rule, count in lacking.items() if not count]
        for source in ready:
            if source.head in lost:
                lost.remove(source.head)
                sources[source.head] = source
                for rule in needing.get(source.head, ()):
                    if rule in lacking:
                        lacking[rule] -= 1
                        if not lacking[rule]:
                            ready.append(rule)
        return lost
