"""Consults files and text into a program.

A load is all or nothing: if it is interrupted, or its file cannot be read, the program stays as it
was. A wrong clause or directive is not such a failure. It is reported, and the rest is loaded.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import LimitReached, Place, PrologError, UsageError
from ..program.clause import TYPED, Clause
from ..program.database import Program
from ..settings import Settings
from ..syntax.writer import format_indicator
from ..terms.core import Key, Term, Var
from . import choices
from .diagnostics import Diagnostic, Level, LoadResult, as_written
from .files import locate, not_found, read_source, shown
from .source import Load

MAX_NESTED_FILES = 30


class Loader:
    """``run`` proves a goal once, under ``settings``. ``report`` receives each diagnostic as it arises."""

    def __init__(
        self,
        program: Program,
        run: Callable[[Term], bool],
        report: Callable[[Diagnostic], None],
        settings: Callable[[], Settings] = Settings,
    ) -> None:
        self.settings = settings
        self.program = program
        self.run = run
        self.report = report
        self.files: list[str] = []  # absolute paths, in the order in which they were first consulted
        self.main_goal: Term | None = None  # from initialization(Goal, main)
        self._loads: list[Load] = []
        self._open_files: list[str] = []
        self._said: set[str] = set()
        program.state["loader"] = self

    @property
    def current(self) -> Load | None:
        """The innermost load in progress."""
        return self._loads[-1] if self._loads else None

    @property
    def _source(self) -> str:
        return self.current.source if self.current else TYPED

    def consult(self, path: str | os.PathLike[str], *, run_goals: bool = True) -> LoadResult:
        """Load a file, in place of what it held before. Without ``run_goals``, only declarations count."""
        name = os.fspath(path)
        source = locate(name)
        if source is None:
            raise not_found(name)
        with self._loading(source, True, run_goals) as load:
            if source not in self.files:
                self.files.append(source)
            self._read_file(load, source)
        return _result(load)

    def consult_text(
        self, text: str, source: str, *, replace: bool = True, run_goals: bool = True
    ) -> LoadResult:
        """Load text as if it were a file called ``source``, or add it to that source."""
        with self._loading(source, replace, run_goals) as load:
            load.read(text.removeprefix("\ufeff"), source)
        return _result(load)

    def unload(self, source: str) -> None:
        """Remove what a source, or the file at a path, put into the program."""
        path = source if source in self.files else locate(source)
        if path in self.files:
            self.files.remove(path)
            source = path
        self._remove(source)

    # What directives ask for.

    def find(self, name: str) -> str:
        """The path of a file that a program names, which may lie beside the file that is being loaded."""
        sources = [*[load.source for load in self._loads if load.source in self.files], *self._open_files]
        folder = os.path.dirname(sources[-1]) if sources else ""
        path = locate(name, folder)
        if path is None:
            raise not_found(name, folder)
        return path

    def load(self, name: str, *, again: bool) -> None:
        """Consult a file that a program names. Unless ``again``, one that is loaded already is left."""
        path = self.find(name)
        if (again or path not in self.files) and not self._is_open(path):
            self.consult(path, run_goals=not self.current or self.current.run_goals)

    def include(self, name: str) -> None:
        path = self.find(name)
        if self.current and not self._is_open(path):
            place = self.current.place
            self._read_file(self.current, path)
            self.current.place = place

    def declare(self, key: Key, declaration: str, arguments: tuple[Any, ...] | None = None) -> None:
        earlier = set(self.program.predicate(key).declarations)
        self.program.declare(key, declaration, self._source, arguments)
        if self._source != TYPED:
            for lost in earlier - self.program.predicate(key).declarations.keys():
                self.say("warning", f"{format_indicator(key)} was declared {lost}, and is now {declaration}")

    def choose(self, flag: str, value: str) -> None:
        """Choose a setting for as long as the source in hand is loaded."""
        choices.choose(self.program, self._source, flag, value)

    def prove(self, goal: Term, names: dict[str, Var] | None = None) -> None:
        """Run a goal of the program, if goals are run, and warn if it fails."""
        if (not self.current or self.current.run_goals) and self.attempt(goal) is False:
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

    def fault(self, error: PrologError | UsageError) -> None:
        from ..builtins.error_messages import describe_error

        self.say(
            "error",
            describe_error(error.term, self.program) if isinstance(error, PrologError) else str(error),
        )

    def say(self, level: Level, message: str) -> None:
        """Report something about the clause in hand."""
        diagnostic = Diagnostic(level, message, self.current.place if self.current else None)
        for load in self._loads:
            load.diagnostics.append(diagnostic)
        self.report(diagnostic)

    def say_once(self, level: Level, message: str) -> None:
        """As ``say``, but once for a file and all that it loads."""
        if message not in self._said or not self.current:
            self._said.add(message)
            self.say(level, message)

    @contextmanager
    def _loading(self, source: str, replace: bool, run_goals: bool) -> Iterator[Load]:
        if not self._loads:
            self._said.clear()
        load = Load(self, source, replace, run_goals)
        depth, files, main_goal = len(self._loads), list(self.files), self.main_goal
        try:
            self._loads.append(load)
            with self.program.transaction():
                followers = self._clear(source) if replace else []
                double_quotes = self.program.flags["double_quotes"]
                yield load
                if load.is_module:
                    self.program.flags["double_quotes"] = double_quotes
                self._move_to_end(followers)
                load.finish()
        except BaseException:
            self.files, self.main_goal = files, main_goal
            raise
        finally:
            del self._loads[depth:]

    def _clear(self, source: str) -> list[Clause]:
        """Remove a source. The result is the clauses that stood after its own in their predicates."""
        followers: list[Clause] = []
        for predicate in self.program.predicates():
            passed = False
            for clause in predicate.clauses:
                if clause.source == source:
                    passed = True
                elif passed:
                    followers.append(clause)
        self._remove(source)
        return followers

    def _remove(self, source: str) -> None:
        self.program.unload(source)
        choices.withdraw(self.program, source)

    def _move_to_end(self, clauses: list[Clause]) -> None:
        for old in clauses:
            if not old.erased:
                self.program.add(
                    Clause(old.head, old.body, source=old.source, place=old.place, names=old.names)
                )
                self.program.erase(old)

    def _read_file(self, load: Load, path: str) -> None:
        depth = len(self._open_files)
        if depth == MAX_NESTED_FILES:
            raise UsageError(f"cannot read {shown(path)}: files load each other over {depth} deep")
        text, note = read_source(path)
        if note:
            load.place = Place(shown(path), 1)
            self.say("note", note)
        try:
            self._open_files.append(path)
            load.read(text, shown(path))
        finally:
            del self._open_files[depth:]

    def _is_open(self, path: str) -> bool:
        is_open = path in self._open_files or any(load.source == path for load in self._loads)
        if is_open:
            self.say("warning", f"{shown(path)} is being loaded already, so this cycle ends here")
        return is_open


def _result(load: Load) -> LoadResult:
    return LoadResult(load.source, load.store.count, list(load.store.first_places), load.diagnostics)
