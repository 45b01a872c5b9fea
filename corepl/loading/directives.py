"""The directives that declare and load, each of which is also a built-in predicate.

The loader obeys these itself, so they count even where a program's goals are not run. There is one
namespace: a module's name and its export list change nothing, apart from the operators in it.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial

from ..builtins.arguments import atom, options, unify_matching
from ..engine.machine import Machine
from ..errors import (
    UsageError,
    domain_error,
    existence_error,
    permission_error,
    type_error,
)
from ..program.goals import unqualified
from ..program.registry import Solutions, builtin
from ..syntax.shapes import has_functor, members
from ..terms.core import CONS, NIL, Key, Term, deref
from ..terms.walk import copy, is_cyclic
from .aliases import absolute_path, path_text, source_path
from .choices import choose
from .context import Context
from .declarations import NAMES, read_declarations
from .files import MissingFile
from .libraries import coinduction_note, is_covered, use_library

Directive = Callable[..., None]
"""Takes the context, then the dereferenced arguments."""

DIRECTIVES: dict[Key, Directive] = {}

# These guide a compiler or a module system, and change no answer.
_IGNORED = (
    *[(name, 1) for name in ("meta_predicate", "module_transparent", "public", "volatile", "mode", "det")],
    *[(name, 1) for name in ("encoding", "license", "expects_dialect", "require", "export", "noprofile")],
    ("license", 2),
    ("predicate_options", 3),
    ("set_module", 1),
)


def context_of(m: Machine) -> Context:
    if "loader" not in m.program.state:
        raise permission_error("load", "program", "no_loader")
    return m.program.state["loader"]


def directive(name: str, *arities: int, goal: bool = True) -> Callable[[Directive], Directive]:
    """Register a directive and, unless it has a meaning only in a file, the built-in of that name."""

    def register(obey: Directive) -> Directive:
        def call(m: Machine, *arguments: Term) -> bool:
            if is_cyclic((name, *arguments)):
                raise type_error("acyclic_term", arguments[0])
            context = context_of(m)
            try:
                obey(context, *arguments)
            except MissingFile as error:
                raise existence_error("source_sink", error.name) from None
            except UsageError as error:
                context.fault(error)
            return True

        for arity in arities:
            DIRECTIVES[name, arity] = obey
            if goal:
                builtin(name, arity, "effect")(call)
        return obey

    return register


def _declare(name: str, context: Context, specification: Term) -> None:
    for declaration in read_declarations(name, specification):
        context.declare(*declaration)


for _name in NAMES:
    directive(_name, 1)(partial(_declare, _name))
directive("thread_local", 1)(partial(_declare, "dynamic"))
for _name, _arity in _IGNORED:
    directive(_name, _arity, goal=False)(lambda *_: None)


def _use_coinduction(context: Context) -> None:
    """Programs written for this library tie their own cycles, which the default mode would refuse."""
    context.program.operators.define(1150, "fx", "coinductive")
    context.program.import_coinduction(context.source)
    before = context.settings()
    if context.program.flags.get("mode", "colp") == "colp":
        choose(context.program, context.source, "mode", "colp")
    if note := coinduction_note(before, context.settings()):
        context.say_once("note", note)


def _library_name(context: Context, file: Term) -> str | None:
    """The name in ``library(Name)``, unless that is a file of the program's own."""
    if not has_functor(file, "library", 1):
        return None
    name = path_text(deref(file)[1])
    return None if not is_covered(context.program, name) and _exists(context, file) else name


def _exists(context: Context, file: Term) -> bool:
    try:
        return bool(source_path(context, file))
    except MissingFile:
        return False


def _load(context: Context, files: Term, *_imports: Term, again: bool = False) -> None:
    for file in map(unqualified, members(files, (CONS,))):
        name = _library_name(context, file)
        if name is None:
            context.load(source_path(context, file), again=again)
        elif name == "coinduction":
            _use_coinduction(context)
        elif warning := use_library(context.program, name):
            context.say_once("warning", warning)


for _name in ("use_module", "reexport", "autoload"):
    directive(_name, 1, 2, goal=_name == "use_module")(_load)
directive("ensure_loaded", 1)(_load)
directive("load_files", 1, 2, goal=False)(partial(_load, again=True))
directive("consult", 1)(partial(_load, again=True))


@builtin("exists_source", 1, "effect")
def _exists_source(m: Machine, file: Term) -> bool:
    context = context_of(m)
    name = _library_name(context, file)
    return _exists(context, file) if name is None else is_covered(m.program, name)


@builtin("absolute_file_name", 2, "effect")
@builtin("absolute_file_name", 3, "effect")
def _absolute_file_name(m: Machine, file: Term, path: Term, given: Term = NIL) -> bool:
    if is_cyclic(file):
        raise type_error("acyclic_term", file)
    found = absolute_path(context_of(m), file, options(given, "absolute_file_name_option"))
    return found is not None and m.unify(path, found)


@builtin("prolog_load_context", 2, "effect")
def _load_context(m: Machine, key: Term, value: Term) -> Solutions:
    context = context_of(m)
    found = [("", "module", "user")] if context.current else []
    if context.open_files:
        file = context.open_files[-1]
        found += [
            ("", "source", context.source),
            ("", "file", file),
            ("", "directory", os.path.dirname(file)),
        ]
    return (yield from unify_matching(m, ("", key, value), found))


@directive(CONS, 2)
def _consult_list(context: Context, first: Term, rest: Term) -> None:
    _load(context, (CONS, first, rest), again=True)


@directive("include", 1, goal=False)
def _include(context: Context, file: Term) -> None:
    context.include(source_path(context, file))


@directive("module", 2, 3, goal=False)
def _module(context: Context, _name: Term, exports: Term, *_dialects: Term) -> None:
    if context.current:
        context.current.is_module = True
    for export in members(exports):
        if has_functor(export, "op", 3):
            context.attempt(export)


@directive("initialization", 1, 2)
def _initialization(context: Context, goal: Term, when: Term = "after_load") -> None:
    moment = atom(deref(when))
    if moment in ("main", "program"):
        context.main_goal = copy(goal)
    elif moment == "after_load" and context.current:
        context.current.deferred.append((copy(goal), context.current.place))
    elif moment in ("now", "after_load"):
        context.prove(goal)
    elif moment not in ("restore", "restore_state", "prepare_state"):
        raise domain_error("initialization_type", moment)


@directive("style_check", 1)
def _style_check(context: Context, changes: Term) -> None:
    for change in members(changes):
        if not (has_functor(change, "-", 1) or has_functor(change, "+", 1)):
            raise domain_error("style_check", change)
        style = atom(deref(change[1]))
        if context.current:
            (context.current.muted.add if change[0] == "-" else context.current.muted.discard)(style)


@builtin("$hand_over", 1, "effect")
def _hand_over(m: Machine, term: Term) -> bool:
    """Gives the loader the result of a goal that it ran, such as the user's ``term_expansion/2``."""
    if is_cyclic(term):
        raise type_error("acyclic_term", term)
    context_of(m).handed = copy(term)
    return True
