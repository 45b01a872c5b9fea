"""Adding, removing and reading clauses and records, under the logical update view.

A reference to a clause or a record is an atom such as ``'<clause>(3)'``.
"""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...errors import existence_error, iso_error, permission_error, type_error
from ...program.clause import Clause
from ...program.goals import unqualified
from ...program.registry import BUILTINS, PROTECTED, Solutions, builtin
from ...syntax.shapes import has_functor
from ...terms.core import Key, Term, Var, deref, indicator, key_of
from ...terms.instance import unify_fresh
from ...terms.walk import copy
from ..arguments import atom, bounded_body, callable_term, mismatch, natural, try_each, unify_each
from ..control.determinism import with_cuts
from .global_state import Stored, per_program, record_key

_OPEN_OR_NESTED = frozenset({Var, tuple})


class Record:
    def __init__(self, key: Term, value: Stored) -> None:
        self.key = key
        self.value = value
        self.erased = False


def _reference(m: Machine, target: Clause | Record) -> str:
    names = per_program(m, "reference names")
    if target not in names:
        names[target] = f"<{type(target).__name__.lower()}>({len(names) + 1})"
        per_program(m, "references")[names[target]] = target
    return names[target]


def _referent(m: Machine, reference: Term) -> Clause | Record:
    target = per_program(m, "references").get(reference) if type(reference) is str else None
    if target is None:
        raise mismatch("db_reference", reference)
    return target


def _refer(m: Machine, reference: Term | None, target: Clause | Record) -> bool:
    return reference is None or m.unify(reference, _reference(m, target))


def _require_unbound(reference: Term | None) -> None:
    if reference is not None and type(reference) is not Var:
        raise iso_error(("uninstantiation_error", reference))


def _head_and_body(term: Term) -> tuple[Any, Term]:
    clause = unqualified(term)
    return (clause[1], clause[2]) if has_functor(clause, ":-", 2) else (clause, "true")


def _flat_fact(term: Term) -> Clause | None:
    """A fact whose arguments are all constants, which needs no copy and no test for a cycle."""
    if type(term) is not tuple or term[0] in (":-", ":"):
        return None
    head = tuple(map(deref, term))
    return Clause(head) if _OPEN_OR_NESTED.isdisjoint(map(type, head)) else None


def _define_assert(name: str, first: bool) -> None:
    @builtin(name, 1, "effect", iso=name != "assert")
    @builtin(name, 2, "effect")
    def add(m: Machine, clause: Term, reference: Term | None = None) -> bool:
        _require_unbound(reference)
        if fact := _flat_fact(clause):
            m.program.require_dynamic(key_of(fact.head))
            m.program.add(fact, first=first)
            return _refer(m, reference, fact)
        head, body = _head_and_body(clause)
        if (cutting := with_cuts(bounded_body(body))) is not body:
            clause = (":-", head, cutting)
        return _refer(m, reference, m.program.assert_term(clause, first=first))


_define_assert("assert", first=False)
_define_assert("assertz", first=False)
_define_assert("asserta", first=True)


def _matches(m: Machine, clause: Clause, head: Term, body: Term) -> bool:
    if clause.is_fact and not m.careful:
        return unify_fresh(m, clause.head, head, {}) and m.unify(body, "true")
    _, own_head, own_body = copy(("", clause.head, clause.body))
    return m.unify(head, own_head) and m.unify(
        body, ("call", own_body) if type(own_body) is Var else own_body
    )


def _require_changeable(m: Machine, key: Key) -> bool:
    """Whether the predicate is dynamic. One that is static is an error."""
    predicate = m.program.find(key)
    if key in PROTECTED or (predicate is not None and predicate.size and not predicate.dynamic):
        raise permission_error("modify", "static_procedure", indicator(key))
    m.tables.note_read([predicate] if predicate else [])
    return predicate is not None


@builtin("clause", 2, "effect", iso=True)
@builtin("clause", 3, "effect")
def clause_(m: Machine, head: Term, body: Term, reference: Term | None = None) -> Solutions:
    if reference is not None and type(reference) is not Var:
        if type(target := _referent(m, reference)) is not Clause:
            return False
        m.tables.note_read([m.program.predicate(key_of(target.head))])
        return not target.erased and _matches(m, target, unqualified(head), body)
    goal = callable_term(head)
    key = key_of(goal)
    if type(body) not in (Var, str, tuple):
        raise type_error("callable", body)
    if m.program.find(key) is None:
        if key in BUILTINS or key in PROTECTED:
            raise permission_error("access", "private_procedure", indicator(key))
        return False
    m.tables.note_read([m.program.predicate(key)])

    def show(clause: Clause) -> bool:
        return _matches(m, clause, goal, body) and _refer(m, reference, clause)

    return (yield from try_each(show, m.program.candidates(goal)))


@builtin("retract", 1, "effect", iso=True)
def retract(m: Machine, term: Term) -> Solutions:
    head, body = _head_and_body(term)
    goal = callable_term(head)

    def remove(clause: Clause) -> bool:
        if found := _matches(m, clause, goal, body):
            m.program.erase(clause)
        return found

    return _require_changeable(m, key_of(goal)) and (yield from try_each(remove, m.program.candidates(goal)))


@builtin("retractall", 1, "effect", iso=True)
def retractall(m: Machine, head: Term) -> bool:
    goal = callable_term(head)
    m.program.require_dynamic(key_of(goal))
    arguments = [deref(argument) for argument in goal[1:]] if type(goal) is tuple else []
    takes_all = len({argument for argument in arguments if type(argument) is Var}) == len(arguments)
    for clause in m.program.candidates(goal):
        if takes_all or m.can_unify(goal, copy(clause.head)):
            m.program.erase(clause)
    return True


@builtin("abolish", 1, "effect", iso=True)
def abolish_indicator(m: Machine, specification: Term) -> bool:
    term = unqualified(specification)
    if not has_functor(term, "/", 2):
        raise mismatch("predicate_indicator", term)
    return abolish(m, unqualified(term[1]), term[2])


@builtin("abolish", 2, "effect")
def abolish(m: Machine, name: Term, arity: Term) -> bool:
    m.program.forget((atom(name), natural(arity)))
    return True


def _define_record(name: str, first: bool) -> None:
    @builtin(name, 2, "effect")
    @builtin(name, 3, "effect")
    def record(m: Machine, key: Term, value: Term, reference: Term | None = None) -> bool:
        _require_unbound(reference)
        records = per_program(m, "records").setdefault(record_key(key), [])
        made = Record((key[0], *[Var() for _ in key[1:]]) if type(key) is tuple else key, Stored(value))
        records.insert(0 if first else len(records), made)
        return _refer(m, reference, made)


_define_record("recorda", first=True)
_define_record("recordz", first=False)


@builtin("recorded", 2, "effect")
@builtin("recorded", 3, "effect")
def recorded(m: Machine, key: Term, value: Term, reference: Term | None = None) -> Solutions:
    table = per_program(m, "records")
    groups = list(table.values()) if type(key) is Var else [table.get(record_key(key), [])]
    found = (
        ("", copy(record.key), record.value.recall(m), "" if reference is None else _reference(m, record))
        for record in [record for group in groups for record in group]
        if not record.erased
    )
    wanted = ("", key if type(key) is Var else Var(), value, "" if reference is None else reference)
    return (yield from unify_each(m, wanted, found))


@builtin("erase", 1, "effect")
def erase(m: Machine, reference: Term) -> bool:
    target = _referent(m, reference)
    if target.erased:
        raise existence_error("db_reference", reference)
    if isinstance(target, Clause):
        _require_changeable(m, key_of(target.head))
        m.program.erase(target)
    else:
        target.erased = True
        per_program(m, "records")[record_key(target.key)].remove(target)
    return True
