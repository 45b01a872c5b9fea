"""Reads what a declaration says: ``p/1, q//2``, a template such as ``p(+,-)``, or a table's modes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..builtins.arguments import atom, integer, one_of
from ..errors import domain_error, instantiation_error, type_error
from ..program.goals import unqualified
from ..syntax.shapes import has_functor, is_binary, members
from ..terms.core import CONS, Key, Term, Var, deref, indicator, key_of

NAMES = ("dynamic", "discontiguous", "multifile", "coinductive", "inductive", "flexible", "table")

_AGGREGATES = ("first", "last", "min", "max", "sum")
_CALLED_WITH = {"lattice": 3, "po": 2}


class Declaration(NamedTuple):
    key: Key
    name: str
    arguments: tuple[Any, ...] | None = None  # a template, or answer modes


def read_declarations(name: str, specification: Term) -> list[Declaration]:
    """All that ``:- name specification`` declares, or an error if any part of it is wrong."""
    found = []
    for part, options in _parts(specification):
        is_head = type(part) is tuple and not is_binary(part, "/", "//")
        if is_head and name == "coinductive":
            template = tuple(one_of(deref(mode), ("+", "-"), "template_mode") for mode in part[1:])
            found.append(Declaration(key_of(part), name, template if "-" in template else None))
        elif is_head and name == "table":
            modes = tuple(_answer_mode(deref(mode)) for mode in part[1:])
            found.append(Declaration(key_of(part), name, modes if any(modes) else None))
        else:
            found.append(
                Declaration((part, 0) if name == "table" and type(part) is str else _key(part), name)
            )
        if name == "table" and any(has_functor(option, "dynamic", 0) for option in options):
            found.append(Declaration(found[-1].key, "dynamic"))
    return found


def declared_by(directive: Term) -> list[Declaration] | None:
    """What a directive declares, or None if it does anything else."""
    goals = [unqualified(goal) for goal in members(directive, (",",))]
    if not all(type(goal) is tuple and len(goal) == 2 and goal[0] in NAMES for goal in goals):
        return None
    return [declaration for goal in goals for declaration in read_declarations(*goal)]


def _parts(specification: Term) -> Iterator[tuple[Any, list[Term]]]:
    """The parts of ``p/1, q/2``, a list or the like, without their modules, each with its ``as`` options."""
    pending: list[tuple[Term, list[Term]]] = [(specification, [])]
    for group, options in pending:
        for part in map(unqualified, members(group)):
            if has_functor(part, "as", 2):
                pending.append((part[1], [*options, *members(part[2])]))
            elif is_binary(part, ",", CONS):
                pending.append((part, options))
            else:
                yield part, options


def _key(part: Any) -> Key:
    if not is_binary(part, "/", "//"):
        raise instantiation_error() if type(part) is Var else type_error("predicate_indicator", part)
    name, arity = atom(unqualified(part[1])), integer(deref(part[2]))
    if arity < 0:
        raise domain_error("not_less_than_zero", arity)
    return name, arity + 2 * (part[0] == "//")


def _answer_mode(mode: Any) -> Term | None:
    """None for an index. Otherwise one spelling: an aggregate's name, ``lattice(p/3)`` or ``po(p/2)``."""
    if type(mode) is Var or (type(mode) is str and mode in ("index", "+")):
        return None
    if type(mode) is str and mode in (*_AGGREGATES, "-"):
        return "first" if mode == "-" else mode
    if type(mode) is tuple and len(mode) == 2 and mode[0] in _CALLED_WITH:
        called, arity = unqualified(mode[1]), _CALLED_WITH[mode[0]]
        is_head = type(called) is tuple and not has_functor(called, "/", 2)
        key = (called, arity) if type(called) is str else key_of(called) if is_head else _key(called)
        if key[1] == arity:
            return (mode[0], indicator(key))
    raise domain_error("tabled_mode", mode)
