"""Runs one test, and holds what it does to what its options expect."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from ...builtins.control.determinism import FAILED_ASSERTIONS
from ...builtins.error_messages import explain
from ...errors import Halt, LimitReached, PrologError
from ...program.goals import unqualified
from ...syntax.shapes import has_functor, is_binary, members
from ...terms.core import NIL, Term, Var, deref, make_list, split_list
from ...terms.rational import variant_key
from ...terms.unify import subsumes
from ...terms.walk import copy, variables
from .queries import Miss, Queries

if TYPE_CHECKING:
    from ...proofs.solution import Solution

MAX_SURPLUS = 10  # different answers beyond the expected number that are fetched, to be shown
MAX_REPEATS = 100_000  # answers that ``set`` drops


class Trial(Queries):
    left_choice = False

    def instances(self) -> list[Trial]:
        """One test for each solution of ``forall``, which it then names as its ``case``."""
        if "forall" not in self.parts:
            return [self]
        generated, found = variables(self.parts["forall"]), Var()
        case, waiting = Var(), Var()
        each = (
            ",",
            self.bench.scope.goal(self.parts["forall"]),
            ("copy_term", ("", *generated), case, waiting),
        )
        goal = ("findall", ("", case, waiting), each, found)
        with self._blamed("the generator"):
            bound = self._first(goal)[0] or {}
        trials = []
        for _, row, goals in split_list(bound[found])[0]:
            values = dict(zip(generated, deref(row)[1:], strict=True))
            trial = Trial(self.bench, self.parts | {"case": self._answer(values)}, {})
            trial._names = self._names
            trial._take(values, split_list(goals)[0])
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
        try:
            yield
        except BaseException:
            with suppress(Miss):
                self._clean_up()
            raise
        self._clean_up()

    def _clean_up(self) -> None:
        if "cleanup" in self.parts:
            with self._blamed("the cleanup"):
                self._once(self.parts["cleanup"])

    def run(self) -> None:
        """Raises Miss unless the body does what the options expect, with no assertion failing on the way."""
        failed: list[Term] = []
        self.bench.program.state[FAILED_ASSERTIONS] = failed
        try:
            self._check()
        finally:
            del self.bench.program.state[FAILED_ASSERTIONS]
        if failed:
            raise Miss("has an assertion that failed", ("goal", self._text(failed[0])))

    def _check(self) -> None:
        try:
            if "all" in self.parts or "set" in self.parts:
                self._check_answers("set" in self.parts)
            else:
                self._check_first()
        except PrologError as error:
            if "throws" not in self.parts or not subsumes(self.parts["throws"], error.term):
                lines = [("got", explain(error, self.bench.program))]
                if "throws" in self.parts:
                    lines = [("got", self._text(error.term)), ("that is", lines[0][1])]
                raise Miss("raised an exception", self._expected(), *lines) from None
        except LimitReached as limit:
            raise Miss("ended at a limit", self._expected(), ("got", str(limit)), kind="unknown") from None
        except Halt as halt:  # or its status would hide the tests that failed, and those still to run
            raise Miss(f"called halt({halt.code})", self._expected()) from None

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
        must_not = "fail" in self.parts or "throws" in self.parts
        check = self.parts.get("true", "true")
        got = self._answer(
            values if must_not else {each: values.get(each, each) for each in variables(check)}
        )
        if "true" in self.parts or "cleanup" in self.parts:
            self._take(values, solution.unfinished)
        if must_not:
            raise Miss("succeeded", expected, ("got", got))
        self._check_verdict(solution)
        if has_functor(check, "true", 0):
            return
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
        listed, end = split_list(wanted)
        enough = len(listed) + (MAX_REPEATS if type(end) is Var else MAX_SURPLUS)
        found: dict[Any, Term] = {}
        tail: Term = NIL
        with self._asking(self.parts["body"]) as (query, read):
            for count, solution in enumerate(query):
                self._check_verdict(solution)
                answer = copy(template, read(solution))
                found[variant_key(answer) if as_set and not variables(answer) else count] = answer
                if count - len(found) > MAX_REPEATS:
                    raise LimitReached(
                        "steps",
                        f"the same answers came over {MAX_REPEATS:,} times",
                        "limit/2 around the goal takes only its first answers",
                    )
                if len(found) > enough:
                    tail = "..."
                    break
        got, expected = make_list(found.values(), tail), wanted
        with self._blamed("the check"):
            if tail == NIL:
                got, expected = (self._sorted(got), self._sorted(expected)) if as_set else (got, expected)
                if self._first((":", "apply", ("maplist", relation, got, expected)))[0] is not None:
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
