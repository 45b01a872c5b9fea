"""Runs a goal: searches in the chosen mode, detaches each answer, and skips repeated circular ones."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from . import builtins  # noqa: F401  (fills the registry)
from .builtins.error_messages import explain
from .console import Console
from .engine.control import CALL
from .engine.loops.routing import may_loop
from .engine.machine import Machine
from .engine.memory import collector_paused
from .engine.trace import TraceEvent
from .engine.waiting.fair import Scheduler
from .engine.waiting.observing import Observation, Observer
from .errors import LimitReached, PrologError
from .program.database import Program
from .program.purity import natures
from .proofs.earlier import EarlierAnswers
from .proofs.outline import ProofNode
from .proofs.solution import Solution, solution_of
from .proofs.verdicts import Verdict
from .settings import Settings
from .terms.core import Term, Var
from .terms.walk import copy, is_cyclic

__all__ = ["Observation", "ProofNode", "Query", "Solution", "Verdict", "observe", "prove"]

FALLBACK_SHARE = 8  # a fair run that may turn a limit into false gets this part of fair_work


class _Impure(Exception):
    pass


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
        self._live: dict[Var, Any] = {variable: Var() for variable in kept.values()}
        self.variable_names = {self._live[variable]: name for name, variable in self.names.items()}
        self.pending = True
        self.occurs_refused = False
        self.notes: list[str] = []
        self.program, self.settings, self._console = program, settings, console
        self._trace, self._progress = trace, progress
        self._machine: Machine | None = None
        self._answers = self._search()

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
        self._trace = None
        if self._machine is not None:
            self._machine.tracer = None
            self._machine.set_occurs(self._machine.occurs)

    def _search(self) -> Generator[Solution, None, None]:
        answered = False
        try:
            for solution in self._in_mode():
                answered = True
                self._take_notes()
                yield solution
        except LimitReached as reached:
            limit = reached.with_traceback(None)  # lets go of the search's memory
        else:
            return
        finally:
            if self._machine is not None:
                self._take_notes()
                self._machine.close()
            self._machine = None
        if not answered and self.settings.mode != "s" and limit.limit not in ("timeout", "size"):
            try:
                found = self._fair_attempt()
            except (LimitReached, PrologError, _Impure):
                raise limit from None
            if found is None:
                return
            if limit.limit in ("stages", "stage_work"):  # a proof that a later stage would have reached
                self.pending = True
                yield found
        raise limit

    def _in_mode(self) -> Iterator[Solution]:
        program, settings = self.program, self.settings
        goal = copy(self.goal, self._live)
        loops = may_loop(program, goal)
        m = Machine(
            program, settings, self._console, may_loop=loops, trace=self._trace, progress=self._progress
        )
        m.may_be_circular |= is_cyclic(goal)
        self._machine = m
        fair = Scheduler(m, settings.fair_work) if settings.mode == "s" else None
        earlier = EarlierAnswers(("", *self._live.values()))
        detached = partial(solution_of, m, self.goal, self.names, goal, self._live)
        for _ in m.solve(
            partial(fair.start, goal) if fair else lambda finish: (CALL, ("call", goal), finish)
        ):
            solution = earlier.admit(m, detached) if m.staged else detached()
            if solution is not None:
                m.credit()
                self.pending = m.pending
                m.limits.pause(m)
                yield solution
                m.limits.start(m)
                if fair:
                    fair.renew()

    def _take_notes(self) -> None:
        if m := self._machine:
            self.occurs_refused, self.notes = m.occurs_refused, list(m.notes)

    def _fair_attempt(self) -> Solution | None:
        """The first answer of a short fair run on a pure goal, or None if it has no derivation at all."""
        if natures(self.program, self.goal):
            raise _Impure
        m = Machine(self.program, replace(self.settings, mode="s"), self._console, progress=self._progress)
        fair = Scheduler(m, self.settings.fair_work // FALLBACK_SHARE)
        live = {variable: Var() for variable in self._live}
        goal = copy(self.goal, live)
        m.may_be_circular |= is_cyclic(goal)
        for _ in m.solve(partial(fair.start, goal)):
            return solution_of(m, self.goal, self.names, goal, live)
        self.occurs_refused = m.occurs_refused
        return None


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


def observe(
    program: Program, goal: Term, names: dict[str, Var], settings: Settings, console: Console, cells: int
) -> Observation | None:
    """The first cells of each stream that a fair run computes, or None if the goal fails."""
    live: dict[Var, Any] = {}
    goal = copy(goal, live)
    variables = {name: live.setdefault(variable, Var()) for name, variable in names.items()}
    m = Machine(program, replace(settings, mode="s"), console)
    with _explained(program), collector_paused():
        return Observer(Scheduler(m, settings.fair_work), variables, cells).run(goal)
