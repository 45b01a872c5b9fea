"""Writing a program to a file, and loading that file later without getting its clauses twice."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from ..errors import UsageError
from ..program.database import Program


class Saved:
    """The clauses and declarations that went into a file: those from some sources, or all."""

    def __init__(self, program: Program, sources: Collection[str | None] | None) -> None:
        self._program = program
        self.clauses = [
            (clause, clause.source)
            for predicate in program.predicates()
            for clause in predicate.clauses
            if sources is None or clause.source in sources
        ]
        self._declarations = [
            (predicate, name, source)
            for predicate in program.predicates()
            for name, source in predicate.declarations.items()
            if sources is None or source in sources
        ]

    @contextmanager
    def handed_to(self, path: str) -> Iterator[None]:
        """Make them the file's own, so that a load of it replaces them. A failure hands them back."""
        try:
            with self._program.transaction():
                for clause, _ in self.clauses:
                    clause.source = path
                for predicate, name, source in self._declarations:
                    if (name, source) in predicate.declarations.items():
                        predicate.declarations[name] = path
                yield
        except BaseException:
            for clause, source in self.clauses:
                clause.source = source
            raise


def write_atomically(path: str, text: str) -> None:
    """Afterwards the file is either whole and new, or as it was. A link is followed, and a mode kept."""
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        raise UsageError(f"cannot write {path}: it is not an ordinary file")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise UsageError(f"cannot write {path}: it is read-only")
    draft = os.path.join(os.path.dirname(target), f".corepl-{os.urandom(6).hex()}")
    try:
        with open(draft, "x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {(error.strerror or str(error)).lower()}") from None
    finally:
        with suppress(OSError):
            os.remove(draft)
