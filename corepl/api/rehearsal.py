"""Runs goals so that they leave no trace: on clauses, flags, global state, streams or files."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from typing import Any

from ..builtins.arithmetic.functions import generator
from ..builtins.database.clauses import Record
from ..builtins.io.streams import Input, Output, Stream, Streams
from ..console import Console
from ..loading import Loader
from ..program.database import Program
from ..query import Query, prove
from ..settings import Settings


class Silence(Console):
    def write(self, text: str) -> None:
        pass

    write_error = write

    def flush(self) -> None:
        pass

    def read_line(self) -> str:
        return ""


class _Rollback(Exception):
    """Leaves a transaction so that it is undone."""


class _ScratchFiles:
    """A file is copied when it is first changed, and from then on the copy stands for it."""

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._copies: dict[str, str] = {}

    def stand_in(self, path: str, changing: bool) -> str:
        real = os.path.realpath(path)
        is_special = os.path.exists(real) and not os.path.isfile(real)  # even reading a pipe changes it
        if real not in self._copies and (changing or is_special):
            scratch = os.path.join(self._folder, str(len(self._copies)))
            if os.path.isfile(real):
                shutil.copy(real, scratch)
            elif os.path.isdir(real):
                os.mkdir(scratch)
            elif not os.path.isdir(os.path.dirname(real)):
                scratch = os.path.join(scratch, "missing")
            self._copies[real] = scratch
        return self._copies.get(real, path)


@contextmanager
def rehearsal(program: Program, settings: Settings) -> Iterator[None]:
    """Within the block, the program works on copies of all that it could change."""
    state, chance = program.state, generator().getstate()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            program.state = _copied(state, {}) | {"scratch files": _ScratchFiles(folder)}
            loader = Loader(
                program,
                lambda goal: prove(program, goal, settings, Silence()),
                lambda diagnostic: None,
                lambda: settings,
                lambda goal, names, under: Query(program, goal, names, under, Silence()),
            )
            loader.files, loader.read_files = list(state["loader"].files), dict(state["loader"].read_files)
            with suppress(_Rollback), program.transaction():
                yield
                raise _Rollback
        finally:
            program.state = state
            generator().setstate(chance)


def _copied(value: Any, copies: dict[int, Any]) -> Any:
    """A copy of the built-ins' tables. The terms in them are never changed, and so are shared."""
    if id(value) in copies:
        return copies[id(value)]
    if type(value) is dict:
        made: Any = {_copied(key, copies): _copied(item, copies) for key, item in value.items()}
    elif type(value) in (list, set):
        made = type(value)(_copied(item, copies) for item in value)
    elif isinstance(value, Streams | Stream | Record):
        made = copy(value)
        vars(made).update({name: _copied(part, copies) for name, part in vars(value).items()})
        _disconnect(made)
    else:
        return value
    copies[id(value)] = made
    return made


def _disconnect(made: object) -> None:
    if isinstance(made, Stream):
        made.close = lambda: None
    if isinstance(made, Output):
        made.send = len
    if isinstance(made, Input):
        made.more = str
