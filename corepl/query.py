"""Runs a goal: a search in the chosen mode and, if that ends with nothing, the other ways to a result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from . import builtins  # noqa: F401  (fills the registry)
from .builtins.error_messages import explain
from .console import Console
from .engine.core.memory import collector_paused
from .engine.core.trace import TraceEvent
from .engine.lazy.producers import reaches_producer
from .engine.machine import Machine
from .engine.observing import NotOnDemand, Observer, observe_on_demand
from .engine.prefixes import Observation
from .errors import LimitReached, PrologError, lacks_input
from .program.callgraph import call_graph
from .program.database import Program
from .program.goals import calls
from .program.hooks import bends
from .program.purity import natures
from .proofs.outline import ProofNode
from .proofs.search import Search
from .proofs.solution import Solution
from .proofs.verdicts import Verdict
from .settings import MODES, Settings
from .terms.core import Term, Var
from .terms.rational import variant_key
from .terms.walk import copy

__all__ = ["Observation", "ProofNode", "Query", "Solution", "Verdict", "observe", "prove"]

FAIR_SHARE = 8  # a fair run that may turn a limit into false gets this part of fair_work
PLAIN_SHARE = 100  # a run as plain Prolog gets this part of steps
LAZY_SHARE = 2  # and a lazy run this
_FINAL = ("timeout", "size", "negation")  # limits that no other search would get past


class Query(Iterator[Solution]):
    """The answers to a goal, each computed when asked for. The terms passed in are never bound."""

    def __init__(
        self,
        program: Program,
        goal: Term,
        names: dict[str, Var],
        settings: Settings,
        console: Console,
        *,
        trace: Callable[[TraceEvent], None] | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        kept: dict[Var, Any] = {}
        self.goal = copy(goal, kept)
        self.names = {name: kept.setdefault(variable, Var()) for name, variable in names.items()}
        self.program, self.settings, self._console, self._progress = program, settings, console, progress
        self._variables = list(kept.values())
        self._search = self._new_search(settings, trace)  # the one whose results are given
        self.variable_names = {self._search.live[variable]: name for name, variable in self.names.items()}
        self.pending = True
        self._answers = self._results()

    def __next__(self) -> Solution:
        self.pending = False
        with _explained(self.program), collector_paused():
            solution = next(self._answers, None)
        if solution is None:
            raise StopIteration
        return solution

    def close(self) -> None:
        self.pending = False
        self._answers.close()

    def stop_tracing(self) -> None:
        """Go on without the trace. Its listener may call this."""
        self._search.stop_tracing()

    @property
    def occurs_refused(self) -> bool:
        return self._search.occurs_refused

    @property
    def notes(self) -> list[str]:
        return self._search.notes

    def _new_search(self, settings: Settings, trace: Callable[[TraceEvent], None] | None = None) -> Search:
        return Search(
            self.program,
            self.goal,
            self.names,
            self._variables,
            settings,
            self._console,
            trace,
            self._progress,
        )

    def _give(self, search: Search, answers: Generator[Solution, None, None]) -> Iterator[Solution]:
        with closing(answers):
            for solution in answers:
                self._search, self.pending = search, search.pending
                yield solution
        self._search = search

    def _results(self) -> Generator[Solution, None, None]:
        first = self._search
        try:
            yield from self._give(first, first.answers(is_first=True))
            return
        except (LimitReached, PrologError) as error:
            trouble = error.with_traceback(None)  # lets go of the search's memory
        given = first.given
        try:
            if first.answered or first.had_effects or self.settings.mode == "s":
                raise trouble
            for solution in self._by_short_searches(first, trouble):
                given.append(solution.as_term())
                yield solution
            return
        except LimitReached as limit:
            if not first.owes_prolog or limit.limit == "timeout" or self._search is not first:
                raise
            trouble = limit.with_traceback(None)
        yield from self._as_prolog(trouble, given)

    def _by_short_searches(self, first: Search, trouble: LimitReached | PrologError) -> Iterator[Solution]:
        if isinstance(trouble, LimitReached):
            may_be_refuted = trouble.so_far is None or first.left_checks or first.occurs_refused
            if trouble.limit in _FINAL or (trouble.limit == "lemma" and not may_be_refuted):
                raise trouble
            if (yield from self._by_finite_search(trouble)):
                return
        elif not lacks_input(trouble):
            raise trouble
        yield from self._lazily(trouble)

    def _by_finite_search(self, limit: LimitReached) -> Generator[Solution, None, bool]:
        """Whether a short fair run fails. A finite proof beyond the stages comes before the limit.

        A failure at the occurs check does not count where a loop might close that very cycle. A goal with
        cuts or tests is run as Prolog instead, and only a proof counts.
        """
        found = natures(self.program, self.goal)
        called = [call.key for call in calls(self.goal, self.program.find) if call.key]
        reached = map(self.program.predicate, call_graph(self.program).reachable(called))
        if any(bends(self.program, each.key) or "flexible" in each.declarations for each in reached):
            return False  # its loops do not follow plain resolution
        in_stages = limit.limit in ("stages", "stage_work")
        settings = replace(self.settings, mode="s", fair_work=self.settings.fair_work // FAIR_SHARE)
        if found:
            if found != {"test"} or not in_stages:
                return False
            settings = replace(self.settings, mode="sld", steps=self.settings.steps // PLAIN_SHARE)
        search = self._new_search(settings)
        try:
            solution = search.first()
            closes_cycles = MODES[self.settings.mode].loop_rule is not None
            if solution is None and not found and search.occurs_refused and closes_cycles:
                search = self._new_search(replace(settings, occurs="off"))
                return search.first() is None
        except (LimitReached, PrologError):
            return False
        if solution is not None and in_stages and not (found and search.occurs_refused):
            self.pending = True
            yield solution
            raise limit
        return solution is None and not found

    def _as_prolog(self, limit: LimitReached, given: list[Term]) -> Iterator[Solution]:
        """Search again with no guess, for the answers that Prolog has besides those given."""
        search = self._new_search(self.settings)
        known = Counter(map(variant_key, given))
        try:
            for solution in self._give(search, search.answers("as Prolog")):
                key = variant_key(solution.as_term()) if known else ()
                if known[key]:
                    known[key] -= 1
                else:
                    yield solution
        except LimitReached as error:
            raise (error if search.answered or error.limit == "timeout" else limit) from None

    def _lazily(self, trouble: LimitReached | PrologError) -> Iterator[Solution]:
        """Search again with every producer resting."""
        if (
            self.settings.mode != "cos"
            or self._search.rested
            or not reaches_producer(self.program, self.goal)
        ):
            raise trouble
        search = self._new_search(replace(self.settings, steps=self.settings.steps // LAZY_SHARE))
        try:
            yield from self._give(search, search.answers("lazily"))
        except (LimitReached, PrologError) as error:
            is_news = isinstance(error, LimitReached) and (
                error.limit == "timeout" or error.so_far is not None
            )
            if search.answered or search.had_effects:
                self._search = search
                raise
            if is_news and isinstance(trouble, LimitReached):
                raise
            raise trouble from None


@contextmanager
def _explained(program: Program) -> Iterator[None]:
    try:
        yield
    except PrologError as error:
        error.message = explain(error, program)
        raise


def prove(program: Program, goal: Term, settings: Settings, console: Console) -> bool:
    """Whether the goal has an answer."""
    with closing(Query(program, goal, {}, settings, console)) as query:
        return next(query, None) is not None


@dataclass(frozen=True, slots=True)
class Failure:
    """An observed goal fails."""

    occurs_refused: bool

    def __bool__(self) -> bool:
        return False


def observe(
    program: Program, goal: Term, names: dict[str, Var], settings: Settings, console: Console, cells: int
) -> Observation | Failure:
    """The first cells of each stream that the goal computes."""

    def start() -> tuple[Machine, Term, dict[str, Term]]:
        live: dict[Var, Any] = {}
        m, started = Machine(program, replace(settings, mode="s"), console), copy(goal, live)
        return m, started, {name: live.setdefault(variable, Var()) for name, variable in names.items()}

    with _explained(program), collector_paused():
        if reaches_producer(program, goal) and natures(program, goal).isdisjoint(("effect", "output")):
            m, started, values = start()
            with closing(m):
                try:
                    return observe_on_demand(m, started, values, cells)
                except NotOnDemand:
                    if m.effects:
                        raise LimitReached("lemma", "a goal with side effects cannot be observed") from None
        m, started, values = start()
        with closing(m):
            return Observer(m, values, cells).run(started) or Failure(m.occurs_refused)
