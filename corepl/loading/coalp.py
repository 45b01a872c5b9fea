"""The ``.logic`` files of the CoALP tools, whose syntax is close to Prolog's.

They mark a predicate with a line ``inductive : nat``, may have lines of modes such as ``add (+!, -?)``,
allow a space before an argument list and primes in names, and need no space after a full stop.
"""

from __future__ import annotations

import re

from ..program.database import Program
from ..syntax.literals import format_atom
from ..syntax.operators import DEFAULT
from ..syntax.tokens import (
    BLOCK_COMMENT,
    CHARACTER,
    LINE_COMMENT,
    QUOTED,
    STRING,
    UNCLOSED_TO_END,
    is_variable,
)
from ..terms.core import Key

SUFFIX = ".logic"

MARK = r"((?:co)?inductive)[ \t]*:[ \t]*([a-z][\w']*)(?:/([0-9]{1,6}))?[ \t]*(?:\.(?!\S)|(?=[%\n]|\Z))"
"""A kind, a name and perhaps an arity, where a clause could begin."""

_PRIME = "\u02b9"  # a letter that looks like one, so that a variable keeps its name
_PARTS = rf"""(?mx)
      (?P<modes> ^[ \t]* \w+ [ \t]* \( (?: [ \t]*+ [-+][!?] [ \t]*+ ,? )+ \) (?= [ \t]* (?:%|$) ) )
    | (?P<kept> {LINE_COMMENT} | {BLOCK_COMMENT} | {CHARACTER} | {QUOTED} | {STRING}
              | {UNCLOSED_TO_END} | {MARK} )
    | (?P<name> [^\W\d][\w']* | [-+*/\\<>=~?@\#&$^]+ ) (?P<gap> [ \t]+ \( )?
    | (?P<stop> \) \. (?=[a-z]) )
    | (?P<other> \w+ | \S )
"""


def to_prolog(text: str) -> str:
    """The same program in Prolog's syntax, with each clause on the lines where it was. Marks stay."""
    wants_term = True

    def rewrite(found: re.Match[str]) -> str:
        nonlocal wants_term
        if found["modes"]:
            return ""
        if found["kept"]:
            wants_term = wants_term and found[0][0] not in "0'\""
            return found[0]
        name, gap = found["name"], found["gap"] or ""
        if not name:
            wants_term = found[0][-1] in "([{,|;:."
            return found[0] + " " * bool(found["stop"])
        if gap and wants_term and name not in DEFAULT.prefix:
            gap = "(" + gap[:-1]
        wants_term = bool(gap) or name in DEFAULT.infix or name in DEFAULT.prefix
        if "'" in name:
            name = name.replace("'", _PRIME) if is_variable(name) else format_atom(name)
        return name + gap

    return re.sub(_PARTS, rewrite, text)


def marked_keys(program: Program, name: str, arity: str | None) -> list[Key]:
    """The predicates that a mark means. Without an arity, that is every one of the name."""
    if arity:
        return [(name, int(arity))]
    return [predicate.key for predicate in program.predicates() if predicate.key[0] == name]
