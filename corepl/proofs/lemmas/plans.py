"""The plans by which a certificate is searched for, from the simplest lemma to the finest.

A productive lemma is better than a weak one. So a weak one is kept while its phases and the finer plans are
tried. A side goal that may never end is taken for a search only when all else has failed.

Nothing rests on this file: ``checker.py`` decides whether the result is a proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple, TypeAlias

from ...program.callgraph import call_graph
from ...program.database import Program
from ...terms.core import Key, Var, key_of
from ...terms.walk import nodes
from .cases import Cases, Unfinished
from .checker import Proved, Rejected, Searching, check
from .claims import Certificate, Label
from .phases import in_phases, modulus_for
from .resting import Resting
from .search import Search
from .symbolic.definitions import Definitions
from .symbolic.solver import Path
from .symbolic.world import Spent, Work
from .types.graphs import Stuck, Unbound
from .types.ranges import HUGE
from .widening import Widening

Plan: TypeAlias = Literal["coarse", "signs", "exact"]
PLANS: tuple[Plan, ...] = ("coarse", "signs", "exact")
"""The simplest lemma is tried first: on any numbers, then on their signs, then on the program's bounds."""

_BETTER = 12_000  # units of work for the finer plans, once there is a weak lemma
_MAX_LANDMARKS = 60
_SMALL_TABLE, _LARGE_TABLE = 8, 2_000
_NO_SIDE_GOAL = (Unfinished, Rejected, Unbound)  # it leaves an output open, may not end, or lacks an input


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
            is_hopeless = is_erratic or any(map(search.is_filter, stalling))
            if self.allows_searches or (plan != "coarse" and is_hopeless):
                break
        assert weak is not None
        return weak

    def _is_users(self, key: Key) -> bool:
        return self._definitions.program.find(key) is not None

    def _by_phases(self, search: Search, stalling: list[Label]) -> Found | None:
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

    def _checked(self, search: Search) -> Proved:
        while True:
            search.run()
            try:
                return check(self._definitions, self._resting, search.certificate, self._work)
            except Rejected as rejected:
                if self._resting.checking or not (rejected.label and search.seed(rejected.label)):
                    raise

    def _follow(self, plan: Plan) -> tuple[Search, Proved]:
        """Search by one plan. Each time that a side goal looks like none, start again with another role."""
        definitions, resting, work = self._definitions, self._resting, self._work
        landmarks = _landmarks(definitions, resting) if plan == "exact" else set()
        tables = list(_tables(definitions.program, resting))
        widening = Widening(None if plan == "coarse" else landmarks, tables)
        doubtful: set[Path] = set()
        searches: set[Path] = set()
        while True:
            certificate = Certificate({}, self._producers | doubtful, searches, by_site=plan == "exact")
            search = Search(Cases(definitions, resting, certificate, work), widening)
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
