"""What a program can ask about its own predicates, and ``listing``."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...engine.machine import Machine
from ...errors import existence_error, type_error
from ...program.database import Predicate
from ...program.goals import unqualified
from ...program.registry import BUILTINS, LIBRARY, PROTECTED, Solutions, builtin
from ...syntax.shapes import has_functor, skeleton
from ...terms.core import Key, Term, Var, deref, indicator, key_of
from ..arguments import (
    atom,
    callable_term,
    integer,
    is_cell,
    optional,
    proper_list,
    unify_matching,
)
from ..io.streams import streams

_LISTED_DECLARATIONS = ("dynamic", "multifile", "coinductive", "inductive")


def _selected(m: Machine, specification: Any) -> list[Predicate]:
    """The user's predicates that ``Name/Arity`` or ``Name//Arity`` describes; either part may be unbound."""
    if not has_functor(specification, "/", 2) and not has_functor(specification, "//", 2):
        raise type_error("predicate_indicator", specification)
    name, arity = optional(atom, unqualified(specification[1])), optional(integer, specification[2])
    if arity is not None and specification[0] == "//":
        arity += 2
    if name is not None and arity is not None:
        return [found] if (found := m.program.find((name, arity))) else []
    return [
        p
        for p in m.program.predicates()
        if p.defined and name in (None, p.key[0]) and arity in (None, p.key[1])
    ]


def _without_module(term: Term) -> Any:
    """Also takes off a module that is unbound, as in ``_:Head``."""
    inner = unqualified(term)
    return deref(inner[2]) if has_functor(inner, ":", 2) and type(deref(inner[1])) is Var else inner


@builtin("current_predicate", 1, "effect", iso=True)
def current_predicate(m: Machine, specification: Term) -> Solutions:
    term = _without_module(specification)
    if type(term) is Var:
        m.unify(term, term := ("/", Var(), Var()))
    extra = 2 if has_functor(term, "//", 2) else 0
    found = [("", p.key[0], p.key[1] - extra) for p in _selected(m, term) if p.key[1] >= extra]
    return (yield from unify_matching(m, ("", _without_module(term[1]), term[2]), found))


@builtin("current_predicate", 2, "effect")
def current_head(m: Machine, name: Term, head: Term) -> Solutions:
    found = [("", p.key[0], skeleton(p.key)) for p in _selected(m, ("/", name, Var()))]
    return (yield from unify_matching(m, ("", name, _without_module(head)), found))


def _properties(m: Machine, key: Key) -> Iterator[Term]:
    predicate = m.program.find(key)
    if predicate is None and not m.program.is_known(key):
        yield "undefined"
        return
    yield from ("defined", "visible", "dynamic" if predicate and predicate.dynamic else "static")
    if predicate is not None:
        m.tables.note_read([predicate])
        yield from (name for name in predicate.declarations if name != "dynamic")
        yield ("number_of_clauses", predicate.size)
        yield "interpreted"
    elif key in BUILTINS or key in LIBRARY or key in PROTECTED:
        yield from ("built_in", "system")


@builtin("predicate_property", 2, "effect", iso=True)
def predicate_property(m: Machine, head: Term, wanted: Term) -> Solutions:
    goal = _without_module(head)
    if type(goal) is Var:
        keys = [predicate.key for predicate in m.program.predicates() if predicate.defined]
    else:
        keys = [key_of(callable_term(goal))]
    found = [("", skeleton(key), held) for key in keys for held in _properties(m, key)]
    return (yield from unify_matching(m, ("", goal, wanted), found))


def _list_predicate(m: Machine, predicate: Predicate) -> None:
    from ...syntax.layout import format_clause
    from ...syntax.writer import format_term

    m.tables.note_read([predicate])
    output, operators = streams(m).output, m.program.operators
    name = format_term(indicator(predicate.key), operators)
    if declared := [word for word in _LISTED_DECLARATIONS if word in predicate.declarations]:
        output.write("".join(f":- {word} {name}.\n" for word in declared) + "\n")
    for clause in predicate.clauses:
        m.check_limits()
        output.write(format_clause(clause.term, operators, clause.names))
    output.write("\n")


@builtin("listing", 0, "output")
def listing_all(m: Machine) -> bool:
    for predicate in m.program.predicates():
        _list_predicate(m, predicate)
    return True


@builtin("listing", 1, "output")
def listing(m: Machine, specification: Term) -> bool:
    for item in proper_list(specification) if is_cell(specification) else [specification]:
        term = callable_term(item)
        if type(term) is str:
            found = _selected(m, ("/", term, Var()))
        else:
            found = _selected(m, term if term[0] in ("/", "//") else indicator(key_of(term)))
        if not found:
            raise existence_error("procedure", term)
        for predicate in found:
            _list_predicate(m, predicate)
    return True
