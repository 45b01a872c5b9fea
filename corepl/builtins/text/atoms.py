"""Converting, joining and searching text. The atom and string forms of a predicate share their code."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ...engine.machine import Machine
from ...errors import PrologError, domain_error, instantiation_error, type_error
from ...program.registry import BUILTINS, Solutions, builtin
from ...terms.core import String, Term, Var, make_list
from ...terms.walk import is_ground
from ..arguments import (
    cell_count,
    integer,
    natural,
    optional,
    partial_list,
    proper_list,
    unify_each,
    unify_new,
)
from .forms import (
    any_text,
    atomic_text,
    character,
    from_code,
    join,
    list_text,
    name_text,
    recase,
    require_number,
    to_chars,
    to_codes,
    to_number,
)

Read = Callable[[Term], str]
Make = Callable[[str], Term]


def _number_or_atom(text: str) -> Term:
    number = to_number(text)
    return text if number is None else number


def _define_conversion(name: str, left: tuple[Read, Make], right: tuple[Read, Make]) -> None:
    """A predicate that holds between two forms of one text, and makes either from the other."""

    @builtin(name, 2, iso=name in ("atom_codes", "atom_chars"))
    def conversion(m: Machine, first: Term, second: Term) -> bool:
        if type(first) is Var:
            return m.unify(first, left[1](right[0](second)))
        text = left[0](first)
        return unify_new(m, second, right[1](text)) or _spells(second, text)


def _spells(term: Term, text: str) -> bool:
    """Whether a term is this text in some other form."""
    try:
        return any_text(term) == text
    except PrologError:
        return False


_define_conversion("atom_codes", (atomic_text, str), (list_text, to_codes))
_define_conversion("atom_chars", (atomic_text, str), (list_text, to_chars))
_define_conversion("atom_string", (name_text, str), (any_text, String))
_define_conversion("name", (atomic_text, _number_or_atom), (list_text, to_codes))
_define_conversion("string_codes", (any_text, String), (any_text, to_codes))
_define_conversion("string_chars", (any_text, String), (any_text, to_chars))
_define_conversion("string_to_list", (any_text, String), (any_text, to_codes))
_define_conversion("string_to_atom", (any_text, String), (name_text, str))


def _define_function(name: str, read: Read, compute: Make) -> None:
    @builtin(name, 2)
    def function(m: Machine, text: Term, result: Term) -> bool:
        return m.unify(result, compute(read(text)))


_define_function("upcase_atom", atomic_text, lambda text: recase(text, str.upper))
_define_function("downcase_atom", atomic_text, lambda text: recase(text, str.lower))
_define_function("string_upper", any_text, lambda text: String(recase(text, str.upper)))
_define_function("string_lower", any_text, lambda text: String(recase(text, str.lower)))
_define_function("text_to_string", any_text, String)


def _define_number_conversion(name: str, make: Make) -> None:
    @builtin(name, 2, iso=True)
    def conversion(m: Machine, number: Term, text: Term) -> bool:
        if type(number) is Var or is_ground(text):
            return m.unify(number, require_number(list_text(text)))
        return m.unify(text, make(_number_text(number)))


def _number_text(number: Term) -> str:
    if type(number) not in (int, float, Var):
        raise type_error("number", number)
    return atomic_text(number)


_define_number_conversion("number_codes", to_codes)
_define_number_conversion("number_chars", to_chars)


@builtin("atom_number", 2)
def atom_number(m: Machine, text: Term, number: Term) -> bool:
    if type(text) is Var:
        return m.unify(text, _number_text(number))
    if type(text) not in (str, String):
        raise type_error("atom", text)
    value = to_number(atomic_text(text))
    return value is not None and m.unify(number, value)


@builtin("number_string", 2)
def number_string(m: Machine, number: Term, text: Term) -> bool:
    if type(text) is Var:
        return m.unify(text, String(_number_text(number)))
    value = to_number(any_text(text).strip())
    return value is not None and m.unify(number, value)


@builtin("char_code", 2, iso=True)
def char_code(m: Machine, letter: Term, code: Term) -> bool:
    if type(letter) is Var:
        return m.unify(letter, from_code(code))
    optional(integer, code)
    return m.unify(code, ord(character(letter)))


@builtin("atom_length", 2, iso=True)
def atom_length(m: Machine, text: Term, length: Term) -> bool:
    count = len(name_text(text))
    optional(integer, length)
    return m.unify(length, count)


@builtin("string_length", 2)
def string_length(m: Machine, text: Term, length: Term) -> bool:
    return m.unify(length, len(any_text(text)))


@builtin("string_code", 3)
def string_code(m: Machine, position: Term, text: Term, code: Term) -> bool:
    index, whole = natural(position), any_text(text)
    return 0 < index <= len(whole) and m.unify(code, ord(whole[index - 1]))


def _define_concat(name: str, make: Make) -> None:
    @builtin(name, 3, iso=name == "atom_concat")
    def concat(m: Machine, first: Term, second: Term, both: Term) -> Solutions:
        start, end, whole = (
            optional(partial(atomic_text, expected="atomic"), term) for term in (first, second, both)
        )
        if start is not None and end is not None:
            return m.unify(both, make(join((start, end)))) if whole is None else whole == start + end
        if whole is None:
            raise instantiation_error()
        if start is not None:
            return whole.startswith(start) and m.unify(second, make(whole[len(start) :]))
        if end is not None:
            return whole.endswith(end) and m.unify(first, make(whole[: len(whole) - len(end)]))
        splits = (("", make(whole[:cut]), make(whole[cut:])) for cut in range(len(whole) + 1))
        return (yield from unify_each(m, ("", first, second), splits))


_define_concat("atom_concat", str)
_define_concat("string_concat", String)


@builtin("text_concat", 3)
def text_concat(m: Machine, first: Term, second: Term, both: Term) -> Solutions:
    """Gives strings if any argument is one, else atoms."""
    name = "string_concat" if String in map(type, (first, second, both)) else "atom_concat"
    return (yield from BUILTINS[name, 3].function(m, first, second, both))


def _spans(size: int, before: int | None, length: int | None, after: int | None) -> Iterator[tuple[int, int]]:
    """Each start and end within a text that agrees with the counts that are known."""
    if before is None and length is not None and after is not None:
        before = size - length - after
    for start in range(size + 1) if before is None else (before,):
        if length is None and after is None:
            yield from ((start, end) for end in range(start, size + 1))
        elif 0 <= start <= (end := size - (after or 0) if length is None else start + length) <= size:
            yield start, end


def _occurrences(whole: str, part: str) -> Iterator[tuple[int, int]]:
    start = -1
    while (start := whole.find(part, start + 1)) >= 0:
        yield start, start + len(part)


def _define_sub_text(name: str, read: Read, make: Make) -> None:
    @builtin(name, 5, iso=name == "sub_atom")
    def sub_text(m: Machine, text: Term, before: Term, length: Term, after: Term, sub: Any) -> Solutions:
        whole, part = read(text), optional(read, sub)
        skipped, size, left = (optional(natural, term) for term in (before, length, after))
        if part is None:
            spans = _spans(len(whole), skipped, size, left)
        elif skipped is None and left is None:
            spans = _occurrences(whole, part)
        else:
            spans = (s for s in _spans(len(whole), skipped, len(part), left) if whole.startswith(part, s[0]))
        found = (
            ("", start, end - start, len(whole) - end, make(whole[start:end]) if part is None else sub)
            for start, end in spans
        )
        return (yield from unify_each(m, ("", before, length, after, sub), found))


_define_sub_text("sub_atom", atomic_text, str)
_define_sub_text("sub_string", any_text, String)


def _part_text(term: Term) -> str:
    return atomic_text(term, "text")


def _unify_text(m: Machine, term: Term, text: str) -> bool:
    known = optional(_part_text, term)
    return m.unify(term, text) if known is None else known == text


@builtin("concat_atom", 2)
@builtin("atomic_list_concat", 2)
def atomic_list_concat(m: Machine, parts: Term, whole: Term) -> bool:
    return _unify_text(m, whole, join(map(_part_text, proper_list(parts))))


@builtin("concat_atom", 3)
@builtin("atomic_list_concat", 3)
def join_or_split(m: Machine, parts: Term, separator: Term, whole: Term) -> bool:
    between = _part_text(separator)
    items, tail = partial_list(parts)
    if tail is None and not any(type(item) is Var for item in items):
        return _unify_text(m, whole, join(map(_part_text, items), between))
    text = _part_text(whole)
    if not between:
        raise domain_error("non_empty_atom", separator)
    cell_count(text.count(between))
    pieces = text.split(between)
    if len(pieces) < len(items) or (tail is None and len(pieces) > len(items)):
        return False
    known = all(_unify_text(m, item, piece) for item, piece in zip(items, pieces, strict=False))
    return known and (tail is None or m.unify(tail, make_list(pieces[len(items) :])))


@builtin("split_string", 4)
def split_string(m: Machine, text: Term, separators: Term, padding: Term, fields: Term) -> bool:
    """A separator that is also padding takes the padding after it along, so a run of them counts once."""
    pad, ends = any_text(padding), set(any_text(separators))
    whole = any_text(text).strip(pad)
    found: list[Term] = []
    start = 0
    while start <= len(whole):
        while 0 < start < len(whole) and whole[start - 1] in pad and whole[start] in pad:
            start += 1
        end = start
        while end < len(whole) and whole[end] not in ends:
            end += 1
        found.append(String(whole[start:end].strip(pad)))
        cell_count(len(found))
        start = end + 1
    return m.unify(fields, make_list(found))
