"""A program and the settings that it runs under."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import nullcontext
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..console import Console
from ..errors import CoreplError, Place, UsageError
from ..loading import Diagnostic, Loader, LoadResult
from ..loading.files import locate, modified_at
from ..program.clause import TYPED
from ..program.database import Program
from ..program.kinds import kind_of
from ..program.stratification import unstratified
from ..query import Query, prove
from ..settings import CHOICES, Settings
from ..syntax.writer import format_indicator
from ..terms import core
from .catalog import PredicateInfo
from .repeats import Repeats

if TYPE_CHECKING:
    from ..analysis.report import Analyser, Report
    from .saving.ledger import Ledger
    from .saving.plans import SavePlan

_OCCURS_FLAG = {"true": "on", "false": "off", "error": "error"}


def prolog_text(text: object) -> str:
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


class Workspace:
    """The half of ``Session`` that holds, changes and describes the program."""

    def __init__(
        self,
        *,
        console: Console | None = None,
        on_diagnostic: Callable[[Diagnostic], None] | None = None,
        on_progress: Callable[[int], None] | None = None,
        on_test: Callable[[], None] | None = None,
        **settings: Any,
    ) -> None:
        self._console = console or Console()
        self._on_diagnostic = on_diagnostic or (lambda diagnostic: None)
        self._on_progress, self._on_test = on_progress, on_test or (lambda: None)
        self._settings = Settings()
        self._chose_mode = False
        self.reset()
        self.set(**settings)

    # Settings

    @property
    def settings(self) -> Settings:
        """What the next query runs under.

        A program's flags ``occurs_check`` and ``search`` hold until they are overruled. Its flag ``mode``
        holds only if neither a mode nor an occurs setting was chosen.
        """
        settings, flags = self._settings, self._program.flags
        if flags.get("mode") in CHOICES["mode"] and not self._chose_mode:
            settings = settings.change("mode", flags["mode"])
        if "occurs_check" in flags:
            settings = settings.change("occurs", _OCCURS_FLAG[str(flags["occurs_check"])])
        search = flags.get("search")
        return settings.change("search", search) if search in CHOICES["search"] else settings

    def set(self, **changes: Any) -> None:
        """Change settings, all or none. A mode brings its own occurs check, unless that is given too."""
        settings = self._settings
        if "occurs" in changes:  # a mode that the program chose stays
            changes = {"mode": self.settings.mode, **changes}
        for name in sorted(changes, key=lambda name: name != "mode"):
            settings = settings.change(name, changes[name])
        self._settings = settings
        if "mode" in changes:
            self._chose_mode = True
            self._program.flags.pop("occurs_check", None)
        if "search" in changes:
            self._program.flags.pop("search", None)

    # The program

    def reset(self) -> None:
        """Start again with an empty program. The settings stay."""
        self._program = Program()
        self._loader = Loader(
            self._program, self._prove, self._on_diagnostic, lambda: self.settings, self._ask
        )
        self._added_lines = 0
        self._repeats = Repeats(self._program)
        vars(self).pop("_ledger", None)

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
        with self._ledger.loading(source) if source and "_ledger" in vars(self) else nullcontext():
            return self._load(lambda: self._loader.consult(name, run_goals=run_goals), strict)

    def changed_files(self) -> list[str]:
        """The consulted files that have changed on disk since, or include one that has."""
        read = self._loader.read_files
        changed = {
            owner
            for path, (owner, time) in read.items()
            if os.path.isfile(path) and modified_at(path) != time
        }
        return [path for path in self.files if path in changed]

    def consult_text(self, text: str, source: str = "text", *, strict: bool = True) -> LoadResult:
        """Load program text, in place of the text last loaded under that name."""
        return self._load(lambda: self._loader.consult_text(prolog_text(text), source), strict)

    def add(self, text: str, *, strict: bool = True, line: int | None = None) -> LoadResult:
        """Add clauses and directives, and replace nothing.

        Their place is in ``user``, from ``line`` on. By default, lines count on from the text added last.
        """
        line = line or self._added_lines + 1
        placed = "\n" * (line - 1) + prolog_text(text).removeprefix("\ufeff")
        result = self._load(lambda: self._loader.consult_text(placed, TYPED, replace=False), strict)
        self._added_lines = placed.rstrip().count("\n") + 1 if text.strip() else self._added_lines
        for warning in self._repeats.warnings(result, line):
            result.diagnostics.append(warning)
            self._on_diagnostic(warning)
        return result

    def save(self, path: str | os.PathLike[str], *, typed: bool = False) -> int:
        """Write the program to a file, atomically, and return the number of clauses.

        ``typed`` keeps to what was added or asserted, and adds it to the text of a file that is loaded.
        When this session loads the file, it takes the place of what was saved in it.
        """
        plan = self.prepare_save(path, typed=typed)
        plan.write()
        return plan.clauses

    def prepare_save(self, path: str | os.PathLike[str], *, typed: bool = False) -> SavePlan:
        """As ``save``, but first to be asked for its ``losses``; then ``write(backup=True)`` does it."""
        from .saving.plans import SavePlan

        return SavePlan(self._ledger, os.path.expanduser(_file_name(path)), typed)

    def unsaved(self, *, asserted: bool = False) -> str:
        """As a program, the added clauses that are in no file; with ``asserted``, those too."""
        return self._ledger.unsaved(asserted)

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

    def test_units(self) -> list[str]:
        """The names of the loaded units of tests."""
        from ..loading.saving import units

        return [unit.name for unit in units(self._program)]

    def place(self, name: str, arity: int) -> Place | None:
        """Where a predicate's first clause stands, with its file's whole path. None if it was asserted."""
        found = self._program.find((name, arity))
        for clause in found.clauses if found else ():
            if place := clause.place:
                own = [path for path, (owner, _) in self._loader.read_files.items() if owner == clause.source]
                return place._replace(file=next((p for p in own if p.endswith(place.file)), place.file))
        return None

    def defines(self, name: str, arity: int) -> bool:
        """Whether a goal of that name can be called: it is the program's, or built in."""
        return self._program.is_known((name, arity))

    def listing(self, name: str | None = None, arity: int | None = None) -> str:
        """Predicates, or a unit of tests, as text. The listing of them all loads back to the same program."""
        from ..loading.saving import joined, predicate_text, program_text, unit_items, units

        if name is None:
            return program_text(self._program)
        chosen = [p for p in self._program.predicates() if p.key[0] == name and arity in (None, p.key[1])]
        tests = (unit for unit in units(self._program) if unit.name == name and arity is None)
        texts = [predicate_text(self._program, predicate) for predicate in chosen]
        return "\n".join(texts + [joined([unit_items(self._program, unit)]) for unit in tests])

    def warnings(self) -> list[str]:
        """Where the program is not stratified. They are the first of a report's, and cost no analysis."""
        return unstratified(self._program, tabled_too=False)

    def report(self, *, full: bool = True) -> Report:
        """Productivity, universality and kinds. ``full=False`` works less, and may leave more unknown."""
        known = self._program.derived.setdefault("reports", {})  # emptied whenever the rules change
        if True not in known and full not in known:
            known[full] = self._analyser.report(self._program, full=full)
        return known.get(True) or known[False]

    def run_main(self) -> bool | None:
        """Prove the goal of ``initialization(Goal, main)``. None if the program has none."""
        goal = self._loader.main_goal
        return None if goal is None else self._prove(goal)

    @property
    def _changes(self) -> int:
        """For the shell: a count of the changes to clauses and declarations."""
        return self._program.changes

    @cached_property
    def _ledger(self) -> Ledger:
        from .saving.ledger import Ledger

        return Ledger(self._loader)

    @cached_property
    def _analyser(self) -> Analyser:
        from ..analysis.report import Analyser

        return Analyser()

    def _prove(self, goal: core.Term) -> bool:
        return prove(self._program, goal, self.settings, self._console)

    def _ask(self, goal: core.Term, names: dict[str, core.Var], settings: Settings) -> Query:
        self._on_test()
        return Query(self._program, goal, names, settings, self._console, progress=self._on_progress)

    def _load(self, load: Callable[[], LoadResult], strict: bool) -> LoadResult:
        with self._program.transaction() if strict else nullcontext():
            result = load()
            errors = [diagnostic for diagnostic in result.diagnostics if diagnostic.level == "error"]
            if strict and errors:
                raise LoadError(errors)
        return result
