"""The lark grammar, which reads one clause into tokens nested by their brackets.

It knows no operator, since a program can change those as it loads: ``resolver`` applies them
afterwards. Importing this module imports lark and builds the parser, so import it when first needed.
"""

from __future__ import annotations

from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from .literals import Fault
from .shortcut import LONG_LIST
from .tokens import TOKENS, UNCLOSED_TO_END, Item

_RULES = """
    items: [items (WORD | SYMBOL | NUMBER | TEXT | SEPARATOR | UNCLOSED | LONG_LIST | group)]

    !group: "(" items ")"
          | "[" items "]"
          | "{" items "}"

    %ignore LAYOUT
"""
_TERMINALS = {kind: pattern for kind, pattern in TOKENS.items() if kind not in ("BRACKET", "END", "STRAY")}
_TERMINALS |= {"UNCLOSED": UNCLOSED_TO_END, "LONG_LIST": LONG_LIST}


class _Nest(Transformer[Token, list[Item]]):
    """Runs at each reduction, so no tree is built and nothing recurses."""

    def items(self, children: list[Any]) -> list[Item]:
        if not children:
            return []
        items, last = children
        items.append(last if type(last) is tuple else (last.type, last.value, last.start_pos, last.end_pos))
        return items

    def group(self, children: list[Any]) -> Item:
        opening, items, closing = children
        return (opening.value, items, opening.start_pos, closing.end_pos)


def _grammar() -> str:
    lines = [_RULES]
    for priority, kind in enumerate(reversed(_TERMINALS), 1):
        literal = _TERMINALS[kind].replace("/", r"\/").replace('"', r"\x22")
        lines.append(f"{kind}.{priority}: /{literal}/")
    return "\n".join(lines)


_PARSER = Lark(
    _grammar(), start="items", parser="lalr", lexer="basic", transformer=_Nest(), maybe_placeholders=False
)


def read_items(text: str) -> list[Item]:
    """The items of a clause, given without its full stop."""
    try:
        items: Any = _PARSER.parse(text)
    except UnexpectedCharacters as error:
        raise Fault("this character cannot stand outside quotes", error.pos_in_stream or 0) from None
    except UnexpectedToken as error:
        raise Fault("the brackets do not match", error.pos_in_stream or 0) from None
    return items
