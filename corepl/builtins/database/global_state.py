"""Global variables and counters. They belong to the program, so to one session."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any
from weakref import WeakKeyDictionary

from ...engine.machine import Machine
from ...errors import existence_error, type_error
from ...program.registry import Solutions, builtin
from ...terms.core import Term, Var, key_of
from ...terms.walk import copy, is_cyclic, is_ground
from ..arguments import atom, bound, unify_each
from ..arithmetic.evaluation import evaluate
from ..text.forms import atomic_text


def per_program(m: Machine, name: str) -> dict[Any, Any]:
    """A table that lasts from one query to the next."""
    return m.program.state.setdefault(name, {})


def per_query(m: Machine, name: str) -> dict[Any, Any]:
    """A table that goes when the query does."""
    tables = m.program.state.get(name)
    if tables is None:
        tables = m.program.state[name] = WeakKeyDictionary()
    return tables.setdefault(m, {})


class Stored:
    """A copy of a term that outlives its query."""

    __slots__ = ("circular", "ground", "term")

    def __init__(self, term: Term) -> None:
        simple = type(term) is not tuple and type(term) is not Var
        self.term = term if simple else copy(term)
        self.ground = simple or is_ground(term)
        self.circular = not simple and is_cyclic(term)

    def recall(self, m: Machine) -> Term:
        m.may_be_circular |= self.circular
        return self.term if self.ground else copy(self.term)


@builtin("nb_setval", 2, "effect")
def nb_setval(m: Machine, key: Term, value: Term) -> bool:
    per_program(m, "globals")[atom(key)] = Stored(value)
    per_query(m, "backtrackable").pop(key, None)
    return True


@builtin("b_setval", 2, "effect")
def b_setval(m: Machine, key: Term, value: Term) -> bool:
    values = per_query(m, "backtrackable")
    before = values.get(atom(key))
    values[key] = value
    m.on_undo(lambda: values.update({key: before}), lambda: values.update({key: value}))
    return True


@builtin("$backtrackable", 1, "effect")
def backtrackable(m: Machine, goal: Term) -> bool:
    """The goal that sets again, in another query, what b_setval/2 has set in this one."""
    restore: Term = "true"
    for key, value in per_query(m, "backtrackable").items():
        if value is not None:
            restore = (",", ("b_setval", key, value), restore)
    return m.unify(goal, restore)


def _value(m: Machine, name: str) -> Term | None:
    value = per_query(m, "backtrackable").get(name)
    if value is None and name in per_program(m, "globals"):
        return per_program(m, "globals")[name].recall(m)
    return value


@builtin("b_getval", 2, "effect")
@builtin("nb_getval", 2, "effect")
def getval(m: Machine, key: Term, value: Term) -> bool:
    found = _value(m, atom(key))
    if found is None:
        raise existence_error("variable", key)
    return m.unify(value, found)


@builtin("nb_current", 2, "effect")
def nb_current(m: Machine, key: Term, value: Term) -> Solutions:
    names = per_program(m, "globals") | per_query(m, "backtrackable") if type(key) is Var else [atom(key)]
    found = [("", name, held) for name in names if (held := _value(m, name)) is not None]
    return (yield from unify_each(m, ("", key, value), found))


@builtin("nb_delete", 1, "effect")
def nb_delete(m: Machine, key: Term) -> bool:
    per_program(m, "globals").pop(atom(key), None)
    per_query(m, "backtrackable").pop(key, None)
    return True


def record_key(term: Term) -> Hashable:
    """Of a compound key only the name and the arity count."""
    if type(bound(term)) not in (str, int, tuple):
        raise type_error("key", term)
    return key_of(term)


@builtin("flag", 3, "effect")
def flag(m: Machine, key: Term, old: Term, new: Term) -> bool:
    counters, name = per_program(m, "counters"), record_key(key)
    if not m.unify(old, counters.get(name, 0)):
        return False
    value = bound(new)
    counters[name] = value if type(value) is str else evaluate(value)
    return True


@builtin("gensym", 2, "effect")
def gensym(m: Machine, base: Term, symbol: Term) -> bool:
    counts, prefix = per_program(m, "symbols"), atomic_text(base)
    counts[prefix] = counts.get(prefix, 0) + 1
    return m.unify(symbol, f"{prefix}{counts[prefix]}")


@builtin("reset_gensym", 0, "effect")
@builtin("reset_gensym", 1, "effect")
def reset_gensym(m: Machine, base: Term | None = None) -> bool:
    if base is None:
        per_program(m, "symbols").clear()
    else:
        per_program(m, "symbols").pop(atomic_text(base), None)
    return True
