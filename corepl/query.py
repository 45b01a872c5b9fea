"""Asks for the answers to a goal, or for a prefix of its streams. ``strategies.py`` finds the answers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from . import builtins  # noqa: F401  (fills the registry)
from .builtins.error_messages import explain
from .console import Console
from .engine.core.allowance import Allowance
from .engine.core.memory import collector_paused
from .engine.core.trace import TraceEvent
from .engine.lazy.producers import reaches_producer
from .engine.machine import Machine
from .engine.observing import NotOnDemand, Observer, observe_on_demand
from .engine.prefixes import Observation
from .errors import LimitReached, PrologError
from .program.database import Program
from .program.purity import natures
from .proofs.outline import ProofNode
from .proofs.search import Question
from .proofs.solution import Solution
from .proofs.verdicts import Verdict
from .settings import Settings
from .strategies import Contest
from .terms.core import Term, Var
from .terms.effort import uncharged
from .terms.walk import copy

__all__ = ["Observation", "ProofNode", "Query", "Solution", "Verdict", "observe", "prove"]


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
        self.program, self.settings = program, settings
        question = Question(program, self.goal, self.names, list(kept.values()), console, progress, {})
        self.underway = question.underway
        self._contest = Contest(question, settings, trace)
        live = self._contest.first.live
        self.variable_names = {live[variable]: name for name, variable in self.names.items()}
        self.pending, self._allowance = True, Allowance(settings.memory)
        self._answers = self._contest.results()

    def __next__(self) -> Solution:
        self.pending = False
        with _explained(self.program), collector_paused(), uncharged(), self._allowance:
            solution = next(self._answers, None)
        if solution is None:
            raise StopIteration
        self.pending = self._contest.pending
        return solution

    def close(self) -> None:
        self.pending = False
        self._answers.close()

    def stop_tracing(self) -> None:
        """Go on without the trace. Its listener may call this."""
        self._contest.first.stop_tracing()

    @property
    def occurs_refused(self) -> bool:
        return self._contest.leader.occurs_refused

    @property
    def notes(self) -> list[str]:
        return self._contest.leader.notes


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
    program: Program,
    goal: Term,
    names: dict[str, Var],
    settings: Settings,
    console: Console,
    cells: int,
    underway: dict[object, dict[str, Term]] | None = None,
    is_dry: bool = False,
) -> Observation | Failure:
    """The first cells of each stream that the goal computes. ``underway`` gets the values as they grow."""

    def start() -> tuple[Machine, Term, dict[str, Term]]:
        live: dict[Var, Any] = {}
        m, started = Machine(program, replace(settings, mode="s"), console), copy(goal, live)
        values = {name: live.setdefault(variable, Var()) for name, variable in names.items()}
        m.is_dry = is_dry
        if underway is not None:
            underway[observe] = values
        return m, started, values

    with _explained(program), collector_paused(), uncharged(), Allowance(settings.memory):
        if reaches_producer(program, goal) and natures(program, goal).isdisjoint(("effect", "output")):
            m, started, values = start()
            with closing(m):
                try:
                    return observe_on_demand(m, started, values, cells)
                except NotOnDemand:
                    if m.effects:
                        raise LimitReached(
                            "lemma", "a goal with side effects cannot be observed", "observe it without them"
                        ) from None
        m, started, values = start()
        with closing(m):
            return Observer(m, values, cells).run(started) or Failure(m.occurs_refused)
