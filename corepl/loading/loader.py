"""Consults files and text into a program.

A load is all or nothing: if it is interrupted, or its file cannot be read, the program stays as it
was. A wrong clause or directive is not such a failure. It is reported, and the rest is loaded.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from ..engine.core.memory import collector_paused
from ..errors import Place, UsageError
from ..program.clause import Clause
from . import choices
from .context import Context, Load
from .diagnostics import LoadResult
from .files import locate, modified_at, not_found, read_source, shown
from .source import SourceReader

MAX_NESTED_FILES = 30


class Loader(Context):
    @cached_property
    def read_files(self) -> dict[str, tuple[str, int]]:
        """For each file read, included ones too: the source that owns it, and its ``st_mtime_ns`` then."""
        return {}

    @cached_property
    def _readers(self) -> list[SourceReader]:
        """One for each load in progress."""
        return []

    def consult(self, path: str | os.PathLike[str], *, run_goals: bool = True) -> LoadResult:
        """Load a file, in place of what it held before. Without ``run_goals``, only declarations count."""
        name = os.fspath(path)
        source = locate(name)
        if source is None:
            raise not_found(name)
        with self._loading(source, True, run_goals) as reader:
            if source not in self.files:
                self.files.append(source)
            self._read_file(reader, source)
        return reader.result

    def consult_text(
        self, text: str, source: str, *, replace: bool = True, run_goals: bool = True
    ) -> LoadResult:
        """Load text as if it were a file called ``source``, or add it to that source."""
        with self._loading(source, replace, run_goals) as reader:
            reader.read(text.removeprefix("\ufeff"), source)
        return reader.result

    def unload(self, source: str) -> None:
        """Remove what a source, or the file at a path, put into the program."""
        path = source if source in self.files else locate(source)
        if path in self.files:
            self.files.remove(path)
            source = path
        self._remove(source)

    def find(self, name: str) -> str:
        sources = [*[load.source for load in self._loads if load.source in self.files], *self.open_files]
        folder = os.path.dirname(sources[-1]) if sources else ""
        path = locate(name, folder)
        if path is None:
            raise not_found(name, folder)
        return path

    def load(self, name: str, *, again: bool) -> None:
        path = self.find(name)
        if (again or path not in self.files) and not self._is_open(path):
            self.consult(path, run_goals=self.runs_goals)

    def include(self, name: str) -> None:
        path = self.find(name)
        if self.current and not self._is_open(path):
            place = self.current.place
            self._read_file(self._readers[-1], path)
            self.current.place = place

    @contextmanager
    def _loading(self, source: str, replace: bool, run_goals: bool) -> Iterator[SourceReader]:
        if not self._loads:
            self._said.clear()
        load = Load(source, run_goals)
        reader = SourceReader(self, load, replace)
        depth, before = len(self._loads), (list(self.files), dict(self.read_files), self.main_goal)
        try:
            self._loads.append(load)
            self._readers.append(reader)
            with self.program.transaction(), collector_paused():
                followers = self._clear(source) if replace else []
                double_quotes = self.program.flags["double_quotes"]
                yield reader
                if load.is_module:
                    self.program.flags["double_quotes"] = double_quotes
                self._move_to_end(followers)
                reader.finish()
        except BaseException:
            self.files, self.read_files, self.main_goal = before
            raise
        finally:
            del self._loads[depth:], self._readers[depth:]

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
        choices.withdraw(self.program, source)
        self.program.unload(source)
        self.read_files = {path: read for path, read in self.read_files.items() if read[0] != source}

    def _move_to_end(self, clauses: list[Clause]) -> None:
        for old in clauses:
            if not old.erased:
                self.program.add(
                    Clause(old.head, old.body, source=old.source, place=old.place, names=old.names)
                )
                self.program.erase(old)

    def _read_file(self, reader: SourceReader, path: str) -> None:
        depth = len(self.open_files)
        if depth == MAX_NESTED_FILES:
            raise UsageError(f"cannot read {shown(path)}: files load each other over {depth} deep")
        stamp = modified_at(path)
        text, note = read_source(path)
        self.read_files[path] = (self.source, stamp)
        if note:
            self.say("note", note, Place(shown(path), 1))
        try:
            self.open_files.append(path)
            reader.read(text, shown(path))
        finally:
            del self.open_files[depth:]

    def _is_open(self, path: str) -> bool:
        is_open = path in self.open_files or any(load.source == path for load in self._loads)
        if is_open:
            self.say("warning", f"{shown(path)} is being loaded already, so this cycle ends here")
        return is_open
