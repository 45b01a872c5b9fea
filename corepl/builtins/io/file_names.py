"""Taking the names of files apart, and putting them together."""

from __future__ import annotations

import posixpath

from ...engine.machine import Machine
from ...program.registry import builtin
from ...terms.core import Term, Var
from ..text.forms import atomic_text


def _split(path: Term) -> tuple[str, str]:
    text = atomic_text(path)
    folder, name = posixpath.split(text.rstrip("/") or text[:1])
    return folder or ".", name


def _is_text(m: Machine, term: Term, text: str) -> bool:
    return m.unify(term, text) if type(term) is Var else atomic_text(term) == text


@builtin("file_directory_name", 2)
def file_directory_name(m: Machine, path: Term, folder: Term) -> bool:
    return _is_text(m, folder, _split(path)[0])


@builtin("file_base_name", 2)
def file_base_name(m: Machine, path: Term, name: Term) -> bool:
    return _is_text(m, name, _split(path)[1])


@builtin("directory_file_path", 3)
def directory_file_path(m: Machine, folder: Term, name: Term, path: Term) -> bool:
    if type(folder) is Var or type(name) is Var:
        return file_directory_name(m, path, folder) and file_base_name(m, path, name)
    start = atomic_text(folder)
    return _is_text(m, path, posixpath.join("" if start == "." else start, atomic_text(name)))


@builtin("file_name_extension", 3, "test")
def file_name_extension(m: Machine, base: Term, extension: Term, path: Term) -> bool:
    if type(path) is Var:
        stem, ending = atomic_text(base), atomic_text(extension).removeprefix(".")
        return m.unify(path, stem if not ending or stem.endswith(f".{ending}") else f"{stem}.{ending}")
    stem, ending = posixpath.splitext(atomic_text(path))
    fits = (
        m.unify(extension, ending[1:])
        if type(extension) is Var
        else atomic_text(extension) in (ending, ending[1:])
    )
    return fits and _is_text(m, base, stem)
