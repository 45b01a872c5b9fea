"""Classes of characters: ``char_type/2`` and ``code_type/2``.

A known character may be any of Unicode's. An unknown one ranges over the first 256.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

from ...engine.machine import Machine
from ...errors import type_error
from ...program.registry import Solutions, builtin
from ...terms.core import String, Term, Var, deref
from ..arguments import unify_matching
from .forms import character, from_code, recase


def _is_graphic(letter: str) -> bool:
    return letter.isprintable() and not letter.isspace()


_CLASSES: dict[str, Callable[[str], bool]] = {
    "alnum": str.isalnum,
    "alpha": str.isalpha,
    "csym": lambda c: c.isalnum() or c == "_",
    "csymf": lambda c: c.isalpha() or c == "_",
    "ascii": str.isascii,
    "white": lambda c: c in " \t",
    "cntrl": lambda c: unicodedata.category(c) == "Cc",
    "digit": lambda c: "0" <= c <= "9",
    "space": lambda c: c.isspace() and c not in "\x1c\x1d\x1e\x1f\xa0",
    "lower": str.islower,
    "upper": str.isupper,
    "punct": lambda c: _is_graphic(c) and not c.isalnum(),
    "graph": _is_graphic,
    "print": str.isprintable,
    "end_of_line": lambda c: c in "\n\v\f\r",
    "newline": lambda c: c == "\n",
    "period": lambda c: c in ".!?",
    "quote": lambda c: c in "'\"`",
    "paren": lambda c: c in "()[]{}",
}


# Each gives the class's argument for a character, a weight or another character, or None.
_RELATIONS: dict[str, Callable[[str], int | str | None]] = {
    "digit": lambda c: int(c) if "0" <= c <= "9" else None,
    "xdigit": lambda c: int(c, 16) if c in "0123456789abcdefABCDEF" else None,
    "upper": lambda c: recase(c, str.lower) if c.isupper() else None,
    "lower": lambda c: recase(c, str.upper) if c.islower() else None,
    "to_lower": lambda c: recase(c, str.upper),
    "to_upper": lambda c: recase(c, str.lower),
}
_WEIGHTS = ("digit", "xdigit")


def _letter(term: Any) -> str:
    if type(term) is int:
        return from_code(term)
    return character(term.text if type(term) is String else term)


def _partner(relation: str, argument: Term) -> str:
    """The only character that can be in a class such as ``upper(a)``."""
    return recase(_letter(argument), str.lower if relation.endswith("lower") else str.upper)


def _classes_of(letter: str, kind: Any, make: Callable[[str], Term]) -> Iterator[Term]:
    """The classes of a character that may unify with ``kind``."""
    if type(kind) is str:
        if _CLASSES[kind](letter):
            yield kind
        return
    if type(kind) is Var:
        yield from (name for name, holds in _CLASSES.items() if holds(letter))
    for name in _RELATIONS if type(kind) is Var else (kind[0],):
        value = _RELATIONS[name](letter)
        if type(value) is int:
            yield (name, value)
        elif type(value) is str:
            if type(kind) is Var or type(given := deref(kind[1])) is Var:
                yield (name, make(value))
            elif _letter(given) == value or (name.startswith("to_") and _partner(name, given) == letter):
                yield kind


def _candidates(subject: Any, kind: Any) -> list[str]:
    if type(subject) is not Var:
        return [_letter(subject)]
    if type(kind) is tuple and kind[0] not in _WEIGHTS and type(other := deref(kind[1])) is not Var:
        return [_partner(kind[0], other)]
    return [chr(code) for code in range(256)]


def _define(name: str, make: Callable[[str], Term]) -> None:
    @builtin(name, 2)
    def has_type(m: Machine, subject: Term, kind: Any) -> Solutions:
        is_class = type(kind) is str and kind in _CLASSES
        is_relation = type(kind) is tuple and len(kind) == 2 and kind[0] in _RELATIONS
        if not (is_class or is_relation or type(kind) is Var):
            raise type_error("char_type", kind)
        found = [
            ("", make(letter) if type(subject) is Var else subject, found_class)
            for letter in _candidates(subject, kind)
            for found_class in _classes_of(letter, kind, make)
        ]
        return (yield from unify_matching(m, ("", subject, kind), found))


_define("char_type", str)
_define("code_type", ord)
