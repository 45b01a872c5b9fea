"""The predicates written in Prolog.

In each file a line ``%! name/arity ...`` opens a block and names the predicates that the block
defines. Importing this module reads only those lines; a block is parsed when one of its predicates is
first called. Names that start with ``$`` are private to the library.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from ...program.registry import LIBRARY, PROTECTED
from ...terms.core import Key, Term, key_of

_FILES = ("control", "bounds", "solutions", "lists", "apply", "grammar", "heaps", "text", "files")

PROTECTED.update({("once", 1), ("forall", 2), ("bagof", 3), ("setof", 3), ("phrase", 2), ("phrase", 3)})


def _parse_key(text: str) -> Key:
    name, _, arity = text.rpartition("/")
    return name, int(arity)


@cache
def read_block(text: str) -> dict[Key, list[Term]]:
    """The clauses of each predicate in a block, with grammar rules translated."""
    from ...syntax.dcg import translate_rule
    from ...syntax.operators import Operators
    from ...syntax.reader import Reader

    reader, operators = Reader(text, "library", bulk=True), Operators()
    clauses: dict[Key, list[Term]] = {}
    while read := reader.read(operators, "codes"):
        clause: Any = translate_rule(read.term) if key_of(read.term) == ("-->", 2) else read.term
        head = clause[1] if key_of(clause) == (":-", 2) else clause
        clauses.setdefault(key_of(head), []).append(clause)
    return clauses


def _clauses(text: str, key: Key) -> list[Term]:
    return read_block(text)[key]


def blocks() -> Iterator[tuple[list[Key], str]]:
    """The predicates that each block names, and its text."""
    for name in _FILES:
        with open(os.path.join(os.path.dirname(__file__), f"{name}.pl"), encoding="utf-8") as file:
            for block in file.read().split("\n%! ")[1:]:
                heading, _, text = block.partition("\n")
                yield [_parse_key(word) for word in heading.split()], text


LIBRARY.update({key: partial(_clauses, text, key) for keys, text in blocks() for key in keys})
