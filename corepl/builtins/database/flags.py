"""Prolog flags and the operator table.

``double_quotes``, ``occurs_check`` and ``unknown`` have an effect at once, and ``mode`` and ``search`` from
the next query on. A few flags describe the system and cannot be set. Any other is stored and does nothing.
"""

from __future__ import annotations

from ...engine.machine import Machine
from ...errors import domain_error, permission_error
from ...program.goals import unqualified
from ...program.registry import Solutions, builtin
from ...syntax.operators import KINDS
from ...terms.core import NIL, Term
from ...terms.unify import Occurs
from ...terms.walk import copy
from ..arguments import atom, boolean, bound, integer, one_of, optional, options, proper_list, unify_matching
from ..text.forms import FORMS

_FIXED: dict[str, Term] = {
    "bounded": "false",
    "max_integer": 2**63 - 1,
    "min_integer": -(2**63),
    "integer_rounding_function": "toward_zero",
    "max_arity": "unbounded",
    "dialect": "corepl",
}
_OCCURS: dict[str, Occurs] = {"true": "on", "false": "off", "error": "error"}
_CHOICES = {
    "double_quotes": tuple(FORMS),
    "unknown": ("error", "fail", "warning"),
    "occurs_check": tuple(_OCCURS),
}


@builtin("set_prolog_flag", 2, "effect", iso=True)
def set_prolog_flag(m: Machine, flag: Term, value: Term) -> bool:
    name, setting = atom(flag), copy(bound(value))
    if name in _FIXED:
        raise permission_error("modify", "flag", name)
    if name in _CHOICES:
        one_of(setting, _CHOICES[name], name)
    if name == "occurs_check":
        m.set_occurs(_OCCURS[setting])
    m.program.flags[name] = setting
    return True


@builtin("create_prolog_flag", 3, "effect")
def create_prolog_flag(m: Machine, flag: Term, value: Term, given: Term) -> bool:
    keeps = boolean(options(given, "prolog_flag_option").get("keep", "false"))
    return (keeps and atom(flag) in m.program.flags) or set_prolog_flag(m, flag, value)


@builtin("current_prolog_flag", 2, "effect", iso=True)
def current_prolog_flag(m: Machine, flag: Term, value: Term) -> Solutions:
    optional(atom, flag)
    checking = next(name for name, setting in _OCCURS.items() if setting == m.occurs)
    defaults: dict[str, Term] = {"argv": NIL, "mode": m.settings.mode, "search": m.settings.search}
    flags = defaults | _FIXED | m.program.flags | {"occurs_check": checking}
    found = [("", name, copy(setting)) for name, setting in flags.items()]
    return (yield from unify_matching(m, ("", flag, value), found))


def _priority(term: Term) -> int:
    if not 0 <= (priority := integer(term)) <= 1200:
        raise domain_error("operator_priority", term)
    return priority


def _kind(term: Term) -> str:
    return one_of(term, KINDS, "operator_specifier")


@builtin("op", 3, "effect", iso=True)
def op(m: Machine, priority: Term, kind: Term, names: Term) -> bool:
    level, specifier = _priority(priority), _kind(kind)
    given = [names] if type(unqualified(names)) is str else proper_list(names)
    for name in [atom(unqualified(item)) for item in given]:
        m.program.operators.define(level, specifier, name)
    return True


@builtin("current_op", 3, "effect", iso=True)
def current_op(m: Machine, priority: Term, kind: Term, name: Term) -> Solutions:
    optional(_priority, priority)
    optional(_kind, kind)
    optional(atom, name)
    found = [("", *entry) for entry in m.program.operators.entries()]
    return (yield from unify_matching(m, ("", priority, kind, name), found))
