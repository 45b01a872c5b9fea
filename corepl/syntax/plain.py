"""A short cut for clauses that are plain data, such as tables of facts and very long lists.

Such a clause has no operator, comment or escape, so one loop over its tokens builds it, about ten
times as fast as lark can. Anything else, and every error, is left to the grammar, which the tests
hold this to.
"""

from __future__ import annotations

import re
from sys import intern
from typing import Any, TypeAlias

from ..terms.core import NIL, Term, Var, make_list
from .literals import text_term

_ATOM = r"[a-z]\w*|'[^'\\\n]*'"
_NUMBER = r"-?[0-9]{1,99}(?:\.[0-9]{1,99})?"
_TOKEN = re.compile(rf'(?:{_ATOM})\(?|{_NUMBER}|[A-Z_]\w*|"[^"\\\n]*"|\[\]|\S', re.ASCII)
_CLAUSE = re.compile(r"""(?:[][\w\s(),|]++|'[^'\\\n]*+'|"[^"\\\n]*+"|[-.][0-9])*\.(?![^\s%])""", re.ASCII)


_CONSTANT = rf"[ \n]*(?:[a-z][a-zA-Z0-9_]*|{_NUMBER})[ \n]*"
LONG_LIST = rf"\[(?:{_CONSTANT},){{20,}}{_CONSTANT}\]"
"""A list of constants, which the grammar takes as one token wherever it stands."""

Parsed: TypeAlias = tuple[Term, dict[str, Var], set[str]]
"""A term, its variables by name, and the names met more than once."""


def read_plain(text: str, start: int, double_quotes: str, longest: int) -> tuple[Parsed, int] | None:
    """The clause at an offset and where it ends, if it is plain data of at most that length."""
    found = _CLAUSE.match(text, start)
    if found is None or (end := found.end()) - start > longest:
        return None
    parsed = build(text[start : end - 1], double_quotes)
    return parsed and (parsed, end)


def build(text: str, double_quotes: str) -> Parsed | None:
    """The term that the whole text spells, if that is plain data."""
    names: dict[str, Var] = {}
    repeated: set[str] = set()
    outer: list[tuple[str, list[Any]]] = []
    bracket, parts = "", []  # "(" in arguments, "[" in a list and "|" in its tail
    term: Any = None
    for token in _TOKEN.findall(text):
        if term is not None:
            parts.append(term)
            if token == "," and bracket != "|":
                term = None
            elif token == ")" and bracket == "(":
                term = tuple(parts)
                bracket, parts = outer.pop()
            elif token == "]" and bracket in ("[", "|"):
                term = make_list(parts, NIL if bracket == "[" else parts.pop())
                bracket, parts = outer.pop()
            elif token == "|" and bracket == "[":
                bracket, term = "|", None
            else:
                return None
        elif "a" <= (first := token[0]) <= "z" or (first == "'" and len(token) > 1):
            if token[-1] == "(":
                outer.append((bracket, parts))
                bracket, parts = "(", [intern(token[1:-2] if first == "'" else token[:-1])]
            else:
                term = intern(token[1:-1] if first == "'" else token)
        elif "0" <= token[-1] <= "9" and first <= "9":
            term = float(token) if "." in token else int(token)
        elif token == "[":
            outer.append((bracket, parts))
            bracket, parts = "[", []
        elif token == "[]":
            term = NIL
        elif token == "_":
            term = Var()
        elif "A" <= first <= "Z" or first == "_":
            if token in names:
                repeated.add(token)
            term = names.setdefault(token, Var())
        elif first == '"' and len(token) > 1:
            term = text_term(token[1:-1], double_quotes)
        else:
            return None
    return None if term is None or outer or parts else (term, names, repeated)
