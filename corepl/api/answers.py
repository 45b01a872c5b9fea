"""Answers and prefixes, and the lazy iterator that finds them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from ..console import Console
from ..errors import Halt, LimitReached, PrologError, UsageError
from ..program.database import Program
from ..query import Query
from ..settings import Settings
from ..syntax.equations import equations
from ..syntax.operators import Operators
from ..terms import core
from ..terms.core import Var, deref
from ..terms.truncation import truncate
from .explanations import ProofStep, ProofSteps, TermGraph, TraceStep, trace_step
from .goals import Goal
from .pickling import Flat
from .values import Notation, Term, wrap

if TYPE_CHECKING:
    from ..proofs.solution import Lemma, Solution
    from ..proofs.verdicts import Verdict

_SHOWN_LENGTH = 1_000  # characters of one value in a repr or a notebook
_VERDICT_COLOURS = {"productive": "#1a8a3c", "unverified": "#b26a00", "unproductive": "#d93025"}


def require_count(what: str, number: object, least: int) -> None:
    if type(number) is not int or number < least:
        raise UsageError(f"{what} must be a whole number, at least {least}, not {number!r}")


class Bindings(Flat, Mapping[str, Term]):
    """Every named variable of a query, with its ``Term``. ``str`` gives the equations."""

    _open: Sequence[core.Term] = ()  # goals to write after the equations

    def __init__(
        self, values: dict[str, core.Term], operators: Operators, names: dict[Var, str] | None = None
    ) -> None:
        self._values, self._names = values, names or {}
        unbound = {node: name for name in reversed(values) if type(node := deref(values[name])) is Var}
        self._notation = Notation(operators, {**self._names, **unbound})

    def __getitem__(self, name: str) -> Term:
        return wrap(self._values[name], self._notation)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __bool__(self) -> bool:
        """An answer that binds nothing is still an answer."""
        return True

    def equations(self, *, max_depth: int = 0, max_length: int = 0) -> dict[str, str]:
        """The minimal equations, as the text right of each ``=``. A bound shortens values with ``...``."""
        return self._written(max_depth, max_length)[0]

    def _written(self, max_depth: int, max_length: int) -> tuple[dict[str, str], list[str]]:
        """The equations and the open goals, written together so that they name each variable alike."""
        goals = {f"open {number}": (f"$open{number}", goal) for number, goal in enumerate(self._open)}
        texts = equations(
            {**self._values, **goals},
            self._notation.operators,
            names=self._names,
            max_depth=max_depth,
            max_length=max_length,
        )
        return texts, [texts.pop(name).partition("(")[2][:-1] or "..." for name in goals]

    def graph(self) -> TermGraph:
        """The minimal graph of the values that the equations show."""
        shown = {
            name: value
            for name, value in self._values.items()
            if not name.startswith("_") and not (self[name].kind == "variable" and str(self[name]) == name)
        }
        return TermGraph(shown, self._notation)

    def _text(self, max_length: int, separator: str = ", ") -> str:
        texts, goals = self._written(0, max_length)
        return separator.join([*(f"{name} = {text}" for name, text in texts.items()), *goals]) or "true"

    def _remark(self) -> tuple[str, str]:
        """What a notebook says under the equations: a word, and a sentence."""
        return "", ""

    def __str__(self) -> str:
        return self._text(0)

    def __repr__(self) -> str:
        word = self._remark()[0]
        return f"<{type(self).__name__} {self._text(_SHOWN_LENGTH)}{f' % {word}' if word else ''}>"

    def _repr_html_(self) -> str:
        from html import escape

        text = escape(self._text(_SHOWN_LENGTH, ",\n"))
        word, sentence = self._remark()
        colour = _VERDICT_COLOURS.get(word, "inherit")
        remark = f'<div><b style="color:{colour}">{word}</b> {escape(sentence)}</div>' if word else ""
        return f'<div><pre style="white-space:pre-wrap;margin:0">{text}</pre>{remark}</div>'


class Observation(Bindings):
    """The start of some streams, with open tails. It is a prefix, and no proof."""

    def __init__(
        self, values: dict[str, core.Term], operators: Operators, names: dict[Var, str], note: str
    ) -> None:
        super().__init__(values, operators, names)
        self.note = note

    def _remark(self) -> tuple[str, str]:
        return "prefix", self.note


class Unfolding(Observation):
    """The query's variables after some rounds of replaying the proof."""

    rounds: list[dict[str, Term]]
    """The finite substitution of each round."""

    def __deepcopy__(self, memo: object) -> Unfolding:
        twin = Unfolding.__new__(Unfolding)
        vars(twin).update(vars(self), rounds=[dict(each) for each in self.rounds])
        return twin


class Answer(Bindings):
    """One answer to a query. Its verdict, proof and unfoldings are worked out when asked for."""

    def __init__(self, solution: Solution, operators: Operators) -> None:
        super().__init__(solution.values, operators, solution.labels)
        self._solution, self._operators, self._open = solution, operators, solution.open
        self._notation.source = solution if solution.open else None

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
        listener = None if trace is None else lambda event: trace(trace_step(event, self._trace_notation))
        self._query: Query = Query(program, *goal, settings, console, trace=listener, progress=progress)

    def __next__(self) -> Answer:
        if self._failure is not None:
            raise self._failure.with_traceback(None)
        try:
            return Answer(next(self._query), self._program.operators)
        except (StopIteration, PrologError, Halt):
            raise
        except BaseException as failure:
            self._failure = failure
            if isinstance(failure, LimitReached) and (known := failure.so_far) is not None:
                operators, failure.so_far = self._program.operators, None
                failure.observation = Observation(known.values, operators, known.names, known.note)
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

    def stop_tracing(self) -> None:
        """Go on at full speed, and report no more steps. The trace function itself may call this."""
        self._query.stop_tracing()

    @cached_property
    def _trace_notation(self) -> Notation:
        return Notation(self._program.operators, self._query.variable_names)
