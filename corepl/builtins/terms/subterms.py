"""Searching a term for its subterms."""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...program.registry import Solutions, builtin
from ...terms.core import Term, deref
from ...terms.walk import is_cyclic, nodes
from ..arguments import unify_each


@builtin("sub_term", 2, "test")
def sub_term(m: Machine, part: Term, whole: Term) -> Solutions:
    """A circular term gives each compound once. A shared part that held no match is not searched again."""
    if is_cyclic(whole):
        return (yield from unify_each(m, part, nodes(whole)))
    barren: set[int] = set()
    found = 0
    stack: list[Any] = [whole]
    while stack:
        node = deref(stack.pop())
        if type(node) is list:  # a compound that has been searched, and the count before it
            if node[1] == found:
                barren.add(node[0])
        elif id(node) not in barren:
            if type(node) is tuple:
                stack += ([id(node), found], *node[:0:-1])
            matched = m.unify(part, node)
            found += matched
            yield matched
    return False
