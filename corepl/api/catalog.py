"""What there is to call and to load: the user's predicates, the built-ins and the shipped samples."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..loading.files import samples_folder
from ..syntax.writer import format_indicator


class PredicateInfo(NamedTuple):
    name: str
    arity: int
    kind: str
    """``coinductive``, ``inductive`` or ``plain``."""
    clauses: int

    def __str__(self) -> str:
        return format_indicator((self.name, self.arity))


def builtin_help() -> dict[tuple[str, int], str]:
    """One line of help for each built-in, by name and arity."""
    from ..builtins.catalog import catalog

    return catalog()


def samples() -> dict[str, Path]:
    """The sample programs by name."""
    return {path.stem: path for path in sorted(Path(samples_folder()).glob("*.pl"))}
