"""One search for a goal, on a machine of its own: it detaches each answer, and skips repeats."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from ..console import Console
from ..engine.clauses.control import CALL
from ..engine.core.frames import RAISE
from ..engine.core.machine import ANSWERED
from ..engine.core.trace import TraceEvent
from ..engine.fair.scheduler import Scheduler
from ..engine.loops.routing import may_loop
from ..engine.machine import Machine
from ..errors import LimitReached, PrologError
from ..program.database import Program
from ..settings import Settings
from ..terms.core import Term, Var
from ..terms.walk import copy, is_cyclic
from .earlier import EarlierAnswers
from .solution import Solution
from .streams.settling import Lemmas, Refuted
from .undefined import UndefinedAnswers


class Question(NamedTuple):
    """A query, whose own terms no search binds."""

    program: Program
    goal: Term
    names: dict[str, Var]
    variables: list[Var]
    console: Console
    progress: Callable[[int], None] | None
    underway: dict[object, dict[str, Term]]  # for each search that has a machine, what it makes of the names


Hook: TypeAlias = Callable[[Machine], None]


class Search:
    """``live`` has the machine's variable for each of the query's. The rest outlasts the machine."""

    def __init__(
        self, question: Question, settings: Settings, trace: Callable[[TraceEvent], None] | None = None
    ) -> None:
        self._question, self._settings, self._trace = question, settings, trace
        self._machine: Machine | None = None
        self.scheduler = Scheduler  # for mode s
        self.live: dict[Var, Any] = {variable: Var() for variable in question.variables}
        self.pending = True
        self.answered = self.had_effects = self.occurs_refused = False
        self.rested = False  # whether producers did
        self.left_checks = False  # whether a goal that only checks a stream was put off, and not run ahead
        self.passed_over = False  # whether a goal went without its trial for a lemma
        self.owes_prolog = False  # whether a limit ended it short of answers that Prolog may have
        self.given: list[Term] = []  # the values in its answers, while it may yet come to owe that
        self.notes: list[str] = []

    def first(self, *hooks: Hook) -> Solution | None:
        with closing(self.answers(*hooks)) as answers:
            return next(answers, None)

    def answers(
        self, prepare: Hook | None = None, vet: Hook | None = None
    ) -> Generator[Solution, None, None]:
        """``prepare`` is shown the machine before it starts, and ``vet`` at each proof."""
        program, query, names, _, console, progress, underway = self._question
        goal = copy(query, self.live)
        loops = may_loop(program, goal)
        m = Machine(program, self._settings, console, may_loop=loops, trace=self._trace, progress=progress)
        m.may_be_circular |= is_cyclic(goal)
        m.lazy.prover = Lemmas()
        self._machine = m
        try:
            underway[self] = m.shown = {name: self.live[variable] for name, variable in names.items()}
            if prepare:
                prepare(m)
            yield from self._answers(m, goal, vet)
        except PrologError as error:
            raise m.turns.doubt_of(m.lazy.doubt or error) from None  # it may have had no right to come so far
        except LimitReached as limit:
            raise m.turns.doubt_of(m.lazy.explained(limit)) from None
        finally:
            self._machine = None
            underway.pop(self, None)
            self._take_notes(m)
            m.close()

    def stop_tracing(self) -> None:
        self._trace = None
        if self._machine is not None:
            self._machine.tracer = None
            self._machine.set_occurs(self._machine.occurs)

    def _answers(self, m: Machine, goal: Term, vet: Hook | None) -> Iterator[Solution]:
        fair = self.scheduler(m, m.settings.fair_work) if m.settings.mode == "s" else None
        earlier = EarlierAnswers(("", *self.live.values()))
        undefined = UndefinedAnswers(m, goal)
        m.tables.ends |= {ANSWERED, fair.done} if fair else {ANSWERED}
        detached = partial(self._solution, m, goal)
        for _ in m.solve(partial(fair.start, goal) if fair else lambda end: (CALL, ("call", goal), end)):
            if vet:
                vet(m)
            if m.tables.delays:
                undefined.add()
                continue
            try:
                solution = earlier.admit(m, detached)
            except Refuted:
                continue
            except LimitReached as limit:
                m.push((RAISE, limit, None))  # in the machine, where Prolog's run may take over
                continue
            if solution is not None:
                m.credit()
                undefined.note_true(solution.values, bool(solution.open))
                self.answered = True
                self.pending = m.pending or m.lazy.last_doubt() is not None or bool(undefined)
                self._take_notes(m)
                if m.staged and m.turns.may_start_again and not m.effects:
                    self.given.append(solution.as_term())
                m.limits.pause(m)
                yield solution
                if not m.pending:  # do not backtrack: the last answer may hold the machine's own terms
                    break
                m.limits.start(m)
                if fair:
                    fair.agenda.renew()
        if doubt := m.lazy.last_doubt():
            raise doubt
        if undefined:
            raise undefined.report()
        if not self.answered:
            m.turns.doubt_failure()

    def _solution(self, m: Machine, goal: Term) -> Solution:
        if m.lazy.start is None and not (m.lazy.lemmas or m.lazy.doubt or m.lazy.relied):
            return Solution(m, self._question.goal, self._question.names, goal, self.live)
        from .streams.solution import StreamSolution

        return StreamSolution(m, self._question.goal, self._question.names, goal, self.live)

    def _take_notes(self, m: Machine) -> None:
        self.occurs_refused, self.notes, self.had_effects = m.occurs_refused, list(m.notes), m.effects > 0
        self.rested = m.lazy.ever_rested
        self.left_checks = m.lazy.left_checks and (m.lazy.chose or not m.lazy.unagreed)
        self.owes_prolog, self.passed_over = m.turns.is_owed, m.lazy.passed_over
