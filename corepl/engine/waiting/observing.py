"""Observing streams that never repeat: a fair run that stops once their first cells are known.

A variable's *cells* are the compounds along its last arguments. When a stream has enough of them its
open tail is held, so that its producer rests while tests and elements are finished. It is let go when
another stream or an unfinished element needs more of it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...errors import LimitReached
from ...settings import OBSERVE
from ...syntax.writer import numbered_name
from ...terms.core import Term, Var, deref
from ...terms.truncation import truncate
from ...terms.walk import copy, is_cyclic
from .fair import Scheduler
from .sweep import variables_of

QUIET_STEPS = 30_000  # with no new cell or finished element, beyond twice the steps before that
SETTLING_STEPS = 4_000  # for tests that might still refute a prefix that is all there
RELEASE_EVERY = 4  # sweeps


@dataclass(frozen=True, slots=True)
class Observation:
    values: dict[str, Term]
    names: dict[Var, str]
    note: str


class _Enough(Exception):
    pass


class Observer:
    def __init__(self, scheduler: Scheduler, variables: dict[str, Var], cells: int) -> None:
        self._scheduler = scheduler
        self._variables = variables
        self._cells = cells
        self._goals: list[Any] = []
        self._sweeps = self._skip = 0
        self._best = (0, 0)
        self._gained_at = 0
        scheduler.after_sweep = self._after_sweep

    def run(self, goal: Term) -> Observation | None:
        """None if the goal fails."""
        scheduler = self._scheduler
        why = "it stopped growing"
        try:
            for _ in scheduler.m.solve(lambda finish: scheduler.start(goal, finish)):
                self._goals = []
                return self._observation("")
            return None
        except _Enough:
            pass
        except LimitReached as limit:
            if limit.limit == "timeout" or not self._best[0]:
                raise
            why = str(limit).replace(OBSERVE, "")
        if not self._best[0]:
            raise LimitReached("fair_work", "the fair run goes on, but builds no stream in any variable")
        return self._observation(why)

    def _spine(self, term: Term, limit: float) -> tuple[list[Any], Any]:
        """Up to ``limit`` cells, and what follows them."""
        cells: list[Any] = []
        seen: set[int] = set()
        term = deref(term)
        while type(term) is tuple and len(term) > 1 and len(cells) < limit:
            if id(term) in seen and len(cells) >= self._cells:
                break
            seen.add(id(term))
            cells.append(term)
            term = deref(term[-1])
        return cells, term

    def _unbound(self, *terms: Term) -> set[Var]:
        """The variables in the terms' arguments."""
        return variables_of(self._scheduler.m, terms)

    def _after_sweep(self, goals: list[Any], moved: bool) -> bool:
        """Returns whether goals that did not move may do so now."""
        scheduler = self._scheduler
        self._goals = goals
        self._sweeps += 1
        was_holding, scheduler.held = bool(scheduler.held), []
        if self._skip and moved:
            self._skip -= 1
            return False
        spines = [self._spine(variable, self._cells) for variable in self._variables.values()]
        known = sum(len(cells) for cells, _ in spines)
        scheduler.m.visited += known
        full = [tail for cells, tail in spines if len(cells) == self._cells]
        wanting = True
        finished = 0
        if full:
            pending = self._unbound(*goals)
            elements = [part for cells, _ in spines for cell in cells for part in cell[1:-1]]
            holes = pending & self._unbound(("", *elements))
            short = any(
                len(cells) < self._cells and type(tail) is Var and tail in pending for cells, tail in spines
            )
            wanting, finished = short or bool(holes), -len(holes)
        else:
            self._skip = min(known, self._cells - max((len(c) for c, _ in spines), default=0)) // 16
        if (known, finished) > self._best:
            self._best, self._gained_at = (known, finished), scheduler.spent
        patience = 3 * self._gained_at + QUIET_STEPS if wanting else 1.25 * self._gained_at + SETTLING_STEPS
        if (was_holding and not moved and not wanting) or scheduler.spent > patience:
            raise _Enough
        if not wanting or (moved and self._sweeps % RELEASE_EVERY):
            tails = [self._spine(tail, 1000)[1] for tail in full]
            scheduler.held = [tail for tail in tails if type(tail) is Var] or ([] if wanting else [Var()])
        return was_holding and not moved

    def _observation(self, why: str) -> Observation:
        pending = self._unbound(*self._goals)
        names: dict[Var, str] = {}
        tails: dict[int, Var] = {}
        values: dict[str, Any] = {}
        short: list[str] = []
        for name, variable in self._variables.items():
            cells, tail = self._spine(variable, float("inf"))
            goes_on = (type(tail) is Var and tail in pending) or (type(tail) is tuple and len(tail) > 1)
            if goes_on and len(cells) >= self._cells:
                cells, rest = self._spine(variable, self._cells)
                tail = rest if type(rest) is Var else tails.setdefault(id(rest), Var())
            elif goes_on and cells:
                short.append(f"{name} has only {len(cells)} of {self._cells} cells")
            label = numbered_name(name, len(cells)) if cells else name
            if type(tail) is Var and (not cells or label not in self._variables and tail not in names):
                names[tail] = label
            elements = ("", *[part for cell in cells for part in cell[1:-1]])
            whole = not is_cyclic(elements) and pending.isdisjoint(self._unbound(elements))
            for cell in reversed(cells):
                tail = (
                    cell[0],
                    *[part if whole else self._shown(part, pending) for part in cell[1:-1]],
                    tail,
                )
            values[name] = tail
        renaming: dict[Var, Any] = {}
        _, *terms = copy(("", *values.values()), renaming)
        note = f"{', '.join(short)}: {why}" if short else "" if self._goals else "the computation ended"
        labels = {renaming[variable]: name for variable, name in names.items() if variable in renaming}
        return Observation(dict(zip(values, terms, strict=True)), labels, note)

    def _shown(self, element: Term, pending: set[Var]) -> Term:
        """An element whole if its computation has ended, and else cut at the depth asked for."""
        if not is_cyclic(element) and pending.isdisjoint(self._unbound(("", element))):
            return element
        return truncate(element, self._cells, lambda part: Var() if type(part) is tuple else part)
