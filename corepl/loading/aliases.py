"""From a term that names a file to its path: ``name``, ``folder/name``, or ``alias(name)``."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..builtins.arguments import atom, proper_list
from ..errors import existence_error, instantiation_error
from ..program.goals import unqualified
from ..syntax.shapes import members
from ..terms.core import NIL, String, Term, Var, deref
from ..terms.walk import copy
from .context import Context
from .files import MissingFile

SEARCH_PATH = ("file_search_path", 2)
MAX_ALIASES = 1000  # followed for one name


def is_alias(term: Any) -> bool:
    return type(term) is tuple and len(term) == 2


def path_text(term: Term) -> str:
    parts = [part.text if type(part) is String else part for part in members(term, ("/",))]
    if not all(type(part) is str and "\0" not in part for part in parts):
        unbound = any(type(part) is Var for part in parts)
        raise instantiation_error() if unbound else existence_error("source_sink", term)
    return "/".join(parts)


def candidates(context: Context, file: Term) -> Iterator[str]:
    """The names that a term may mean, in the order of the program's ``file_search_path/2``."""
    stack: list[tuple[Any, tuple[str, ...], frozenset[str]]] = [(unqualified(file), (), frozenset())]
    for _ in range(MAX_ALIASES):
        if not stack:
            return
        term, below, followed = stack.pop()
        if not is_alias(term):
            yield os.path.join(path_text(term), *below)
        elif term[0] not in followed:
            below, followed = (path_text(term[1]), *below), followed | {term[0]}
            stack += [(folder, below, followed) for folder in reversed(_folders(context, term[0]))]


def source_path(context: Context, file: Term) -> str:
    """The path of the source file that a term means."""
    term = unqualified(file)
    if not is_alias(term):
        return context.find(path_text(term))
    tried = []
    for name in candidates(context, term):
        with suppress(MissingFile):
            return context.find(name)
        tried.append(name)
    why = (
        f"there is no {' or '.join(tried)}" if tried else f"file_search_path/2 gives no folder for {term[0]}"
    )
    raise MissingFile(f"{term[0]}({path_text(term[1])})", why)


def absolute_path(context: Context, file: Term, options: dict[str, Any]) -> str | None:
    """As ``absolute_file_name/3``. None if there is no such file, and the options make that no error."""
    kind, access = atom(options.get("file_type", "txt")), atom(options.get("access", "none"))
    endings = [atom(ending).lstrip(".") for ending in proper_list(options.get("extensions", NIL))]
    endings += ["pl", ""] if kind in ("prolog", "source") else [] if endings else [""]
    start = path_text(options.get("relative_to", context.open_files[-1] if context.open_files else "."))
    start = start if os.path.isdir(start) else os.path.dirname(start)
    for name in candidates(context, file):
        for ending in endings:
            path = os.path.abspath(os.path.join(start, os.path.expanduser(name)))
            path += f".{ending}" * (bool(ending) and not path.endswith(f".{ending}"))
            exists = os.path.isdir(path) if kind == "directory" else os.path.isfile(path)
            if exists or (kind != "directory" and access not in ("read", "exist", "execute")):
                return path
    if atom(options.get("file_errors", "error")) == "fail":
        return None
    raise existence_error("source_sink", file)


def _folders(context: Context, alias: str) -> list[Term]:
    program, folder, folders = context.program, Var(), Var()
    goal = (SEARCH_PATH[0], alias, folder)
    clauses = [c for c in program.candidates(goal) if type(c.head[1]) is Var or c.head[1] == alias]
    if context.runs_goals and not all(clause.is_fact for clause in clauses):
        return context.compute(("findall", folder, goal, folders), folders) or []
    return [deref(copy(clause.head[2])) for clause in clauses if clause.is_fact]
