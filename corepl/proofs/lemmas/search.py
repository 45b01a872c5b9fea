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
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from math import inf
from typing import Any, Literal, NamedTuple, TypeAlias

from ...program.callgraph import call_graph
from ...program.database import Program
from ...terms.core import CONS, Key, Var, key_of
from ...terms.walk import nodes
from .cases import Cases, Unfinished
from .checker import Proved, Rejected, Searching, check
from .claims import Case, Certificate, Claim, Label, Use
from .phases import in_phases, modulus_for
from .resting import Resting
from .symbolic.definitions import Definitions
from .symbolic.patterns import Pattern
from .symbolic.solver import Path
from .symbolic.world import Division, Spent, Work
from .types.graphs import Stuck, Type, Unbound, is_endless, is_inhabited
from .types.ranges import HUGE, Ints
from .widening import Widening

Plan: TypeAlias = Literal["coarse", "signs", "exact"]
PLANS: tuple[Plan, ...] = ("coarse", "signs", "exact")
"""The simplest lemma is tried first: on any numbers, then on their signs, then on the program's bounds."""

_BETTER = 8_000  # units of work for the finer plans, once there is a weak lemma
_MAX_RISES = 4  # a lag that rises more often is taken for infinite
_MAX_LANDMARKS = 60
_SMALL_TABLE, _LARGE_TABLE = 8, 2_000
_NO_SIDE_GOAL = (Unfinished, Rejected, Unbound)  # it leaves an output open, may not end, or lacks an input
_INTEGERS = Type(lazy=True)
_INTEGERS.compounds[CONS, 2] = (Type(ints=Ints()), _INTEGERS)


class Failure(Exception):
    """No certificate was found. If the failure is ``final``, a finer plan is not worth trying."""

    def __init__(self, key: Key, reason: str) -> None:
        self.key, self.reason, self.final = key, reason, False


class Found(NamedTuple):
    certificate: Certificate
    infinite: set[Var]
    may_stall: Key | None  # the user's producer that makes the lemma weak


def find_certificate(
    definitions: Definitions, resting: Resting, work: Work, plans: Sequence[Plan] = PLANS
) -> Found:
    """Return a checked certificate, which is weak only if no plan finds a better. Or raise ``Failure``."""
    planner, allowed = _Planner(definitions, resting, work), work.left
    try:
        return planner.best(plans)
    except Failure as failure:
        if not planner.has_met_a_search:
            raise
        planner.allows_searches, work.left = True, max(work.left, allowed // 2)
        try:
            return planner.best([plan for plan in plans if plan != "coarse"])
        except Failure:
            raise failure from None


class _Planner:
    """This tries one plan after another, and keeps what each has shown about the roles of the calls."""

    def __init__(self, definitions: Definitions, resting: Resting, work: Work) -> None:
        self._definitions, self._resting, self._work = definitions, resting, work
        self._phase_work = Work(work.left)
        self._producers: set[Path] = set()  # the entries that are beyond doubt no side goals
        self.has_met_a_search = self.allows_searches = False

    def best(self, plans: Sequence[Plan]) -> Found:
        weak: Found | None = None
        for plan in plans:
            try:
                search, (infinite, stalling) = self._follow(plan)
            except Failure as failure:
                if not failure.final and plan != plans[-1]:
                    continue
                if weak:
                    break
                raise
            if not stalling:
                return Found(search.certificate, infinite, None)
            is_erratic = any(not each.divisor for label in stalling for each in search.divisions[label])
            if plan != "coarse" and not is_erratic and (found := self._by_phases(search, stalling)):
                return found
            if weak is None:
                culprits = [search.culprit(label) for label in stalling]
                weak = Found(search.certificate, infinite, max(culprits, key=self._is_users))
                self._work = Work(min(self._work.left, _BETTER))
            if self.allows_searches or (
                plan != "coarse" and (is_erratic or any(map(search.is_filter, stalling)))
            ):
                break
        assert weak is not None
        return weak

    def _is_users(self, key: Key) -> bool:
        return self._definitions.program.find(key) is not None

    def _by_phases(self, search: _Search, stalling: list[Label]) -> Found | None:
        """Try to prove that the recursions which may stall come round to a cell."""
        definitions, resting, work = self._definitions, self._resting, self._phase_work
        claims = search.certificate.claims.items()
        steps = [label for label, claim in claims if label.is_producer or claim.is_search]
        modulus = modulus_for({each for label in steps for each in search.divisions[label]})
        if modulus == 1:
            return None
        with suppress(Stuck):
            certificate = in_phases(definitions, resting, search.certificate, stalling, modulus, work)
            infinite, stalling = check(definitions, resting, certificate, work)
            return None if stalling else Found(certificate, infinite, None)
        return None

    def _checked(self, search: _Search) -> Proved:
        while True:
            search.run()
            try:
                return check(self._definitions, self._resting, search.certificate, self._work)
            except Rejected as rejected:
                if self._resting.checking or not (rejected.label and search.seed(rejected.label)):
                    raise

    def _follow(self, plan: Plan) -> tuple[_Search, Proved]:
        """Search by one plan. Each time that a side goal looks like none, start again with another role."""
        definitions, resting, work = self._definitions, self._resting, self._work
        landmarks = _landmarks(definitions, resting) if plan == "exact" else set()
        tables = list(_tables(definitions.program, resting))
        widening = Widening(None if plan == "coarse" else landmarks, tables)
        doubtful: set[Path] = set()
        searches: set[Path] = set()
        while True:
            certificate = Certificate({}, self._producers | doubtful, searches, by_site=plan == "exact")
            search = _Search(Cases(definitions, resting, certificate, work), widening)
            try:
                return search, self._checked(search)
            except Stuck as stuck:
                label = stuck.label if isinstance(stuck, Rejected) else search.current
                if not doubtful:  # what goes wrong after a doubtful guess would tell the user nothing
                    failure = Failure(search.culprit(label), str(stuck))
                failure.final = isinstance(stuck, Spent)
                if not label or label.is_producer or not isinstance(stuck, _NO_SIDE_GOAL):
                    raise failure from None
                if (entry := label.context.entry) in certificate.producers | searches:
                    raise failure from None
                self.has_met_a_search |= isinstance(stuck, Searching)
                if self.allows_searches and isinstance(stuck, Searching):
                    searches.add(entry)
                    continue
                claim = certificate.claims[label]
                never_ends = isinstance(stuck, Rejected) and not (claim.success or claim.failure)
                is_sure = not doubtful and (never_ends or isinstance(stuck, Unfinished))
                (self._producers if is_sure else doubtful).add(entry)


def _tables(program: Program, resting: Resting) -> Iterator[frozenset[Any]]:
    """Yield the first arguments of each table of facts that the goals reach."""
    for key in call_graph(program).reachable(map(key_of, resting.goals)):
        if key[1] and _SMALL_TABLE < program.predicate(key).size < _LARGE_TABLE:
            firsts = [clause.head[1] for clause in program.predicate(key).clauses]
            if set(map(type, firsts)) in ({str}, {int}):
                yield frozenset(firsts)


def _landmarks(definitions: Definitions, resting: Resting) -> set[Any]:
    """Return the thresholds for widening: the numbers in the goals, and in the clauses read so far."""
    read = [each for each in definitions.found.values() if each and not each.in_library]
    clauses = [("", clause.head, clause.normal) for each in read for clause in each.clauses]
    numbers = (node for node in nodes(("", *resting.goals, *clauses)) if type(node) in (int, float))
    return set(list(dict.fromkeys(each for each in numbers if abs(each) < HUGE))[:_MAX_LANDMARKS])


class _Search:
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
