"""Looks for a certificate: runs each claim, and widens it and those that it uses until all fit."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from math import inf, isfinite
from typing import Any

from ...terms.core import Key, Var, key_of
from ...terms.walk import nodes
from .cases import Cases, Unfinished
from .checker import Rejected, check
from .claims import Case, Certificate, Claim, Label
from .resting import Resting
from .symbolic.definitions import Definitions
from .symbolic.facts import Facts
from .symbolic.world import Spent, Work
from .types.graphs import Stuck
from .types.ranges import HUGE
from .widening import Widening

_MAX_LAG = 12
_MAX_LANDMARKS = 60


class Failure(Exception):
    def __init__(self, key: Key, reason: str) -> None:
        self.key, self.reason = key, reason


def find_certificate(definitions: Definitions, resting: Resting, work: Work) -> tuple[Certificate, set[Var]]:
    """A checked certificate and the variables that grow. The simplest kind of lemma is tried first."""
    put_off: set[tuple[Hashable, ...]] = set()
    failure = Failure(key_of(resting.goals[0]), "no lemma was found")
    for widening, by_site in _plans(definitions, resting):
        trying, first = set(put_off), None
        while True:
            search = _Search(Cases(definitions, resting, Certificate({}, trying, by_site), work), widening)
            try:
                search.run()
                return search.certificate, check(definitions, resting, search.certificate, work)
            except Stuck as stuck:
                label = stuck.label if isinstance(stuck, Rejected) else search.current
                blamed = Failure(search.culprit(label) or failure.key, str(stuck))
                if isinstance(stuck, Spent):
                    raise blamed from None
                failure = first or blamed
                # What was taken for a side goal, and is none, may be a producer.
                claim = search.certificate.claims.get(label) if label else None
                endless = isinstance(stuck, Rejected) and claim is not None
                if not label or label.lazy or label.entry in trying:
                    break
                if isinstance(stuck, Unfinished) or (endless and claim and not (claim.gives or claim.fails)):
                    put_off.add(label.entry)
                elif endless:
                    first = failure
                else:
                    break
                trying.add(label.entry)
    raise failure


def _plans(definitions: Definitions, resting: Resting) -> Iterator[tuple[Widening, bool]]:
    yield Widening(None), False
    yield Widening(set()), False
    read = [each for each in definitions.found.values() if each and not each.in_library]
    terms = [*resting.goals, *[term for each in read for clause in each.clauses for term in clause]]
    numbers = (node for node in nodes(("", *terms)) if type(node) in (int, float))
    landmarks = dict.fromkeys(each for each in numbers if abs(each) < HUGE and isfinite(each))
    yield Widening(set(list(landmarks)[:_MAX_LANDMARKS])), True


class _Search:
    def __init__(self, cases: Cases, widening: Widening) -> None:
        self.certificate = cases.certificate
        self.current: Label | None = None
        self._cases = cases
        self._widening = widening
        self._users: dict[Label, dict[Label | None, None]] = {}
        self._stale: dict[Label | None, None] = {None: None}  # None stands for the resting goals

    def run(self) -> None:
        while self._stale:
            label = self.current = next((each for each in reversed(self._stale) if each), None)
            del self._stale[label]
            cases = self._cases.of(label)
            uses = [use for case in cases for use in case.uses]
            for use in uses:
                self._users.setdefault(use.label, {})[label] = None
            if label and any([self._admit(label, case) for case in cases]):
                self._stale.update(self._users[label])
            for use in uses:
                claim = self.certificate.claims.get(use.label)
                given = self._widened(claim.given if claim else None, use.given)
                if claim is None or given is not claim.given or (use.retried and not claim.exhaustive):
                    claim = self.certificate.claims.setdefault(use.label, Claim(given))
                    claim.given, claim.exhaustive = given, claim.exhaustive or use.retried
                    self._stale.pop(use.label, None)
                    self._stale[use.label] = None

    def _widened(self, old: Facts | None, new: Facts) -> Facts:
        if old and old.covers(new):
            return old
        self._cases.work.spend(sum(len(each.nodes()) for each in new.types))
        return self._widening.facts(old, new)

    def _admit(self, label: Label, case: Case) -> bool:
        """Widen a claim to cover a case of it. Whether that changed it."""
        claim = self.certificate.claims[label]
        before: list[Any] = [claim.gives, claim.fails]
        ends = case.gives and not any(use.label.lazy for use in case.uses)
        if ends and label.lazy and self._cases.resting.checking:
            raise Stuck("it may hold by a finite proof")
        if case.fails:
            if label.lazy:
                raise Stuck("it may fail")
            claim.fails = self._widened(claim.fails, case.fails)
        for facts in case.gives:
            claim.gives = self._widened(claim.gives, facts)
        later = {pair: lag for pair, lag in case.lags.items() if lag > claim.lags.get(pair, -inf)}
        claim.lags.update({pair: lag if lag <= _MAX_LAG else inf for pair, lag in later.items()})
        changed = bool(later) or not case.shares <= claim.shares
        claim.shares |= case.shares
        return changed or before[0] is not claim.gives or before[1] is not claim.fails

    def culprit(self, label: Label | None) -> Key | None:
        """The user's producer that a claim was made for."""
        while label and (label.in_library or not label.lazy):
            label = next(iter(self._users[label]))
        return label.key if label else self._cases.blamed
