"""Syntax errors in words that say what to change.

The parser knows only where it stopped. These functions look at the text around that place for the
usual causes. They run only after an error, and never decide whether text is read.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from .literals import Fault, is_symbol
from .operators import Operators
from .tokens import SYMBOL_CHARACTERS, Item, is_variable, scan

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_QUOTES = {**dict.fromkeys("‘’‚‛´′", "'"), **dict.fromkeys("“”„‟«»″", '"')}
_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑", "-"),
    **{"←": ":-", "→": "->", "¬": "\\+", "≤": "=<", "≥": ">=", "≠": "\\=", "×": "*", "∗": "*", "∣": "|"},
    **{"…": "...", "ˆ": "^", "，": ",", "（": "(", "）": ")", "。": ".", "：": ":", "；": ";"},
}
_FOREIGN = {
    "<=": "write `=<` for less than or equal",
    "=!": "write `\\=` or `=\\=` for not equal",
    "!": "write `\\=` or `=\\=` for not equal",
    "<>": "write `\\=` or `=\\=` for not equal",
    "/=": "write `\\=` or `=\\=` for not equal",
    "&&": "write `,` for and",
    "and": "write `,` for and",
    "or": "write `;` for or",
    "<-": "write `:-` for if",
    "if": "write `:-` for if",
}
_AFTER_A_TERM = re.compile(r"""\s*(?:[])},|;](?!['"])|$)""")
_LIGATURE = "[\ufb00-\ufb06]"
_CONSTRAINTS = {"#=", "#\\=", "#<", "#>", "#=<", "#>=", "ins", "in"}


def stray_character(character: str, offset: int) -> Fault:
    from unicodedata import name

    title = f"U+{ord(character):04X} {name(character, '')}".strip()
    if character in _QUOTES:
        message = f"{character} is a typographic quote ({title}); type a plain {_QUOTES[character]} instead"
    elif character in _LOOKALIKES:
        message = f"{character} ({title}) is not Prolog; type `{_LOOKALIKES[character]}` instead"
    elif character.isprintable():
        message = f"{character} ({title}) can stand only inside quotes"
    else:
        message = f"there is an invisible character here ({title}); delete it"
    return Fault(message, offset)


def priority_clash(first: str, second: str, offset: int) -> Fault:
    if first == second == ":-":
        return Fault("a second `:-` in one clause; is a full stop missing before this clause?", offset)
    advice = "write `>=` for greater than or equal" if second == "=>" else "add parentheses to group them"
    if first == second:
        advice += f", as in `A {first} (B {first} C)` or `(A {first} B) {first} C`"
    return Fault(f"operator priority clash between `{first}` and `{second}`; {advice}", offset)


def missing_operand(group: Item, index: int) -> Fault:
    """No term stands at the index, where the bracket or the clause ends or a separator follows."""
    bracket, items, _, end = group
    here = items[index][1] if index < len(items) else _CLOSING.get(bracket)
    offset = items[index][2] if index < len(items) else end - 1
    if index == 0:
        return Fault(f"a term is missing before {f'`{here}`' if here else 'the full stop'}", offset)
    before = items[index - 1][1]
    if here:
        return Fault(f"a term is missing between `{before}` and `{here}`", offset)
    return Fault(f"a term is missing after `{before}`, where the clause ends", items[index - 1][2])


def missing_operator(text: str, group: Item, index: int, operators: Operators) -> Fault:
    """The item at the index follows a whole term, and is no operator."""
    bracket, items, _, _ = group
    before, item = items[index - 1], items[index]
    kind, value, start, _ = item
    gap = text[before[3] : start]
    for neighbour in (item, before):
        if neighbour[0] == "SYMBOL":
            for offset, character in enumerate(neighbour[1], neighbour[2]):
                if character in _QUOTES or character in _LOOKALIKES:
                    return stray_character(character, offset)
    starts_line = (index == 1 and bracket == "clause") or text[before[2] - 1] == "\n"
    if before[0] == "SYMBOL" and before[1] in ("//", "#") and starts_line:
        return Fault(f"a comment starts with `%`, not with `{before[1]}`", before[2])
    if "\n" in gap:
        new_clause = bracket == "clause" and gap.endswith("\n")
        missing = (
            "a full stop" if new_clause else "a comma or a full stop" if bracket == "clause" else "a comma"
        )
        return Fault(f"{missing} is missing at the end of this line", before[3])
    if kind == "(" and before[0] == "WORD" and is_variable(before[1]):
        advice = "start the name with a small letter, or use call/N"
        return Fault(f"`{before[1]}` is a variable, so it cannot take arguments; {advice}", before[2])
    if kind == "(" and (before[0] == "WORD" or (before[0] == "TEXT" and before[1][0] == "'")):
        return Fault(f"remove the space between {_shown(before)} and its `(`", before[3])
    return Fault(_not_an_operator(before, item, gap, operators), start)


def _not_an_operator(before: Item, item: Item, gap: str, operators: Operators) -> str:
    kind, value, _, _ = item
    if kind == "SYMBOL" and value == ".":
        return "a full stop needs a space or a new line after it (and dicts are not supported)"
    if kind == "{" and not gap and before[0] == "WORD":
        return "dicts are not supported; otherwise a comma is missing before `{`"
    if kind == "WORD" and not gap and before[0] == "NUMBER":
        if re.fullmatch("r[0-9]+", value):
            return "rational numbers are not supported"
        return "a name cannot start with a digit; put it in quotes, or write `*` for a product"
    if kind == "WORD" and not gap and before[0] == "TEXT":
        return f"the quotation ends before {_shown(item)}; write a quote inside it twice, as in 'it''s'"
    if kind in ("WORD", "SYMBOL"):
        if value in _FOREIGN:
            return f"`{value}` is not an operator here; {_FOREIGN[value]}"
        if value in _CONSTRAINTS:
            return f"`{value}` is not an operator here; it is one in library(clpfd), which corepl lacks"
    if kind == "SYMBOL":
        for cut in range(min(len(value) - 1, 4), 0, -1):
            if value[:cut] in operators.infix and (value[cut:] in operators.prefix or value[cut:] == "."):
                return f"`{value}` reads as one name; put a space between `{value[:cut]}` and `{value[cut:]}`"
        if value[0] in SYMBOL_CHARACTERS or not value.isascii():
            return f"{_shown(item)} is not an infix operator; op/3 can declare it"
    if before[0] == "WORD" and before[1] == "not":
        return "`not` is not an operator; write `\\+ Goal` or `not(Goal)`"
    return f"a comma or an operator is missing between {_shown(before)} and {_shown(item)}"


def _shown(item: Item) -> str:
    kind, value, _, _ = item
    if kind in _CLOSING:
        return f"`{kind}...{_CLOSING[kind]}`"
    return f"`{value}`" if len(value) <= 30 and value.isprintable() else f"`{value[:20].split()[0]}...`"


def lexical_fault(text: str) -> Fault | None:
    """The first fault in the characters, quotes or brackets of a clause, if it has one."""
    opened: list[re.Match[str]] = []
    for token in scan(text):
        kind, value, start = token.lastgroup, token[0], token.start()
        if kind == "UNCLOSED":
            return unclosed(value, start)
        if kind == "STRAY":
            return stray_character(value, start)
        if kind == "SYMBOL" and not value.isascii():
            for offset, character in enumerate(value, start):
                if not is_symbol(character) or _LOOKALIKES.get(character) in ("(", ")"):
                    return stray_character(character, offset)
        elif kind == "BRACKET" and value in _CLOSING:
            opened.append(token)
        elif kind == "BRACKET":
            if not opened:
                return Fault(f"this `{value}` closes nothing; remove it, or add its opening bracket", start)
            opening = opened.pop()[0]
            if _CLOSING[opening] != value:
                return Fault(
                    f"`{_CLOSING[opening]}` is needed before this `{value}`, to close `{opening}`", start
                )
    if opened:
        opening = opened[-1][0]
        return Fault(
            f"this `{opening}` has no `{_CLOSING[opening]}` before the clause ends", opened[-1].start()
        )
    return None


def unclosed(token: str, offset: int) -> Fault:
    opening = token[0]
    if opening == "/":
        return Fault("this comment has no closing `*/`", offset)
    advice = f"add the closing {opening}, or write a {opening} inside quotes twice"
    return Fault(f"this quotation is not closed on its line; {advice}", offset)


def runaway_quotation(text: str) -> Fault | None:
    """In a clause with an error, a quotation that seems to lack its closing quote.

    Such a one runs on to a later line, where a quote that was meant to open another closes it. What
    follows is then the inside of that other one, and not the punctuation that follows a term.
    """
    for token in scan(text):
        if token.lastgroup == "UNCLOSED" and token[0][0] != "/":
            return unclosed(token[0], token.start())
        is_long = token.lastgroup == "TEXT" and "\n" in token[0]
        if is_long and not _AFTER_A_TERM.match(text, token.end()):
            return unclosed(token[0], token.start())
    return None


def ligatures(text: str) -> Iterator[tuple[str, int]]:
    """A warning and an offset for each name with a ligature, which text copied from a PDF often has."""
    if text.isascii() or not re.search(_LIGATURE, text):
        return
    from unicodedata import normalize

    seen: set[str] = set()
    for token in scan(text):
        if token.lastgroup == "WORD" and token[0] not in seen and (found := re.search(_LIGATURE, token[0])):
            seen.add(token[0])
            advice = f"so it is not the name {normalize('NFKC', token[0])}; type it again"
            yield f"{token[0]} has the ligature {found[0]} (U+{ord(found[0]):04X}), {advice}", token.start()
