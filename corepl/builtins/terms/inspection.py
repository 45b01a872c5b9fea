"""Taking terms apart, building them and copying them."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ...engine.machine import Machine
from ...errors import domain_error, representation_error, type_error
from ...program.goals import unqualified
from ...program.registry import Solutions, builtin
from ...terms.core import NIL, Term, Var, deref, make_list
from ...terms.truncation import distance, truncate
from ...terms.unify import identical
from ...terms.walk import copy, nodes, variables
from ..arguments import (
    atom,
    bound,
    cell_count,
    compound,
    integer,
    natural,
    partial_list,
    proper_list,
    unify_each,
    unify_new,
)


def _parts(term: Any) -> tuple[Any, ...]:
    """The name and then the arguments of a term that is not a variable."""
    if type(term) is not tuple:
        return (term,)
    if len(term) == 1:
        raise domain_error("compound_non_zero_arity", term)
    return term


def _from_parts(name: Term, arguments: list[Term]) -> Term:
    if type(bound(name)) is tuple:
        raise type_error("atom" if arguments else "atomic", name)
    return (atom(name), *arguments) if arguments else name


def _fresh_arguments(arity: Term) -> list[Term]:
    return [Var() for _ in range(cell_count(natural(arity)))]


@builtin("functor", 3, iso=True)
def functor(m: Machine, term: Term, name: Term, arity: Term) -> bool:
    if type(term) is not Var:
        parts = _parts(term)
        return m.unify(name, parts[0]) and m.unify(arity, len(parts) - 1)
    if type(bound(name)) is tuple:
        raise type_error("atomic", name)
    return m.unify(term, _from_parts(name, _fresh_arguments(arity)))


@builtin("arg", 3, iso=True)
def arg(m: Machine, position: Term, term: Term, value: Term) -> Solutions:
    parts = compound(term)
    if type(position) is Var:
        return (yield from unify_each(m, ("", position, value), (("", *p) for p in enumerate(parts[1:], 1))))
    index = natural(position)
    return 0 < index < len(parts) and m.unify(value, parts[index])


@builtin("=..", 2, iso=True)
def univ(m: Machine, term: Term, parts: Term) -> bool:
    if type(term) is not Var:
        if type(parts) is not Var:
            partial_list(parts)
        return m.unify(parts, make_list(_parts(term)))
    items = proper_list(parts)
    if not items:
        raise domain_error("non_empty_list", NIL)
    return m.unify(term, _from_parts(items[0], items[1:]))


@builtin("compound_name_arity", 3)
def compound_name_arity(m: Machine, term: Term, name: Term, arity: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, (atom(name), *_fresh_arguments(arity)))
    parts = compound(term)
    return m.unify(name, parts[0]) and m.unify(arity, len(parts) - 1)


@builtin("compound_name_arguments", 3)
def compound_name_arguments(m: Machine, term: Term, name: Term, arguments: Term) -> bool:
    if type(term) is Var:
        return m.unify(term, (atom(name), *proper_list(arguments)))
    parts = compound(term)
    return m.unify(name, parts[0]) and m.unify(arguments, make_list(parts[1:]))


@builtin("duplicate_term", 2, "test")
@builtin("copy_term", 2, "test", iso=True)
def copy_term(m: Machine, term: Term, duplicate: Term) -> bool:
    if not m.store.parked:
        return unify_new(m, duplicate, copy(term))
    term, goals = m.store.copy(term)
    m.store.repark(goals)
    return unify_new(m, duplicate, term)


@builtin("copy_term_nat", 2, "test")
def copy_without_goals(m: Machine, term: Term, duplicate: Term) -> bool:
    return unify_new(m, duplicate, copy(term))


@builtin("strip_module", 3, "test")
def strip_module(m: Machine, term: Any, module: Term, plain: Term) -> bool:
    inner = unqualified(term)
    return m.unify(plain, inner) and m.unify(module, "user" if inner is term else term[1])


@builtin("term_variables", 2, "test", iso=True)
@builtin("term_variables", 3, "test")
def term_variables(m: Machine, term: Term, found: Term, tail: Term = NIL) -> bool:
    return m.unify(found, make_list(variables(term), tail))


def singletons(term: Term) -> list[Var]:
    """The variables that occur once in the term's tree, so not those below a shared or circular node."""
    parents = [node for node in nodes(("", term)) if type(node) is tuple]
    uses = Counter(id(deref(child)) for node in parents for child in node[1:])
    repeated = set(variables(("", *[node for node in parents if uses[id(node)] > 1])))
    return [variable for variable in variables(term) if uses[id(variable)] == 1 and variable not in repeated]


@builtin("term_singletons", 2, "test")
def term_singletons(m: Machine, term: Term, found: Term) -> bool:
    return m.unify(found, make_list(singletons(term)))


@builtin("numbervars", 1, "test")
@builtin("numbervars", 3, "test", iso=True)
def numbervars(m: Machine, term: Term, start: Term = 0, end: Term | None = None) -> bool:
    number = integer(start)
    for variable in variables(term):
        m.unify(variable, ("$VAR", number))
        number += 1
    return end is None or m.unify(end, number)


@builtin("truncate_term", 3, "test")
def truncate_term(m: Machine, depth: Term, term: Term, cut: Term) -> bool:
    return m.unify(cut, truncate(term, natural(depth)))


@builtin("term_distance", 3, "test")
def term_distance(m: Machine, left: Term, right: Term, result: Term) -> bool:
    return m.unify(result, distance(left, right))


def _define_setarg(name: str, backtrackable: bool) -> None:
    @builtin(name, 3, "test")
    def set_argument(m: Machine, position: Term, term: Term, value: Term) -> bool:
        """A compound never changes, so this works only where it fills a gap or changes nothing."""
        index = natural(position)
        if type(bound(term)) is not tuple or not 0 < index < len(parts := compound(term)):
            return False
        old = deref(parts[index])
        if backtrackable and type(old) is Var and old in singletons(term):
            return m.unify(old, value)
        if identical(old, value) and (backtrackable or type(parts[index]) not in (Var, tuple)):
            return True
        raise representation_error("changed_term")


_define_setarg("setarg", True)
_define_setarg("nb_setarg", False)
