"""The directives that declare and load, each of which is also a built-in predicate.

The loader obeys these itself, so they count even where a program's goals are not run. There is one
namespace: a module's name and its export list change nothing, apart from the operators in it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from ..builtins.arguments import atom
from ..errors import (
    UsageError,
    domain_error,
    existence_error,
    instantiation_error,
    permission_error,
    type_error,
)
from ..program.goals import unqualified
from ..program.registry import builtin
from ..syntax.shapes import has_functor, members
from ..terms.core import CONS, Key, String, Term, Var, deref
from ..terms.walk import copy, is_cyclic
from .declarations import NAMES, read_declarations
from .files import MissingFile
from .libraries import coinduction_note, is_covered, use_library

if TYPE_CHECKING:
    from ..engine.machine import Machine
    from .loader import Loader

Directive = Callable[..., None]
"""Takes the loader, then the dereferenced arguments."""

DIRECTIVES: dict[Key, Directive] = {}

# These guide a compiler or a module system, and change no answer.
_IGNORED = (
    *[(name, 1) for name in ("meta_predicate", "module_transparent", "public", "volatile", "mode", "det")],
    *[(name, 1) for name in ("encoding", "license", "expects_dialect", "require", "export", "noprofile")],
    ("license", 2),
    ("predicate_options", 3),
    ("set_module", 1),
)


def _loader_of(m: Machine) -> Loader:
    if "loader" not in m.program.state:
        raise permission_error("load", "program", "no_loader")
    return m.program.state["loader"]


def _directive(name: str, *arities: int, goal: bool = True) -> Callable[[Directive], Directive]:
    """Register a directive and, unless it has a meaning only in a file, the built-in of that name."""

    def register(obey: Directive) -> Directive:
        def call(m: Machine, *arguments: Term) -> bool:
            if is_cyclic((name, *arguments)):
                raise type_error("acyclic_term", arguments[0])
            loader = _loader_of(m)
            try:
                obey(loader, *arguments)
            except MissingFile as error:
                raise existence_error("source_sink", error.name) from None
            except UsageError as error:
                loader.fault(error)
            return True

        for arity in arities:
            DIRECTIVES[name, arity] = obey
            if goal:
                builtin(name, arity, "effect")(call)
        return obey

    return register


def _declare(name: str, loader: Loader, specification: Term) -> None:
    for declaration in read_declarations(name, specification):
        loader.declare(*declaration)


for _name in NAMES:
    _directive(_name, 1)(partial(_declare, _name))
_directive("thread_local", 1)(partial(_declare, "dynamic"))
for _name, _arity in _IGNORED:
    _directive(_name, _arity, goal=False)(lambda *_: None)


def _path(term: Term) -> str:
    """The text of ``name``, ``"name"`` or ``folder/name``."""
    parts = [part.text if type(part) is String else part for part in members(term, ("/",))]
    if not all(type(part) is str for part in parts):
        unbound = any(type(part) is Var for part in parts)
        raise instantiation_error() if unbound else existence_error("source_sink", term)
    return "/".join(parts)


def _use_coinduction(loader: Loader) -> None:
    """Programs written for this library tie their own cycles, which the default mode would refuse."""
    loader.program.operators.define(1150, "fx", "coinductive")
    before = loader.settings()
    if loader.program.flags.get("mode", "colp") == "colp":
        loader.choose("mode", "colp")
    if note := coinduction_note(before, loader.settings()):
        loader.say_once("note", note)


def _load(loader: Loader, files: Term, *_imports: Term, again: bool = False) -> None:
    for file in map(unqualified, members(files, (CONS,))):
        if not has_functor(file, "library", 1):
            loader.load(_path(file), again=again)
        elif (name := _path(file[1])) == "coinduction":
            _use_coinduction(loader)
        elif warning := use_library(loader.program, name):
            loader.say_once("warning", warning)


for _name in ("use_module", "reexport", "autoload"):
    _directive(_name, 1, 2, goal=_name == "use_module")(_load)
_directive("ensure_loaded", 1)(_load)
_directive("load_files", 1, 2, goal=False)(partial(_load, again=True))
_directive("consult", 1)(partial(_load, again=True))


@builtin("exists_source", 1, "effect")
def _exists_source(m: Machine, file: Term) -> bool:
    if has_functor(file, "library", 1):
        return is_covered(m.program, _path(deref(file)[1]))
    try:
        return bool(_loader_of(m).find(_path(file)))
    except MissingFile:
        return False


@_directive(CONS, 2)
def _consult_list(loader: Loader, first: Term, rest: Term) -> None:
    _load(loader, (CONS, first, rest), again=True)


@_directive("include", 1, goal=False)
def _include(loader: Loader, file: Term) -> None:
    loader.include(_path(file))


@_directive("module", 2, 3, goal=False)
def _module(loader: Loader, _name: Term, exports: Term, *_dialects: Term) -> None:
    if loader.current:
        loader.current.is_module = True
    for export in members(exports):
        if has_functor(export, "op", 3):
            loader.attempt(export)


@_directive("initialization", 1, 2)
def _initialization(loader: Loader, goal: Term, when: Term = "after_load") -> None:
    moment = atom(deref(when))
    if moment in ("main", "program"):
        loader.main_goal = copy(goal)
    elif moment == "after_load" and loader.current:
        loader.current.deferred.append((copy(goal), loader.current.place))
    elif moment in ("now", "after_load"):
        loader.prove(goal)
    elif moment not in ("restore", "restore_state", "prepare_state"):
        raise domain_error("initialization_type", moment)


@_directive("style_check", 1)
def _style_check(loader: Loader, changes: Term) -> None:
    for change in members(changes):
        if not (has_functor(change, "-", 1) or has_functor(change, "+", 1)):
            raise domain_error("style_check", change)
        style = atom(deref(change[1]))
        if loader.current:
            (loader.current.muted.add if change[0] == "-" else loader.current.muted.discard)(style)


@builtin("$expansion", 1, "effect")
def _expansion(m: Machine, term: Term) -> bool:
    """Hands the result of the user's ``term_expansion/2`` to the loader."""
    if is_cyclic(term):
        raise type_error("acyclic_term", term)
    if load := _loader_of(m).current:
        load.expansion = copy(term)
    return True
