"""Answers, and the lazy iterator that finds them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from ..console import Console
from ..engine.core.allowance import Allowance
from ..errors import Halt, LimitReached, PrologError, UsageError
from ..program.database import Program
from ..query import Query
from ..settings import Settings
from ..syntax.operators import Operators
from ..terms.truncation import truncate
from .bindings import Bindings, Observation, Unfolding
from .explanations import ProofStep, ProofSteps, TraceStep, trace_step
from .glimpses import Underway
from .goals import Goal
from .values import Notation, wrap
from .why import WhyStep, why

if TYPE_CHECKING:
    from ..proofs.solution import Lemma, Solution
    from ..proofs.verdicts import Verdict

__all__ = ["Answer", "Answers", "Bindings", "Observation", "Unfolding", "require_count"]


def require_count(what: str, number: object, least: int) -> None:
    if type(number) is not int or number < least:
        raise UsageError(f"{what} must be a whole number, at least {least}, not {number!r}")


class Answer(Bindings):
    """One answer to a query. Its verdict, proof and unfoldings are worked out when asked for."""

    _memory = Settings().memory

    def __init__(self, solution: Solution, operators: Operators, memory: int) -> None:
        super().__init__(solution.values, operators, solution.labels)
        self._memory = memory
        self._solution, self._operators, self._open = solution, operators, solution.open
        self._notation.source = solution if solution.open else None
        self._equated = solution.verdict.infinite if solution.equates_streams else ()

    @property
    def holds(self) -> Literal["inductively", "coinductively"]:
        """``inductively`` if a finite proof on finite terms shows it, and else ``coinductively``."""
        return self._solution.holds

    @property
    def open(self) -> list[str]:
        """The goals that still wait, with the variable names of the equations."""
        return self.open_goals()

    def open_goals(self, *, max_depth: int = 0, max_length: int = 0) -> list[str]:
        """``open``, shortened as ``equations`` is by the same bounds."""
        return self._written(max_depth, max_length)[1] if self._open else []

    @property
    def lemma(self) -> Lemma | None:
        """What was proved of the producers that rest, in ``words`` and as a ``clause``."""
        return self._solution.lemma

    @property
    def verdict(self) -> Verdict:
        """Whether a derivation computes this answer, and why."""
        return self._solution.verdict

    def unfold(self, rounds: int = 3) -> Unfolding:
        """The decircularized prefix. Raises ``LimitReached`` at once if it would be huge."""
        require_count("the number of rounds", rounds, 1)
        with Allowance(self._memory):
            found = self._solution.unfold(rounds)
        unfolding = Unfolding(found.values, self._operators, found.names, found.note)
        notation = unfolding._notation
        unfolding.rounds = [
            {name: wrap(term, notation) for name, term in each.items()} for each in found.rounds
        ]
        return unfolding

    def truncate(self, depth: int) -> Bindings:
        """The paper's truncation of each value: ``◇`` stands for every subterm at that depth."""
        require_count("the depth", depth, 0)
        cut = {name: truncate(value, depth) for name, value in self._values.items()}
        return Bindings(cut, self._operators)

    @property
    def proof_size(self) -> int | None:
        """About how many steps the proof has, without building it. None if it was too long to keep."""
        return self._solution.proof_size

    def proof(self) -> list[ProofStep]:
        """One tree for each goal of the query. Raises ``LimitReached`` if it was too long to keep."""
        tree = self._solution.proof()
        notation = Notation(self._operators, tree.names)
        roots = ProofSteps(ProofStep(root, notation) for root in tree.roots)
        roots.caption = self._remark()
        return roots

    def _remark(self) -> tuple[str, str]:
        return "holds coinductively" if self.verdict.calm else self.verdict.name, self.verdict.reason


class Answers(Iterator[Answer]):
    """The answers to a query. Each is searched for only when it is asked for.

    The iterator stops when there is provably no more. A search that is cut short raises ``LimitReached``.
    That or an interrupt is raised again by each later request. A Prolog error or ``halt`` ends the query.
    """

    def __init__(
        self,
        program: Program,
        goal: Goal,
        settings: Settings,
        console: Console,
        *,
        trace: Callable[[TraceStep], None] | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        self._program = program
        self._failure: BaseException | None = None
        self._may_be_false = True
        listener = None if trace is None else lambda event: trace(trace_step(event, self._trace_notation))
        self._query: Query = Query(program, *goal, settings, console, trace=listener, progress=progress)

    def __next__(self) -> Answer:
        if self._failure is not None:
            raise self._failure.with_traceback(None)
        try:
            answer = Answer(next(self._query), self._program.operators, self._query.settings.memory)
            self._may_be_false = False
            return answer
        except (StopIteration, PrologError, Halt) as end:
            self._may_be_false &= isinstance(end, StopIteration)
            raise
        except BaseException as failure:
            self._failure = failure
            if isinstance(failure, LimitReached) and (known := failure.so_far) is not None:
                operators, failure.so_far = self._program.operators, None
                failure.observation = Observation(known.values, operators, known.names, known.note)
            if isinstance(failure, LimitReached) and failure.undefined:
                failure.undefined = [Bindings(each, self._program.operators) for each in failure.undefined]
            raise

    @property
    def pending(self) -> bool:
        """Whether another answer may follow. False is certain."""
        return self._failure is not None or self._query.pending

    @property
    def occurs_refused(self) -> bool:
        """After the last answer: whether the occurs check refused a unification on the way."""
        return self._query.occurs_refused

    @property
    def notes(self) -> list[str]:
        """Sentences on what the results so far rest on."""
        return list(self._query.notes)

    def close(self) -> None:
        """Give up the search now, and run its pending cleanups."""
        if self.pending and self._failure is None:
            self._failure = UsageError("the query was closed before its last answer")
        self._query.close()

    def why(self) -> list[WhyStep]:
        """After ``false``: a short chain of false goals, down to one that fails outright."""
        if self.pending or not self._may_be_false:
            raise UsageError("only a query that has ended with no answer has a counterexample")
        return why(self._query, self._program.operators)

    def stop_tracing(self) -> None:
        """Go on at full speed, and report no more steps. The trace function itself may call this."""
        self._query.stop_tracing()

    def _underway(self) -> Underway:
        """For the shell, which shows the streams of a search that takes long."""
        query = self._query
        return Underway(query.underway, self._program.operators, query if self._may_be_false else None)

    @cached_property
    def _trace_notation(self) -> Notation:
        return Notation(self._program.operators, self._query.variable_names)
