"""What has been saved where: so that loading it doubles no clause, and nothing is dropped unsaved."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from ...errors import Place, UsageError
from ...loading import Loader
from ...loading.saving import Definition, definitions, joined, sections, units
from ...program.clause import TYPED, Clause
from ...program.database import Predicate
from .disk import read_bytes

if TYPE_CHECKING:
    from ...loading.units.unit import Unit

_Identity: TypeAlias = tuple[int, int, Place | None]


def _identity(clause: Clause) -> _Identity:
    """A load moves a clause to the end of its predicate as a new object with the same parts."""
    return id(clause.head), id(clause.body), clause.place


@dataclass(slots=True)
class _Saved:
    clauses: dict[_Identity, Clause] = field(default_factory=dict)
    declarations: set[tuple[Predicate, str, str | None]] = field(default_factory=set)  # each with its source
    tests: list[Unit] = field(default_factory=list)
    digest: int = 0  # of the file as it was written


class Ledger:
    def __init__(self, loader: Loader) -> None:
        self.program, self._loader = loader.program, loader
        self._saved: dict[str, _Saved] = {}  # by path, until that file is loaded
        self._spare_backups: dict[str, str] = {}

    def owner(self, path: str) -> str | None:
        """The loaded file that a file is, or is included in."""
        read = self._loader.read_files.get(path)
        return read[0] if read and read[0] in self._loader.files else None

    def record(
        self, path: str, chosen: list[Definition], tests: list[Unit], data: bytes, *, adds: bool
    ) -> None:
        saved = self._saved[path] = self._saved[path] if adds and path in self._saved else _Saved()
        saved.digest = hash(data)
        saved.tests += tests
        for predicate, _, clauses in chosen:
            saved.clauses |= {_identity(clause): clause for clause in clauses}
            sources = {TYPED, None, *(clause.source for clause in clauses)}
            whole = len(clauses) == predicate.size
            saved.declarations |= {
                (predicate, name, by) for name, by in predicate.declarations.items() if whole or by in sources
            }

    def went_to(self, path: str, clause: Clause) -> bool:
        return path in self._saved and _identity(clause) in self._saved[path].clauses

    def in_other_loaded_files(self, path: str) -> Callable[[Clause], bool]:
        """A test of whether a clause was saved in another loaded file, which is still as it was written."""
        others = [
            saved
            for other, saved in self._saved.items()
            if other != path and self.owner(other) and _digest(other) == saved.digest
        ]
        return lambda clause: any(_identity(clause) in saved.clauses for saved in others)

    def retire_backup(self, path: str, spare: str | None) -> None:
        """There is a newer backup, so remove the one before it if that was spare: its save lost nothing."""
        if older := self._spare_backups.pop(path, None):
            with suppress(OSError):
                os.remove(older)
        if spare:
            self._spare_backups[path] = os.path.abspath(spare)

    def unsaved(self, asserted: bool) -> str:
        """As a program, what was typed, or also asserted, and is in no file that is as it was written."""
        intact = [saved for path, saved in self._saved.items() if _digest(path) == saved.digest]
        sources = (TYPED, None) if asserted else (TYPED,)
        left = []
        for predicate, names, clauses in definitions(self.program, sources):
            clauses = [c for c in clauses if not any(_identity(c) in saved.clauses for saved in intact)]
            typed = {(predicate, name, by) for name, by in predicate.declarations.items() if by == TYPED}
            if clauses or typed.difference(*(saved.declarations for saved in intact)):
                left.append(Definition(predicate, names, clauses))
        kept = {id(unit) for saved in intact for unit in saved.tests}
        tests = [unit for unit in units(self.program, sources) if id(unit) not in kept]
        return joined(sections(self.program, left, tests)) if left or tests else ""

    @contextmanager
    def loading(self, source: str) -> Iterator[None]:
        """Make what was saved in a file its own, so that this load replaces it. A failure hands it back.

        A file that gave all its clauses to this one is no longer loaded.
        """
        paths = [path for path in self._saved if source in (path, self.owner(path))]
        if not paths:
            yield
            return
        identities = {identity for path in paths for identity in self._saved[path].clauses}
        handed = {
            clause: clause.source
            for predicate in self.program.predicates()
            for clause in predicate.clauses
            if _identity(clause) in identities
        }
        try:
            with self.program.transaction():
                for clause in handed:
                    clause.source = source
                for predicate, name, by in {
                    each for path in paths for each in self._saved[path].declarations
                }:
                    if (name, by) in predicate.declarations.items():
                        predicate.declarations[name] = source
                yield
        except BaseException:
            for clause, by in handed.items():
                clause.source = by
            raise
        for path in paths:
            del self._saved[path]
        in_use = {clause.source for each in self.program.predicates() for clause in each.clauses}
        for emptied in set(self._loader.files).intersection(handed.values()) - in_use - {source}:
            self._loader.unload(emptied)


def _digest(path: str) -> int | None:
    with suppress(UsageError):
        return hash(read_bytes(path)) if os.path.isfile(path) else None
    return None
