"""The search for a certificate: a fixed point of the abstract interpretation, reached by widening.

    count(N, [N|T]) :- M is N + 1, count(M, T).

From count(0,X), the first claim is for N = 0. Its one case calls count/2 with N = 1, so the call pattern must
grow; and it would grow for ever, one number at a time. Widening jumps instead to a pattern such as N >= 0.
Whenever a claim changes, the claims that used it are run again, until each covers all its cases and all its
uses.

Nothing rests on this file: ``checker.py`` decides whether the result is a proof.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from math import inf

from ...terms.core import CONS, Key
from .cases import Cases
from .claims import Case, Claim, Label, Use
from .symbolic.patterns import Pattern
from .symbolic.world import Division
from .types.graphs import Stuck, Type, is_endless, is_inhabited
from .types.ranges import Ints
from .widening import Widening

_MAX_RISES = 4  # a lag that rises more often is taken for infinite
_INTEGERS = Type(lazy=True)
_INTEGERS.compounds[CONS, 2] = (Type(ints=Ints()), _INTEGERS)


class Search:
    """This is the worklist algorithm. It widens the claims of a certificate in place."""

    def __init__(self, cases: Cases, widening: Widening) -> None:
        self.certificate = cases.certificate
        self.current: Label | None = None
        self.divisions: dict[Label | None, set[Division]] = {}  # those that each claim's cases make
        self._cases = cases
        self._widening = widening
        self._users: dict[Label, dict[Label | None, None]] = {}
        self._rises: Counter[Hashable] = Counter()
        self._stale: dict[Label | None, None] = {None: None}  # None stands for the resting goals

    def run(self) -> None:
        while self._stale:
            label = self.current = next((each for each in reversed(self._stale) if each), None)
            del self._stale[label]
            cases = self._cases.of(label)
            self.divisions[label] = {each for case in cases for each in case.divisions}
            uses = [use for case in cases for use in case.uses]
            for use in uses:
                self._users.setdefault(use.label, {})[label] = None
            if label and any([self._admit(label, case) for case in cases]):
                self._stale.update(self._users[label])
            for use in uses:
                self._cover(use)

    def _cover(self, use: Use) -> None:
        """Widen a claim's call pattern to cover a use of it. If that changes it, it is the next to be run."""
        claim = self.certificate.claims.get(use.label)
        pattern = self._widened(claim.call_pattern if claim else None, use.pattern)
        if claim is None or pattern is not claim.call_pattern or (use.retried and not claim.exhaustive):
            claim = self.certificate.claims.setdefault(use.label, Claim(pattern))
            if use.retried and claim.success and not claim.exhaustive:
                self._stale.update(self._users[use.label])
            claim.call_pattern, claim.exhaustive = pattern, claim.exhaustive or use.retried
            claim.is_search = use.label.context.entry in self.certificate.searches
            self._stale.pop(use.label, None)
            self._stale[use.label] = None

    def _widened(self, old: Pattern | None, new: Pattern) -> Pattern:
        if old and old.covers(new):
            return old
        self._cases.work.spend(sum(len(each.nodes()) for each in new.types))
        return self._widening.pattern(old, new)

    def _admit(self, label: Label, case: Case) -> bool:
        """Widen what a claim promises to cover a case of it, and tell whether that changed it."""
        claim = self.certificate.claims[label]
        success, failure = claim.success, claim.failure
        ends = case.successes and not any(use.label.is_producer for use in case.uses)
        if ends and label.is_producer and self._cases.resting.checking:
            raise Stuck("it may hold by a finite proof")
        if case.failure:
            if label.is_producer:
                raise Stuck("it may fail")
            claim.failure = self._widened(claim.failure, case.failure)
        for pattern in case.successes:
            claim.success = self._widened(claim.success, pattern)
        later = {flow: lag for flow, lag in case.lags.items() if lag > claim.lags.get(flow, -inf)}
        for flow, lag in later.items():
            self._rises[label, flow] += 1
            claim.lags[flow] = lag if self._rises[label, flow] <= _MAX_RISES else inf
        changed = bool(later) or not case.shares <= claim.shares
        claim.shares |= case.shares
        return changed or success is not claim.success or failure is not claim.failure

    def seed(self, label: Label) -> bool:
        """Give values to the outputs of a producer that never makes a cell, and tell whether it has any such.

        They are those of a stream that it reads, as a filter's would be, or else streams of integers.
        """
        claim = self.certificate.claims[label]
        if not (label.is_producer and claim.success) or all(map(is_inhabited, claim.success.types)):
            return False
        read = (each for each in claim.call_pattern.types if is_endless(each) and is_inhabited(each))
        values = next(read, _INTEGERS).lazily()
        types = tuple(each if is_inhabited(each) else values for each in claim.success.types)
        claim.success = self._widened(claim.success, Pattern(types, {}))
        self._stale.update(self._users[label])
        return True

    def is_filter(self, label: Label) -> bool:
        """Tell whether a producer by itself skips any number of cells, which finer types seldom mend."""
        started = [each for each, users in self._users.items() if each.is_producer and label in users]
        return started == [label] and inf in self.certificate.claims[started[0]].lags.values()

    def culprit(self, label: Label | None) -> Key:
        """Return the user's producer that a claim was made for."""
        while label and (label.in_library or not label.is_producer):
            user = next(iter(self._users[label]))
            if user is None and label.is_producer:
                break  # one of the library's, such as maplist/3, that rests itself
            label = user
        return label.key if label else self._cases.blamed
