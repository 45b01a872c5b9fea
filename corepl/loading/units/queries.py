"""The queries of one test. Its condition, setup, body, check and cleanup are each a query of its own.

So the body gets the answers and the verdict that the prompt would give it, and a limit ends only this test.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import reduce
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ...builtins.error_messages import explain
from ...errors import Halt, LimitReached, PrologError
from ...program.database import Program
from ...settings import Settings
from ...syntax.equations import equations
from ...syntax.shapes import has_functor
from ...syntax.writer import format_term
from ...terms.core import Term, Var, deref
from ...terms.walk import copy, is_cyclic, variables
from ..context import Ask
from .helpers import Scope
from .options import Options

if TYPE_CHECKING:
    from ...proofs.solution import Solution
    from ...query import Query

SHOWN = 400  # characters of a term


class Miss(Exception):
    """Why a test did not pass: a phrase, and then labelled lines."""

    def __init__(self, what: str, *details: tuple[str, str], kind: Literal["failed", "unknown"] = "failed"):
        super().__init__(what)
        self.what, self.details, self.kind = what, list(details), kind


class Bench(NamedTuple):
    """What the tests of one unit run with."""

    program: Program
    ask: Ask
    scope: Scope
    settings: Settings
    on_end: Callable[[Query], None]  # sees each query before it is closed


class Queries:
    """The parts of a test, as far as its queries have bound them."""

    def __init__(self, bench: Bench, parts: Options, names: dict[str, Var]) -> None:
        self.bench = bench
        self.parts = parts  # the options, and "body"
        self._names = {variable: name for name, variable in names.items()}
        self._carried: Term = "true"  # goals that restore what an answer leaves waiting, and b_setval/2

    @contextmanager
    def _asking(self, goal: Term) -> Iterator[tuple[Query, Callable[[Solution], dict[Var, Any]]]]:
        """A query, and a way to read the values of the goal's variables from each of its solutions."""
        goal = _both(self._carried, self.bench.scope.goal(goal))
        names = {self._names.get(v, f"_#{number}"): v for number, v in enumerate(variables(goal))}
        with closing(self.bench.ask(goal, names, self.bench.settings)) as query:
            try:
                yield query, lambda solution: {names[name]: value for name, value in solution.values.items()}
            finally:
                self.bench.on_end(query)

    def _first(self, goal: Term) -> tuple[dict[Var, Any] | None, list[Term]]:
        """The values in the first answer, if there is one, and the goals that still wait."""
        with self._asking(goal) as (query, read):
            solution = next(query, None)
            return (None, []) if solution is None else (read(solution), solution.unfinished)

    def _once(self, goal: Term) -> bool:
        values, waiting = self._first(goal)
        if values is not None:
            self._take(values, waiting)
        return values is not None

    def _sorted(self, items: Term) -> Term:
        result = Var()
        return (self._first(("sort", items, result))[0] or {})[result]

    def _take(self, values: dict[Var, Any], waiting: list[Term] | None = None) -> None:
        """Put an answer's values in the place of their variables."""
        renaming = dict(values)
        _, *parts = copy(("", *self.parts.values()), renaming)
        self.parts = dict(zip(self.parts, map(deref, parts), strict=True))
        renamed = [(deref(renaming.get(variable)), name) for variable, name in self._names.items()]
        self._names = {variable: name for variable, name in renamed if type(variable) is Var}
        restore = self.parts.get("restore", "true")
        self._carried = reduce(_both, waiting or [], "true" if type(restore) is Var else restore)

    @contextmanager
    def _blamed(self, part: str) -> Iterator[None]:
        try:
            yield
        except PrologError as error:
            raise Miss(f"{part} raised an exception", ("got", explain(error, self.bench.program))) from None
        except LimitReached as limit:
            raise Miss(f"{part} ended at a limit", ("got", str(limit)), kind="unknown") from None
        except Halt as halt:
            raise Miss(f"{part} called halt({halt.code})") from None

    def _text(self, term: Term) -> str:
        """A circular term is written with its equations, as an answer is."""
        operators = self.bench.program.operators
        if not is_cyclic(term):
            return format_term(term, operators, names=dict(self._names), max_length=SHOWN)
        return _joined(equations({"Term": term}, operators, names=self._names, max_length=SHOWN))

    def _answer(self, values: dict[Var, Any]) -> str:
        named = {
            self._names[variable]: value for variable, value in values.items() if variable in self._names
        }
        return _joined(equations(named, self.bench.program.operators, max_length=SHOWN)) or "true"


def _joined(found: dict[str, str]) -> str:
    return ", ".join(map(" = ".join, found.items()))


def _both(first: Term, second: Term) -> Term:
    return second if has_functor(first, "true", 0) else (",", first, second)
