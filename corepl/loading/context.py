"""What a directive can reach: the program, the loads in progress, and ways to run a goal and to report."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..errors import LimitReached, Place, PrologError, UsageError
from ..program.clause import TYPED
from ..program.database import Program
from ..settings import Settings
from ..syntax.shapes import members
from ..syntax.writer import format_indicator
from ..terms.core import CONS, Key, Term, Var
from .diagnostics import Diagnostic, Level, as_written

if TYPE_CHECKING:
    from ..query import Query
    from .units.unit import Unit

Ask = Callable[[Term, dict[str, Var], Settings], "Query"]
"""Starts a query of its own, given its goal, its variables by name, and its settings."""


class Load:
    """The state of one load: of a source, and of the files that it includes."""

    def __init__(self, source: str, run_goals: bool) -> None:
        self.source = source
        self.run_goals = run_goals
        self.is_module = False
        self.place: Place | None = None  # of the clause in hand
        self.diagnostics: list[Diagnostic] = []
        self.muted: set[str] = set()  # the warnings that style_check/1 turned off
        self.deferred: list[tuple[Term, Place | None]] = []  # the goals of initialization/1
        self.tests = 0
        self.units: list[Unit] = []  # the test units that have begun and not ended


class Context(ABC):
    """``run`` proves a goal once, under ``settings``. ``report`` receives each diagnostic as it arises."""

    def __init__(
        self,
        program: Program,
        run: Callable[[Term], bool],
        report: Callable[[Diagnostic], None],
        settings: Callable[[], Settings] = Settings,
        ask: Ask | None = None,
    ) -> None:
        self.program = program
        self.run = run
        self.report = report
        self.settings = settings
        self.ask = ask
        self.files: list[str] = []  # absolute paths, in the order in which they were first consulted
        self.open_files: list[str] = []  # those being read, the innermost last
        self.main_goal: Term | None = None  # from initialization(Goal, main)
        self.handed: Term | None = None  # what '$hand_over'/1 was last given
        self._loads: list[Load] = []
        self._said: set[str] = set()
        program.state["loader"] = self

    @abstractmethod
    def find(self, name: str) -> str:
        """The path of a file that a program names, which may lie beside the file that is being loaded."""

    @abstractmethod
    def load(self, name: str, *, again: bool) -> None:
        """Consult a file that a program names. Unless ``again``, one that is loaded already is left."""

    @abstractmethod
    def include(self, name: str) -> None:
        """Read a file as part of the load in hand."""

    @property
    def current(self) -> Load | None:
        """The innermost load in progress."""
        return self._loads[-1] if self._loads else None

    @property
    def source(self) -> str:
        """What owns a declaration that is made now."""
        return self.current.source if self.current else TYPED

    @property
    def runs_goals(self) -> bool:
        return not self.current or self.current.run_goals

    def declare(self, key: Key, declaration: str, arguments: tuple[Any, ...] | None = None) -> None:
        earlier = set(self.program.predicate(key).declarations)
        self.program.declare(key, declaration, self.source, arguments)
        if self.source != TYPED:
            for lost in earlier - self.program.predicate(key).declarations.keys():
                self.say("warning", f"{format_indicator(key)} was declared {lost}, and is now {declaration}")

    def prove(self, goal: Term, names: dict[str, Var] | None = None) -> None:
        """Run a goal of the program, if goals are run, and warn if it fails."""
        if self.runs_goals and self.attempt(goal) is False:
            self.say("warning", f"the directive failed: {as_written(goal, self.program, names or {})}")

    def attempt(self, goal: Term) -> bool | None:
        """Whether a goal succeeds, or None after reporting the error or the limit that ended it."""
        try:
            return self.run(goal)
        except (PrologError, UsageError) as error:
            self.fault(error)
        except LimitReached as error:
            if error.limit == "timeout":
                raise
            self.say("error", f"the directive was cut short: {error}")
        return None

    def compute(self, goal: Term, result: Var) -> list[Term] | None:
        """The term, or the list of terms, that a goal binds a variable to. None if it does not succeed."""
        self.handed = None
        succeeded = self.attempt((",", goal, ("$hand_over", result)))
        return list(members(self.handed, (CONS,))) if succeeded and self.handed is not None else None

    def fault(self, error: PrologError | UsageError) -> None:
        from ..builtins.error_messages import explain

        self.say("error", explain(error, self.program) if isinstance(error, PrologError) else str(error))

    def say(self, level: Level, message: str, place: Place | None = None) -> None:
        """Report something about a place, or else about the clause in hand."""
        diagnostic = Diagnostic(level, message, place or (self.current.place if self.current else None))
        for load in self._loads:
            load.diagnostics.append(diagnostic)
        self.report(diagnostic)

    def say_once(self, level: Level, message: str) -> None:
        """As ``say``, but once for a file and all that it loads."""
        if message not in self._said or not self.current:
            self._said.add(message)
            self.say(level, message)
