"""``run_tests``: chooses tests, runs them unit by unit, and reports on standard error."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from ...builtins.arguments import atom
from ...builtins.control.determinism import with_cuts
from ...builtins.error_messages import shorten
from ...builtins.io.streams import streams
from ...engine.machine import Machine
from ...errors import Place, UsageError, existence_error, permission_error
from ...syntax.shapes import has_functor, members
from ...terms.core import CONS, String, Term, deref
from ...terms.unify import subsumes
from ..context import Context
from ..diagnostics import as_written
from .helpers import installed
from .options import read_options, under
from .queries import Bench, Miss
from .trial import Trial
from .unit import Entry, Unit, tests_of, units_of

if TYPE_CHECKING:
    from ...query import Query

Test = tuple[Entry, tuple[Term, Term, Term]]
"""A test's clause, and its name, options and body."""

_COUNTED = ("passed", "failed", "unknown", "blocked", "skipped", "marked fixme")
_OCCURS_HINT = "the occurs check refused a unification; the option sto(rational_trees) turns it off"
_LEFT_CHOICE = "left a choice point without the option nondet"
_REFUSED = "passed where the occurs check refused a unification"
_MAX_NAMED = 5


def run_tests(m: Machine, context: Context, choice: Term | None) -> bool:
    """Whether every chosen test that counts has passed."""
    if m.program.state.get("testing"):
        raise permission_error("run", "tests", "inside_a_test")
    if "scratch files" in m.program.state:  # each test would run in the session's mode, and not silently
        raise permission_error("run", "tests", "in_a_comparison")
    run = _Run(m, context)
    chosen = _chosen(units_of(m.program), choice)
    try:
        m.program.state["testing"] = True
        for unit, tests in chosen:
            run.unit(unit, tests)
    finally:
        m.program.state["testing"] = False
    m.limits.start(m)  # each test had limits of its own
    return run.summarise()


def _chosen(units: dict[str, Unit], choice: Term | None) -> list[tuple[Unit, list[Test]]]:
    chosen = []
    for part in units if choice is None else members(choice, (CONS,)):
        name, wanted = (part[1], part[2]) if has_functor(part, ":", 2) else (part, None)
        if (unit := units.get(atom(name))) is None:
            raise existence_error("unit_test", name)
        tests = list(tests_of(unit))
        if wanted is not None:
            patterns = list(members(wanted, (CONS,)))
            tests = [test for test in tests if any(subsumes(pattern, test[1][0]) for pattern in patterns)]
            for pattern in patterns:
                if not any(subsumes(pattern, test[1][0]) for test in tests):
                    raise existence_error("unit_test", (":", name, pattern))
        chosen.append((unit, tests))
    return chosen


class _Run:
    def __init__(self, m: Machine, context: Context) -> None:
        self._m, self._context, self._program = m, context, m.program
        self._counts: Counter[str] = Counter()
        self._remarks: dict[str, list[str]] = {}  # on tests that passed, each with their names
        self._refused = False  # the occurs check refused something in the test in hand

    def unit(self, unit: Unit, tests: list[Test]) -> None:
        program, ask, label = self._program, self._context.ask, f"unit {unit.name}"
        if ask is None:
            raise permission_error("run", "tests", "without_a_session")
        waiting = len(tests)
        try:
            options = read_options(program, unit.options, of_unit=True)
            if "blocked" in options:
                return self._record("blocked", unit.place, label, self._reason(options["blocked"]), waiting)
            with installed(program, unit) as (scope, directives):
                bench = Bench(program, ask, scope, under(self._context.settings(), options), self._take_notes)
                for entry in directives:
                    self._obey(bench, entry)
                whole = Trial(bench, options, {})
                if not whole.applies():
                    self._counts["skipped"] += waiting
                    return None
                with whole.prepared():
                    for test in tests:
                        self._test(bench, unit, *test)
                    waiting = 0
        except UsageError as error:
            self._miss(Miss(f"cannot run: {error}"), unit.place, label, max(waiting, 1))
        except Miss as miss:
            self._miss(miss, unit.place, label, max(waiting, 1))
        return None

    def summarise(self) -> bool:
        for remark, names in self._remarks.items():
            listed = ", ".join(names[:_MAX_NAMED]) + ", ..." * (len(names) > _MAX_NAMED)
            self._say(f"% {len(names):,} {remark}: {listed}")
        counts, total = self._counts, self._counts.total()
        parts = ", ".join(f"{counts[name]:,} {name}" for name in _COUNTED if counts[name])
        self._say(
            f"% {total:,} test{'s' * (total != 1)}: {parts}" if total else "% there are no tests to run"
        )
        return not counts["failed"] and not counts["unknown"]

    def _obey(self, bench: Bench, entry: Entry) -> None:
        goal = deref(entry.term[1])
        goal = goal[1] if has_functor(goal, "initialization", 1) else goal
        self._attempt(
            Trial(bench, {"body": goal, "nondet": "true"}, entry.names),
            entry.place,
            "a directive",
            counted=False,
        )

    def _test(self, bench: Bench, unit: Unit, entry: Entry, test: tuple[Term, Term, Term]) -> None:
        name, given, body = test
        label = f"{unit.name}:{as_written(name, self._program, entry.names)}"
        try:
            options = read_options(self._program, given)
            if "blocked" in options:
                return self._record("blocked", entry.place, f"test {label}", self._reason(options["blocked"]))
            bench = bench._replace(settings=under(bench.settings, options))
            trials = Trial(bench, options | {"body": with_cuts(body)}, entry.names).instances()
        except UsageError as error:
            return self._miss(Miss(f"cannot run: {error}"), entry.place, f"test {label}")
        except Miss as miss:
            return self._miss(miss, entry.place, f"test {label}")
        for trial in trials:
            case = f" ({trial.parts['case']})" if trial.parts.get("case") else ""
            if self._attempt(trial, entry.place, f"test {label}{case}"):
                for remark in [_LEFT_CHOICE] * trial.left_choice + [_REFUSED] * self._refused:
                    self._remarks.setdefault(remark, []).append(label + case)
        return None

    def _attempt(self, trial: Trial, place: Place, label: str, *, counted: bool = True) -> bool:
        """Run a test and record the outcome. True if that is a plain pass."""
        self._refused, miss, fixme = False, None, trial.parts.get("fixme")
        try:
            if not trial.applies():
                self._counts["skipped"] += 1
                return False
            with trial.prepared():
                trial.run()
        except Miss as caught:
            miss = caught
        if fixme is not None:
            outcome = "it passes now" if miss is None else f"it {miss.what}"
            self._record("marked fixme", place, label, f"{self._reason(fixme)}; {outcome}")
        elif miss:
            miss.details += [("note", _OCCURS_HINT)] * self._refused
            self._miss(miss, place, label)
        else:
            self._counts["passed"] += counted
        return miss is None and fixme is None

    def _take_notes(self, query: Query) -> None:
        """What a test's result rests on, the result of ``run_tests`` rests on too."""
        self._refused |= query.occurs_refused
        self._m.notes |= dict.fromkeys(query.notes)

    def _record(self, outcome: str, place: Place | None, label: str, reason: str, count: int = 1) -> None:
        self._counts[outcome] += count
        self._say(f"{place}: {label} is {outcome}: {reason}")

    def _miss(self, miss: Miss, place: Place | None, label: str, count: int = 1) -> None:
        self._counts[miss.kind] += count
        details = [f"    {name + ':':9} {text}" for name, text in miss.details]
        joint = ": " if miss.what.startswith("the ") else " "
        self._say("\n".join([f"{place}: {label}{joint}{miss.what}", *details]))

    def _reason(self, term: Any) -> str:
        return (
            term if type(term) is str else term.text if type(term) is String else shorten(term, self._program)
        )

    def _say(self, line: str) -> None:
        self._m.console.flush()
        streams(self._m).user_error.write(line + "\n")
