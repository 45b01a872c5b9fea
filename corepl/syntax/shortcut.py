"""A short cut for clauses in everyday syntax, which are most of any large file. Only bulk takes it.

Such a clause has ASCII names, decimal numbers, no escape, no block comment and no operator whose role is
in doubt. One loop over its tokens builds it, several times as fast as lark can. Anything else, and
every error, is left to the grammar, which the tests hold this to.
"""

from __future__ import annotations

import re
from sys import intern
from typing import Any, TypeAlias

from ..terms.core import NIL, Term, Var, make_list
from .literals import text_term
from .operators import Operators
from .tokens import END, SYMBOL_CHARACTERS

_SYMBOL = f"[{re.escape(SYMBOL_CHARACTERS)}]"
_QUOTED = r"'[^'\\\n]*+'"
_STRING = r'"[^"\\\n]*+"'
_NUMBER = r"-?[0-9]{1,99}+(?:\.[0-9]{1,99}+)?+(?![\w'])"
_CLAUSE = re.compile(
    rf"""(?:[^'"`%./]++|(?<![0-9]){_QUOTED}|{_STRING}|%[^\n]*+|/(?!\*)|(?<={_SYMBOL})\.|(?!{END})\.)*+\."""
)
# What the short cut does not know comes out as an empty token.
_TOKEN = re.compile(
    rf"\s*+(?:%[^\n]*+\s*+)*+(?:([a-z]\w*\(?|\[\]|[][(),|}}]|[A-Z_]\w*|{_NUMBER}|{_STRING}|{{(?!\s*[}}%])"
    rf"|(?:(?!/\*){_SYMBOL}+|[!;]|{_QUOTED})\(?)|\S)",
    re.ASCII,
)

_CONSTANT = rf"[ \n]*(?:[a-z][a-zA-Z0-9_]*|{_NUMBER})[ \n]*"
LONG_LIST = rf"\[(?:{_CONSTANT},){{20,}}{_CONSTANT}\]"
"""A list of constants, which the grammar takes as one token wherever it stands."""

_NAME_STARTS = frozenset("abcdefghijklmnopqrstuvwxyz!;" + SYMBOL_CHARACTERS)
_ENDS_OF_A_TERM = frozenset(",|)]}.")
# The tokens that end a term, by what holds it: arguments, a list, its tail, parentheses, braces, the clause.
_ENDS_IN = {"f": (",", ")"), "[": (",", "]", "|"), "|": ("]", ",", "|"), "(": (")",), "{": ("}",), "": (".",)}

Parsed: TypeAlias = tuple[Term, dict[str, Var], set[str]]
"""A term, its variables by name, and the names met more than once."""

_Waiting: TypeAlias = tuple[Any, ...]
"""An operator's name, left operand (None for a prefix one) and definition, and the one before it; or ()."""


class _Unusual(Exception):
    """The text needs the grammar."""


def read_quickly(
    text: str, start: int, operators: Operators, double_quotes: str, longest: int
) -> tuple[Parsed, int] | None:
    """The clause at an offset and where it ends, if it is in everyday syntax and at most that long."""
    found = _CLAUSE.match(text, start)
    if found is None or (end := found.end()) - start > longest:
        return None
    parsed = build(text[start : end - 1], operators, double_quotes)
    return parsed and (parsed, end)


def build(text: str, operators: Operators, double_quotes: str) -> Parsed | None:
    """The term that the whole text spells, if that is in everyday syntax."""
    try:
        return _build(_TOKEN.findall(text + "\n."), operators, double_quotes)
    except _Unusual:
        return None


def _build(tokens: list[str], operators: Operators, double_quotes: str) -> Parsed:
    names: dict[str, Var] = {}
    repeated: set[str] = set()
    outer: list[tuple[str, list[Any], _Waiting]] = []
    holder, parts = "", []
    waiting: _Waiting = ()
    term: Any = None
    for following, token in enumerate(tokens, 1):
        if term is not None and token in _ENDS_IN[holder]:
            if waiting:
                term, waiting = _apply(waiting, term, 1200)
            if token == "," or token == "|":
                if holder == "|":
                    break
                parts.append(term)
                term, holder = None, token if token == "|" else holder
                continue
            if holder == "f" or holder == "{":
                term = (*parts, term)
            elif holder == "[":
                term = make_list(parts, make_list([term]))
            elif holder == "|":
                term = make_list(parts, term)
            elif not holder:
                if following < len(tokens):
                    break
                return term, names, repeated
            holder, parts, waiting = outer.pop()
            continue
        first = token[:1]
        if term is not None:
            # An infix operator may touch its operand, as in `a-(b)` and `N-1`.
            name = "-" if first == "-" and token[-1].isdigit() else token.removesuffix("(")
            infix = operators.infix.get(name) if first in _NAME_STARTS or token in (",", "|") else None
            if infix is None or name in operators.postfix or name == ".":
                break
            term, waiting = _apply(waiting, term, infix.left)
            term, waiting = None, (intern(name), term, infix, waiting)
            if not (token := token[len(name) :]):
                continue
            first = token[0]
        if "A" <= first <= "Z" or first == "_":
            if token in names:
                repeated.add(token)
            term = Var() if token == "_" else names.setdefault(token, Var())
        elif "0" <= first <= "9" or (first == "-" and token[-1].isdigit()):
            term = float(token) if "." in token else int(token)
        elif first in _NAME_STARTS or first == "'":
            is_functor = token[-1] == "("
            name = token[:-1] if is_functor else token
            name = intern(name[1:-1] if first == "'" else name)
            if is_functor:
                outer.append((holder, parts, waiting))
                holder, parts, waiting = "f", [name], ()
            elif token == ".":
                break
            elif name not in operators.prefix or tokens[following] in _ENDS_OF_A_TERM:
                term = name
            elif first == "'" or _may_be_operator(tokens[following], operators):
                break
            else:
                waiting = (name, None, operators.prefix[name], waiting)
        elif token in ("[", "(", "{"):
            outer.append((holder, parts, waiting))
            holder, parts, waiting = token, ["{}"] if token == "{" else [], ()
        elif token == "[]":
            term = NIL
        elif first == '"':
            term = text_term(token[1:-1], double_quotes)
        else:
            break
    raise _Unusual


def _may_be_operator(token: str, operators: Operators) -> bool:
    name = token.removesuffix("(")
    return token.startswith(("'", "-")) or name in operators.infix or name in operators.postfix


def _apply(waiting: _Waiting, term: Term, up_to: int) -> tuple[Term, _Waiting]:
    """Give their last operand to the waiting operators of at most that priority."""
    priority = 0
    while waiting and waiting[2].priority <= up_to:
        name, left, operator, waiting = waiting
        if priority > operator.right:
            raise _Unusual
        term, priority = (name, term) if left is None else (name, left, term), operator.priority
    return term, waiting
