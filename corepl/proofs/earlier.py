"""Tells an answer that closes a loop from the earlier ones, so that none is given twice."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from ..engine.loops.assumptions import looped_since, note_defaults
from ..engine.loops.repeats import variant_of
from ..engine.machine import Machine
from ..terms.core import Term
from ..terms.rational import variant_key
from .solution import Solution
from .verdicts import BEST_FIRST

REPEAT_COST = 30
UNBEATABLE = ("finite", "productive", "coinductive")  # no variant of such an answer is judged better


class EarlierAnswers:
    """``variables`` holds the query's live variables. Nothing is compared until it has to be."""

    def __init__(self, variables: Term) -> None:
        self._variables = variables
        self._repeats = 0  # since the last new answer
        self._unsorted: list[tuple[Term, Solution | None]] = []
        self._by_variant: dict[Hashable, Solution | None] = {}  # None for an answer with no loop

    def admit(self, m: Machine, detach: Callable[[], Solution]) -> Solution | None:
        """The machine's present answer, unless it closes a loop and repeats one whose verdict is as good."""
        if m.loops:
            note_defaults(m, looped_since(m))
        if not m.staged or m.settings.search == "dfs":
            return detach()
        solution = self._unless_repeated(m, detach)
        m.seen.repeats += solution is None
        self._repeats = 0 if solution else self._repeats + 1
        if self._repeats * REPEAT_COST > m.settings.stage_work:  # stage 0 has no other bound on them
            raise m.settings.reached(
                "stage_work", f"the last {self._repeats:,} proofs only repeated an answer"
            )
        return solution

    def _unless_repeated(self, m: Machine, detach: Callable[[], Solution]) -> Solution | None:
        closes = bool(m.loops and looped_since(m, hidden=False))
        if not closes and m.store.parked:
            return detach()
        if not closes or not (self._unsorted or self._by_variant or m.store.parked):
            solution = detach()
            self._unsorted.append((solution.as_term(), solution if closes else None))
            return solution
        self._by_variant.update((variant_key(values), earlier) for values, earlier in self._unsorted)
        self._unsorted.clear()
        key = variant_of(m, self._variables)
        m.charge(20)
        rival = self._by_variant.get(key)
        if key in self._by_variant and (rival is None or rival.verdict.name in UNBEATABLE):
            return None
        solution = detach()
        if rival is not None:
            if rival.verdict.name == "unverified":  # the full search has failed on this answer once
                solution.work_allowed //= 20
            rank = BEST_FIRST.index(solution.verdict.name)
            m.charge(solution.judging_work)
            if rank >= BEST_FIRST.index(rival.verdict.name):
                return None
        self._by_variant[key] = solution
        return solution
