"""Numbers, atoms and quoted text, from their spelling and back to it."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from ..errors import LimitReached
from ..terms.core import String, Term, make_list
from ..terms.effort import spend
from . import tokens

MAX_INTEGER_BITS = 2**22
"""The size of the largest integer, which has about 1,260,000 decimal digits."""

_SHORT = 600  # digits that ``int`` and ``str`` convert whatever the interpreter's own limit is
_ESCAPES = dict(zip("abfnrtves\\'\"`", "\a\b\f\n\r\t\v\x1b \\'\"`", strict=True))
_SPELLINGS = {_ESCAPES[letter]: "\\" + letter for letter in "abfnrtv\\"}
_IN_QUOTES = rf"\\u[0-9a-fA-F]{{4}}|\\U[0-9a-fA-F]{{8}}|\\c\s*|\\\r?\n[^\S\n]*|{tokens.ESCAPE}"
_BASES = {"0x": 16, "0o": 8, "0b": 2}


class Fault(Exception):
    """A syntax error at an offset in a clause. The reader turns it into a ParseError."""

    def __init__(self, message: str, offset: int) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset


def number_value(text: str, offset: int = 0) -> int | float:
    """The value of a NUMBER token."""
    if text.isdigit() and len(text) <= _SHORT:
        return int(text)
    if text.startswith("0'"):
        character = "'" if text == "0''" else unquote(f"'{text[2:]}'", offset + 1)
        if len(character) != 1:
            raise Fault("a character must follow 0'", offset)
        return ord(character)
    if text[:2] in _BASES:
        return _checked_integer(text[2:], _BASES[text[:2]], offset)
    base, quote, digits = text.partition("'")
    if quote:
        if int(highest := max(digits.lower()), 36) >= int(base):
            raise Fault(f"`{highest}` is not a digit in base {base}", offset)
        return _checked_integer(digits, int(base), offset)
    if (digits := text.replace("_", "").replace(" ", "")).isdigit():
        return _checked_integer(digits, 10, offset)
    if text.endswith(("Inf", "NaN")):
        return float(text[3:])
    if math.isinf(value := float(text)):
        raise Fault("this number is too large for a float", offset)
    return value


def _checked_integer(digits: str, base: int, offset: int) -> int:
    if (len(digits) - 1) * math.log2(base) >= MAX_INTEGER_BITS:
        raise Fault(f"this integer has more than {MAX_INTEGER_BITS:,} bits, which is the limit", offset)
    return _integer(digits, base)


def _integer(digits: str, base: int) -> int:
    """By halves, since ``int`` takes quadratic time and refuses long numbers."""
    if len(digits) <= _SHORT:
        return int(digits, base)
    half = len(digits) // 2
    return _integer(digits[:-half], base) * base**half + _integer(digits[-half:], base)


def parse_number(text: str) -> int | float | None:
    """The number that the whole text spells, after any white space and one sign."""
    if len(text) < _SHORT and text.isascii() and text.isdigit():
        return int(text)
    found = re.fullmatch(rf"\s*([-+]?)({tokens.NUMBER})", text)
    try:
        value = number_value(found[2]) if found else None
    except Fault:
        return None
    return -value if found and value is not None and found[1] == "-" else value


def unquote(token: str, offset: int = 0) -> str:
    """The characters that a TEXT token stands for."""
    quote, body = token[0], token[1:-1]
    if "\\" not in body:
        return body.replace(quote * 2, quote)

    def meaning(found: re.Match[str]) -> str:
        escape, letter = found[0], found[0][1]
        if letter in _ESCAPES:
            return _ESCAPES[letter]
        if letter in "c\r\n":
            return ""
        digits = escape.strip("\\xuU")
        if letter not in "xuU01234567" or not digits:
            shown = f"`\\{letter}`" if letter.isprintable() else "this"
            raise Fault(f"{shown} is not an escape; write `\\\\` for a backslash", offset + 1 + found.start())
        code = int(digits, 16 if letter in "xuU" else 8)
        if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
            raise Fault("no character has this code", offset + 1 + found.start())
        return chr(code)

    return re.sub(f"{quote}{quote}|{_IN_QUOTES}", meaning, body)


def text_term(text: str, double_quotes: str) -> Term:
    """What text in double quotes means under the flag of that name."""
    if double_quotes == "codes":
        return make_list(map(ord, text))
    if double_quotes == "chars":
        return make_list(text)
    return text if double_quotes == "atom" else String(text)


def is_symbol(character: str) -> bool:
    """Whether the character can be part of a name like ``-->``. Typographic quotes cannot."""
    if character.isascii():
        return character in tokens.SYMBOL_CHARACTERS
    from unicodedata import category

    kind = category(character)
    return kind[0] in "SP" and kind not in ("Pi", "Pf") and character not in "‚„´\ufffd"


def quote(text: str, mark: str) -> str:
    """The text between quotation marks, with the escapes that it needs."""
    if text.isprintable():
        body = text.replace("\\", "\\\\")
    else:
        body = "".join([_SPELLINGS.get(c) or (c if c.isprintable() else f"\\x{ord(c):X}\\") for c in text])
    return mark + body.replace(mark, "\\" + mark) + mark


@lru_cache(maxsize=4096)
def format_atom(name: str) -> str:
    """The atom, in quotes if it would not read back without them."""
    if name in ("[]", "{}", "!", ";") or (name.isascii() and name.isidentifier() and name[0].islower()):
        return name
    token = next(tokens.scan(name), None)
    if token and token.end() == len(name):
        if token.lastgroup == "WORD" and not tokens.is_variable(name) and name.isprintable():
            return name
        if token.lastgroup == "SYMBOL" and all(map(is_symbol, name)):
            return name
    return quote(name, "'")


def format_number(number: int | float) -> str:
    if isinstance(number, int):
        spend(number.bit_length() // 16)
        return str(number) if number.bit_length() <= 3 * _SHORT else _long_integer(number)
    if not math.isfinite(number):
        return "1.5NaN" if math.isnan(number) else "1.0Inf" if number > 0 else "-1.0Inf"
    text = repr(number)
    if 1e15 <= abs(number) < 1e16:  # Python turns to an exponent one digit later than SWI-Prolog
        digits = repr(abs(number)).replace(".", "").rstrip("0")
        text = f"{'-' * (number < 0)}{digits[0]}.{digits[1:] or 0}e+15"
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}{'.0' * ('.' not in mantissa)}e{int(exponent):+}" if exponent else text


def _long_integer(number: int) -> str:
    """Through ``decimal``, whose multiplication is fast where ``str`` is quadratic."""
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    if number.bit_length() > 2 * MAX_INTEGER_BITS:
        raise LimitReached(
            "size",
            f"an integer of {number.bit_length():,} bits is too long to write",
            "write a part of it, such as N mod 10^20",
        )
    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    data = abs(number).to_bytes(number.bit_length() // 8 + 1, "little")
    parts = [Decimal(int.from_bytes(data[at : at + 256], "little")) for at in range(0, len(data), 256)]
    weight = Decimal(256**256)
    while len(parts) > 1:
        pairs = zip(parts[::2], [*parts[1::2], Decimal(0)], strict=False)
        parts = [exact.fma(high, weight, low) for low, high in pairs]
        weight = exact.multiply(weight, weight)
    return "-" * (number < 0) + str(parts[0])
