"""Runs one test. Its condition, setup, body, check and cleanup are each a query of its own.

So the body gets the answers and the verdict that the prompt would give it, and a limit ends only this test.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import reduce
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ...builtins.error_messages import explain
from ...errors import LimitReached, PrologError
from ...program.database import Program
from ...program.goals import unqualified
from ...settings import Settings
from ...syntax.equations import equations
from ...syntax.shapes import has_functor, is_binary, members
from ...syntax.writer import format_term
from ...terms.core import NIL, Term, Var, deref, make_list, split_list
from ...terms.rational import variant_key
from ...terms.unify import subsumes
from ...terms.walk import copy, is_cyclic, variables
from ..context import Ask
from .helpers import Scope
from .options import Options

if TYPE_CHECKING:
    from ...proofs.solution import Solution
    from ...query import Query

MAX_SURPLUS = 10  # different answers beyond the expected number that are fetched, to be shown
MAX_REPEATS = 100_000  # answers that ``set`` drops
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


class Trial:
    """The parts of a test, as far as its queries have bound them."""

    def __init__(self, bench: Bench, parts: Options, names: dict[str, Var]) -> None:
        self.bench = bench
        self.parts = parts  # the options, and "body"
        self.left_choice = False
        self._names = {variable: name for name, variable in names.items()}
        self._carried: Term = "true"  # goals that restore what an answer leaves waiting, and b_setval/2

    def instances(self) -> list[Trial]:
        """One test for each solution of ``forall``, which it then names as its ``case``."""
        if "forall" not in self.parts:
            return [self]
        generated, found = variables(self.parts["forall"]), Var()
        goal = ("findall", ("", *generated), self.bench.scope.goal(self.parts["forall"]), found)
        with self._blamed("the generator"):
            bound = self._first(goal)[0] or {}
        trials = []
        for row in split_list(bound[found])[0]:
            values = dict(zip(generated, row[1:], strict=True))
            trial = Trial(self.bench, self.parts | {"case": self._answer(values)}, {})
            trial._names = self._names
            trial._take(values)
            trials.append(trial)
        return trials

    def applies(self) -> bool:
        with self._blamed("the condition"):
            return "condition" not in self.parts or self._once(self.parts["condition"])

    @contextmanager
    def prepared(self) -> Iterator[None]:
        """The setup before a block, and the cleanup after it, whether or not it passes."""
        if "setup" in self.parts:
            restore = self.parts["restore"] = Var()
            with self._blamed("the setup"):
                if not self._once((",", self.parts["setup"], ("$backtrackable", restore))):
                    raise Miss("the setup failed")
        cleanup = Trial(self.bench, self.parts, {})
        try:
            yield
        except BaseException:
            with suppress(Miss):
                cleanup._clean_up()
            raise
        cleanup._clean_up()

    def _clean_up(self) -> None:
        if "cleanup" in self.parts:
            with self._blamed("the cleanup"):
                self._once(self.parts["cleanup"])

    def run(self) -> None:
        """Raises Miss unless the body does what the options expect."""
        try:
            if "all" in self.parts or "set" in self.parts:
                self._check_answers("set" in self.parts)
            else:
                self._check_first()
        except PrologError as error:
            if "throws" not in self.parts or not subsumes(self.parts["throws"], error.term):
                got = [self._text(error.term)] * ("throws" in self.parts) + [
                    explain(error, self.bench.program)
                ]
                raise Miss(
                    "raised an exception", self._expected(), *zip(("got", "that is"), got, strict=False)
                ) from None
        except LimitReached as limit:
            raise Miss("ended at a limit", self._expected(), ("got", str(limit)), kind="unknown") from None

    def _check_first(self) -> None:
        expected = self._expected()
        with self._asking(self.parts["body"]) as (query, read):
            solution = next(query, None)
            self.left_choice = query.pending and "nondet" not in self.parts
        if solution is None:
            if "fail" not in self.parts:
                raise Miss("failed", expected, ("got", "false"))
            return
        values = read(solution)
        if "fail" in self.parts or "throws" in self.parts:
            raise Miss("succeeded", expected, ("got", self._answer(values)))
        self._check_verdict(solution)
        check = self.parts.get("true", "true")
        if has_functor(check, "true", 0):
            return
        got = self._answer({variable: values.get(variable, variable) for variable in variables(check)})
        self._take(values, solution.open)
        with self._blamed("the check"):
            if self._first(self.parts["true"])[0] is not None:
                return
        sides = self.parts["true"]
        if is_binary(sides, "==", "=", "=@=", "=:="):
            expected, got = ("expected", self._text(sides[2])), self._text(sides[1])
            got += f"  (compared by {sides[0]})" * (sides[0] != "==")
        raise Miss("gave a wrong answer", expected, ("got", got))

    def _check_answers(self, as_set: bool) -> None:
        relation, template, wanted = unqualified(self.parts["set" if as_set else "all"])
        enough = len(split_list(wanted)[0]) + MAX_SURPLUS
        found: dict[Any, Term] = {}
        tail: Term = NIL
        with self._asking(self.parts["body"]) as (query, read):
            for count, solution in enumerate(query):
                self._check_verdict(solution)
                answer = copy(template, read(solution))
                found[variant_key(answer) if as_set and not variables(answer) else count] = answer
                if count - len(found) > MAX_REPEATS:
                    raise LimitReached("steps", f"the same answers came over {MAX_REPEATS:,} times")
                if len(found) > enough:
                    tail = "..."
                    break
        got, expected = make_list(found.values(), tail), wanted
        with self._blamed("the check"):
            if as_set and tail == NIL:
                got, expected = self._sorted(got), self._sorted(expected)
            if (
                tail == NIL
                and self._first((":", "apply", ("maplist", relation, got, expected)))[0] is not None
            ):
                return
        raise Miss("gave wrong answers", ("expected", self._text(expected)), ("got", self._text(got)))

    def _check_verdict(self, solution: Solution) -> None:
        allowed = list(members(self.parts.get("verdict", NIL)))
        if allowed and solution.verdict.name not in allowed:
            got = f"{solution.verdict.name}: {solution.verdict.reason}"
            raise Miss("has another verdict", ("expected", " or ".join(allowed)), ("got", got))

    def _expected(self) -> tuple[str, str]:
        for name in ("throws", "all", "set", "true"):
            if name in self.parts:
                text = self._text(self.parts[name])
                return "expected", text if name == "true" else f"{name}({text})"
        return "expected", "false" if "fail" in self.parts else "true"

    # Queries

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
            return (None, []) if solution is None else (read(solution), solution.open)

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

    # Words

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
