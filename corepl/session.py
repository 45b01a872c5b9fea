"""The public API: a program, the settings that it runs under, and the questions to ask of it.

Sessions share nothing. One session is for one thread, and may have several queries open at once.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import nullcontext
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .api.answers import Answer, Answers, Observation, require_count
from .api.catalog import PredicateInfo
from .api.comparison import Outcome, compare_modes
from .api.explanations import TraceStep
from .api.goals import Goal, make_goal
from .api.saving import Saved, write_atomically
from .api.values import Notation, Term, wrap
from .console import Console
from .errors import CoreplError, UsageError
from .loading import Diagnostic, Loader, LoadResult
from .loading.files import locate
from .program.clause import TYPED
from .program.database import Program
from .program.kinds import kind_of
from .query import observe, prove
from .settings import Settings
from .syntax.reader import ReadTerm, read_term
from .syntax.writer import format_indicator
from .terms import core

if TYPE_CHECKING:
    from .analysis.report import Analyser, Report

_OCCURS_FLAG = {"true": "on", "false": "off", "error": "error"}


def _text(text: object) -> str:
    if not isinstance(text, str):
        raise UsageError(f"Prolog text must be a str, not {type(text).__name__}")
    return text


def _file_name(path: object) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in (name := os.fsdecode(path)):
        raise UsageError(f"{path!r} is no file name")
    return name


class LoadError(CoreplError):
    """A strict load met errors, and the program is as it was before."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class Session:
    """A Prolog program to load and query. Keyword arguments are settings, as for ``set``.

    ``console`` is where the program writes and reads. ``on_diagnostic`` gets each error, warning and note
    of a load as it is found, and ``on_progress`` the number of inferences, many times a second.
    """

    def __init__(
        self,
        *,
        console: Console | None = None,
        on_diagnostic: Callable[[Diagnostic], None] | None = None,
        on_progress: Callable[[int], None] | None = None,
        **settings: Any,
    ) -> None:
        self._console = console or Console()
        self._on_diagnostic = on_diagnostic or (lambda diagnostic: None)
        self._on_progress = on_progress
        self._settings = Settings()
        self._chose_mode = False
        self.reset()
        self.set(**settings)

    def __repr__(self) -> str:
        return f"<Session in mode {self.settings.mode}, with {len(self._program.predicates())} predicates>"

    # Settings

    @property
    def settings(self) -> Settings:
        """What the next query runs under.

        A program's flags ``occurs_check`` and ``search`` hold until they are overruled. Its flag ``mode``
        holds only if neither a mode nor an occurs setting was chosen.
        """
        settings, flags = self._settings, self._program.flags
        if "mode" in flags and not self._chose_mode:
            settings = settings.change("mode", flags["mode"])
        if "occurs_check" in flags:
            settings = settings.change("occurs", _OCCURS_FLAG[str(flags["occurs_check"])])
        return settings.change("search", flags["search"]) if "search" in flags else settings

    def set(self, **changes: Any) -> None:
        """Change settings, all or none. A mode brings its own occurs check, unless that is given too."""
        settings = self._settings
        if "occurs" in changes:  # a mode that the program chose stays
            changes = {"mode": self.settings.mode, **changes}
        for name in sorted(changes, key=lambda name: name != "mode"):
            settings = settings.change(name, changes[name])
        self._settings = settings
        if "mode" in changes:
            self._chose_mode = self._program.state["chose_mode"] = True
            self._program.flags.pop("occurs_check", None)
        if "search" in changes:
            self._program.flags.pop("search", None)

    # The program

    def reset(self) -> None:
        """Start again with an empty program. The settings stay."""
        self._program = Program()
        self._program.state["chose_mode"] = self._chose_mode  # a load says nothing of a mode that is ignored
        self._loader = Loader(self._program, self._prove, self._on_diagnostic)
        self._added_lines = 0
        self._saved: dict[str | None, Saved] = {}  # by path, until that file is loaded

    @property
    def files(self) -> list[str]:
        """The consulted files, in order."""
        return list(self._loader.files)

    def consult(
        self, path: str | os.PathLike[str], *, strict: bool = True, run_goals: bool = True
    ) -> LoadResult:
        """Load a file, in place of what it gave before.

        An error in it raises ``LoadError``; with ``strict=False`` the rest loads, and the result lists the
        errors. With ``run_goals=False`` only declarations are obeyed.
        """
        name = _file_name(path)
        source = locate(name)
        saved = self._saved.get(source)
        with saved.handed_to(source) if saved and source else nullcontext():
            result = self._load(lambda: self._loader.consult(name, run_goals=run_goals), strict)
        if saved:
            del self._saved[source]
            in_use = {clause.source for each in self._program.predicates() for clause in each.clauses}
            for emptied in {owner for _, owner in saved.clauses if owner in self.files} - in_use - {source}:
                self._loader.unload(str(emptied))
        return result

    def consult_text(self, text: str, source: str = "text", *, strict: bool = True) -> LoadResult:
        """Load program text, in place of the text last loaded under that name."""
        return self._load(lambda: self._loader.consult_text(_text(text), source), strict)

    def add(self, text: str, *, strict: bool = True, line: int | None = None) -> LoadResult:
        """Add clauses and directives, and replace nothing.

        Their place is in ``user``, from ``line`` on. By default, lines count on from the text added last.
        """
        placed = "\n" * (line - 1 if line else self._added_lines) + _text(text).removeprefix("\ufeff")
        result = self._load(lambda: self._loader.consult_text(placed, TYPED, replace=False), strict)
        self._added_lines = placed.rstrip().count("\n") + 1 if text.strip() else self._added_lines
        return result

    def save(self, path: str | os.PathLike[str], *, typed: bool = False) -> int:
        """Write the program to a file, atomically, and return the number of clauses.

        ``typed`` keeps to what was added or asserted. When this session loads the file, it takes the
        place of what was saved in it.
        """
        from .loading.saving import program_text

        name, sources = _file_name(path), (TYPED, None) if typed else None
        text = program_text(self._program, sources)
        if not text:
            why = "nothing was typed" if typed else "the program is empty"
            raise UsageError(f"{why}, so there is nothing to save")
        write_atomically(name, text)
        saved = self._saved[os.path.realpath(name)] = Saved(self._program, sources)
        return len(saved.clauses)

    def unload(self, source: str | os.PathLike[str]) -> None:
        """Remove what one file or named text gave."""
        self._loader.unload(_file_name(source))

    def forget(self, name: str, arity: int) -> None:
        """Remove a predicate's clauses and declarations."""
        if all(predicate.key != (name, arity) for predicate in self._program.predicates()):
            raise UsageError(f"the program has no predicate {format_indicator((name, arity))}")
        self._program.forget((name, arity))

    def predicates(self) -> list[PredicateInfo]:
        """The program's own predicates."""
        program = self._program
        return [PredicateInfo(*p.key, kind_of(program, p.key).name, p.size) for p in program.predicates()]

    def defines(self, name: str, arity: int) -> bool:
        """Whether a goal of that name can be called: it is the program's, or built in."""
        return self._program.is_known((name, arity))

    def listing(self, name: str | None = None, arity: int | None = None) -> str:
        """Predicates as text. The listing of them all loads back to the same program."""
        from .loading.saving import predicate_text, program_text

        if name is None:
            return program_text(self._program)
        chosen = [p for p in self._program.predicates() if p.key[0] == name and arity in (None, p.key[1])]
        return "\n".join(predicate_text(self._program, predicate) for predicate in chosen)

    def report(self, *, full: bool = True) -> Report:
        """Productivity, universality and kinds. ``full=False`` works less, and may leave more unknown."""
        known = self._program.derived.setdefault("reports", {})  # emptied whenever the rules change
        if True not in known and full not in known:
            known[full] = self._analyser.report(self._program, full=full)
        return known.get(True) or known[False]

    # Questions

    def parse(self, text: str) -> Term:
        """Read one term with the program's operators. Its full stop is optional."""
        read = self._read(text)
        names = {variable: name for name, variable in read.names.items()}
        return wrap(read.term, Notation(self._program.operators, names))

    def query(
        self,
        goal: str,
        /,
        *,
        last: Answer | None = None,
        trace: Callable[[TraceStep], None] | None = None,
        **values: object,
    ) -> Answers:
        """A lazy iterator of the goal's answers.

        ``X=value`` puts a Python value or a ``Term`` in the place of the variable X, and ``$X`` in the goal
        stands for X's value in the answer ``last``.
        """
        asked = self._goal(goal, values, last)
        return Answers(
            self._program, asked, self.settings, self._console, trace=trace, progress=self._on_progress
        )

    def observe(
        self, goal: str, cells: int, /, *, last: Answer | None = None, **values: object
    ) -> Observation | None:
        """The first cells of each stream that the goal computes, or None if it fails."""
        require_count("the number of cells", cells, 1)
        found = observe(self._program, *self._goal(goal, values, last), self.settings, self._console, cells)
        if found is None:
            return None
        return Observation(found.values, self._program.operators, found.names, found.note)

    def compare(
        self, goal: str, /, *, steps: int = 100_000, last: Answer | None = None, **values: object
    ) -> list[Outcome]:
        """The goal's first result in each mode. ``steps`` bounds each run, and its other limits in step."""
        require_count("the number of steps", steps, 1)
        return list(compare_modes(self._program, self._goal(goal, values, last), self.settings, steps))

    def run_main(self) -> bool | None:
        """Prove the goal of ``initialization(Goal, main)``. None if the program has none."""
        goal = self._loader.main_goal
        return None if goal is None else self._prove(goal)

    @cached_property
    def _analyser(self) -> Analyser:
        from .analysis.report import Analyser

        return Analyser()

    def _prove(self, goal: core.Term) -> bool:
        return prove(self._program, goal, self.settings, self._console)

    def _read(self, text: str) -> ReadTerm:
        double_quotes = str(self._program.flags["double_quotes"])
        return read_term(_text(text), self._program.operators, double_quotes=double_quotes)

    def _goal(self, text: str, values: dict[str, object], last: Answer | None) -> Goal:
        return make_goal(self._read(text), values, last)

    def _load(self, load: Callable[[], LoadResult], strict: bool) -> LoadResult:
        with self._program.transaction() if strict else nullcontext():
            result = load()
            errors = [diagnostic for diagnostic in result.diagnostics if diagnostic.level == "error"]
            if strict and errors:
                raise LoadError(errors)
        return result
