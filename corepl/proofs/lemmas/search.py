"""Looks for a certificate: runs each claim, and widens it and those that it uses until all fit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from math import inf
from typing import Any, Literal, TypeAlias

from ...program.callgraph import call_graph
from ...program.database import Program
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

Plan: TypeAlias = Literal["coarse", "signs", "exact"]
PLANS: tuple[Plan, ...] = ("coarse", "signs", "exact")
"""The simplest lemma first: on any numbers, then on their signs, then on the program's own bounds."""

_MAX_RISES = 4  # a lag that rises more often is taken for infinite
_MAX_LANDMARKS = 60
_SMALL_TABLE, _LARGE_TABLE = 8, 2_000


class Failure(Exception):
    def __init__(self, key: Key, reason: str) -> None:
        self.key, self.reason = key, reason


def find_certificate(
    definitions: Definitions, resting: Resting, work: Work, plans: Iterable[Plan] = PLANS
) -> tuple[Certificate, set[Var]]:
    """A checked certificate, and the variables that grow."""
    put_off: set[tuple[Hashable, ...]] = set()
    tables = list(_tables(definitions.program, resting))
    for plan in plans:
        landmarks = _landmarks(definitions, resting) if plan == "exact" else set()
        widening = Widening(None if plan == "coarse" else landmarks, tables)
        trying, failure = set(put_off), None
        while True:
            certificate = Certificate({}, trying, by_site=plan == "exact")
            search = _Search(Cases(definitions, resting, certificate, work), widening)
            try:
                search.run()
                return certificate, check(definitions, resting, certificate, work)
            except Stuck as stuck:
                label = stuck.label if isinstance(stuck, Rejected) else search.current
                last = failure or Failure(search.culprit(label), str(stuck))
                stalls = isinstance(stuck, Rejected) and plan != "coarse" and search.is_filter(label)
                if stalls or isinstance(stuck, Spent):
                    raise last from None
                # What was taken for a side goal, and is none, may be a producer.
                if not label:
                    break
                if label.lazy or label.entry in trying:
                    break
                trying.add(label.entry)
                claim = certificate.claims[label]
                if failure or not (
                    isinstance(stuck, Unfinished)
                    or (isinstance(stuck, Rejected) and not (claim.gives or claim.fails))
                ):
                    failure = last
                else:
                    put_off.add(label.entry)
    raise last


def _tables(program: Program, resting: Resting) -> Iterator[frozenset[Any]]:
    """The first arguments of each table of facts that the goals reach."""
    for key in call_graph(program).reachable(map(key_of, resting.goals)):
        if key[1] and _SMALL_TABLE < program.predicate(key).size < _LARGE_TABLE:
            firsts = [clause.head[1] for clause in program.predicate(key).clauses]
            if set(map(type, firsts)) in ({str}, {int}):
                yield frozenset(firsts)


def _landmarks(definitions: Definitions, resting: Resting) -> set[Any]:
    """The numbers in the goals, and in the clauses that have been read."""
    read = [each for each in definitions.found.values() if each and not each.in_library]
    clauses = [("", clause.head, clause.normal) for each in read for clause in each.clauses]
    numbers = (node for node in nodes(("", *resting.goals, *clauses)) if type(node) in (int, float))
    return set(list(dict.fromkeys(each for each in numbers if abs(each) < HUGE))[:_MAX_LANDMARKS])


class _Search:
    def __init__(self, cases: Cases, widening: Widening) -> None:
        self.certificate = cases.certificate
        self.current: Label | None = None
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
        for pair, lag in later.items():
            self._rises[label, pair] += 1
            claim.lags[pair] = lag if self._rises[label, pair] <= _MAX_RISES else inf
        changed = bool(later) or not case.shares <= claim.shares
        claim.shares |= case.shares
        return changed or before[0] is not claim.gives or before[1] is not claim.fails

    def is_filter(self, label: Label | None) -> bool:
        """Whether a producer by itself passes over any number of cells, which finer types seldom mend."""
        started = [each for each, users in self._users.items() if each.lazy and label in users]
        return started == [label] and inf in self.certificate.claims[started[0]].lags.values()

    def culprit(self, label: Label | None) -> Key:
        """The user's producer that a claim was made for."""
        while label and (label.in_library or not label.lazy):
            user = next(iter(self._users[label]))
            if user is None and label.lazy:
                break  # one of the library's, such as maplist/3, that rests itself
            label = user
        return label.key if label else self._cases.blamed
