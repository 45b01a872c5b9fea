"""Text in its five forms: atoms, strings, numbers, lists of codes and lists of characters."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from ...errors import PrologError, instantiation_error, iso_error, representation_error, type_error
from ...syntax.literals import format_number, parse_number
from ...terms.core import NIL, String, Term, Var, deref, make_list
from ..arguments import cell_count, is_atom, is_cell, mismatch, proper_list, text_length


def is_character(term: Any) -> bool:
    return type(term) is str and len(term) == 1


def is_code(term: Any) -> bool:
    return type(term) is int and 0 <= term <= 0x10FFFF


def character(term: Term) -> str:
    value = deref(term)
    if not is_character(value):
        raise mismatch("character", value)
    return value


def from_code(term: Term) -> str:
    code = deref(term)
    if not is_code(code):
        raise mismatch("character_code", code)
    if 0xD800 <= code <= 0xDFFF:  # half of a UTF-16 pair, which no stream could write
        raise representation_error("code_point")
    return chr(code)


def atomic_text(term: Term, expected: str = "atom") -> str:
    """The text of an atom, a string or a number."""
    value = deref(term)
    if type(value) is str:
        return value
    if type(value) is String:
        return value.text
    if type(value) is int or type(value) is float:
        return format_number(value)
    raise mismatch(expected, value)


def list_text(term: Term) -> str:
    """The text of a list of codes, a list of characters or a string."""
    if type(value := deref(term)) is String:
        return value.text
    items = proper_list(value)
    kinds = set(map(type, items))
    if Var in kinds:
        raise instantiation_error()
    if kinds == {int} and min(items) >= 0 and max(items) < 0xD800:
        return "".join(map(chr, items))
    return "".join(map(character if items and is_character(items[0]) else from_code, items))


def any_text(term: Term) -> str:
    """Text in any form. ``[]`` is the empty list here, and not a name of two characters."""
    value = deref(term)
    if not is_cell(value) and not is_atom(value, NIL):
        return atomic_text(value, "text")
    try:
        return list_text(value)
    except PrologError as error:
        raise error if is_atom(error.term[1], "instantiation_error") else type_error("text", value) from None


def name_text(term: Term) -> str:
    """As ``any_text``, where an atom is expected: ``[]`` is a name."""
    return NIL if is_atom(deref(term), NIL) else any_text(term)


def join(parts: Iterable[str], separator: str = "") -> str:
    pieces = list(parts)
    text_length(sum(map(len, pieces)) + len(separator) * (len(pieces) - 1))
    return separator.join(pieces)


def recase(text: str, change: Callable[[str], str]) -> str:
    """Change case letter for letter: one whose other case is two letters stays as it is."""
    if text.isascii():
        return change(text)
    return "".join(other if len(other := change(letter)) == 1 else letter for letter in text)


def to_codes(text: str, tail: Term = NIL) -> Term:
    cell_count(len(text))
    return make_list(map(ord, text), tail)


def to_chars(text: str, tail: Term = NIL) -> Term:
    cell_count(len(text))
    return make_list(text, tail)


def to_number(text: str) -> int | float | None:
    return None if text != text.strip() else parse_number(text)


def require_number(text: str) -> int | float:
    number = to_number(text.lstrip())
    if number is None:
        raise iso_error(("syntax_error", "illegal_number"))
    return number


FORMS: dict[str, Callable[[str], Term]] = {
    "atom": str,
    "string": String,
    "codes": to_codes,
    "chars": to_chars,
}
"""The makers of text, by the names that sinks and the ``double_quotes`` flag use."""
