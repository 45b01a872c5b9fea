"""Observing streams: their first cells are demanded of resting producers, or else awaited in a fair run."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ..errors import OBSERVE, LimitReached, PrologError
from ..terms.core import Term, Var, deref
from ..terms.spines import spine
from ..terms.walk import unbound_in
from .clauses.control import CALL
from .fair.scheduler import Scheduler
from .lazy.stepping import cells
from .prefixes import Observation, prefix

if TYPE_CHECKING:
    from .machine import Machine

QUERY_SHARE = 8  # of fair_work, for the goals that do not rest
QUIET_SHARE = 16  # for a run with no new cell or finished element, beyond twice the work before that
SETTLING_SHARE = 100  # for tests that might still refute a prefix that is all there
HIDDEN = 8  # producers that are looked at though nothing shows their streams
STOPPED, ENDED = "it stopped growing", "the computation ended"


class NotOnDemand(Exception):
    """The goal is no pipeline of producers, so it takes a fair run."""


def observe_on_demand(m: Machine, goal: Term, values: dict[str, Term], count: int) -> Observation:
    lazy, work = m.lazy, m.settings.fair_work
    lazy.begin()
    why = STOPPED
    try:
        found = m.apart(lambda rest: (CALL, ("call", goal), rest), "bindings", work // QUERY_SHARE)
        waiters = lazy.all()
        if not found or not waiters or lazy.sharing.still_loose() or not all(w.outputs for w in waiters):
            raise NotOnDemand
        for value in values.values():
            if _demand_cells(m, value, count) is False:
                raise NotOnDemand  # perhaps only for the choices made so far
        elements = [
            part for value in values.values() for cell in spine(value, count)[0] for part in cell[1:-1]
        ]
        _demand_levels(m, elements, count)
        if _hidden_producer_fails(m, values, count):
            raise NotOnDemand
    except PrologError:
        raise NotOnDemand from None
    except LimitReached as limit:
        if limit.limit == "lemma" or not any(spine(value, 2)[0][1:] for value in values.values()):
            raise NotOnDemand from None
        if limit.limit == "timeout":
            raise
        why = _cut_short(limit)
    if not any(spine(value, 1)[0] for value in values.values()):
        raise NotOnDemand
    return prefix(values, count, {end for waiter in lazy.all() for end in waiter.variables}, why)


def _cut_short(limit: LimitReached) -> str:
    return str(limit.advise(*[step for step in limit.advice if step != OBSERVE]))


def _hidden_producer_fails(m: Machine, values: dict[str, Term], count: int) -> bool:
    """Those that nothing has demanded go on for a while too."""
    shown = set(m.store.waiters(("", *values.values()), True))
    tails = [waiter.variables[0] for waiter in m.lazy.all() if waiter not in shown]
    frames = m.settings.fair_work // SETTLING_SHARE
    return False in (m.apart(partial(cells, tail, 4 * count), "bindings", frames) for tail in tails[:HIDDEN])


def _demand_cells(m: Machine, cell: Any, count: int) -> bool | None:
    """Each cell may take ``fair_work`` frames."""
    for _ in range(count):
        if m.lazy.resting_on(deref(cell)):
            found = m.apart(partial(cells, cell, 1), "bindings", m.settings.fair_work)
            if not found:
                return found
        cell = deref(cell)
        if type(cell) is not tuple or len(cell) == 1:
            break
        cell = cell[-1]
    return True


def _demand_levels(m: Machine, terms: list[Any], depth: int) -> None:
    last = m.frames_run + m.settings.fair_work
    for _ in range(depth if any(map(m.lazy.resting_on, unbound_in(m, terms))) else 0):
        for term in terms:
            if m.frames_run > last or not _demand_cells(m, term, 1):
                return
        compounds = {id(term): term for term in map(deref, terms) if type(term) is tuple}
        terms = [part for term in compounds.values() for part in term[1:] if type(part) in (tuple, Var)]


class _Enough(Exception):
    pass


class Observer:
    """Watches a fair run until the cells are there and have stood for a while, or have stopped coming."""

    def __init__(self, m: Machine, values: dict[str, Term], count: int) -> None:
        self._scheduler = Scheduler(m, m.settings.fair_work)
        self._scheduler.agenda.after_round = self._look
        self._values, self._count = values, count
        self._best = (0, 0)
        self._gained_at = self._look_at = 0
        self._whole: Observation | None = None

    def run(self, goal: Term) -> Observation | None:
        """None if the goal fails."""
        scheduler = self._scheduler
        why = STOPPED
        try:
            for _ in scheduler.m.solve(lambda finish: scheduler.start(goal, finish)):
                return replace(prefix(self._values, self._count, set(), ""), note=ENDED)
            return None
        except _Enough:
            pass
        except (LimitReached, PrologError) as error:
            if self._whole:  # the run had gone beyond what was asked for
                return self._whole
            if not isinstance(error, LimitReached) or error.limit == "timeout" or not self._best[0]:
                raise
            why = _cut_short(error)
        if not self._best[0]:
            reason = "the fair run goes on, but builds no stream in any variable"
            raise LimitReached("fair_work", reason, "give the stream a variable in the query")
        return prefix(self._values, self._count, unbound_in(scheduler.m, scheduler.agenda.goals()), why)

    def _look(self) -> None:
        agenda, m, count = self._scheduler.agenda, self._scheduler.m, self._count
        if agenda.spent < self._look_at:
            return
        before = agenda.spent
        spines = [spine(value, count, count) for value in self._values.values()]
        known = sum(len(found) for found, _ in spines)
        m.visited += known
        wanting, holes = True, 0
        if any(len(found) == count for found, _ in spines):
            pending = unbound_in(m, agenda.goals())
            holes = len(
                pending & unbound_in(m, [part for found, _ in spines for c in found for part in c[1:-1]])
            )
            short = [tail for found, tail in spines if len(found) < count and type(tail) is Var]
            wanting = bool(holes) or not pending.isdisjoint(short)
            self._whole = None if wanting else self._whole or prefix(self._values, count, pending, "")
        self._look_at = agenda.spent + 4 * (agenda.spent - before)
        if (known, -holes) > self._best:
            self._best, self._gained_at = (known, -holes), agenda.spent
        gained, work = self._gained_at, agenda.work
        if agenda.spent > (
            3 * gained + work // QUIET_SHARE if wanting else 1.25 * gained + work // SETTLING_SHARE
        ):
            raise _Enough
