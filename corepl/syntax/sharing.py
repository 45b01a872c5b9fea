"""Cuts circular and heavily shared terms into finite pieces that are small enough to write."""

from __future__ import annotations

import math
import sys
from collections.abc import Container, Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from ..terms.core import CONS, String, Term, Var, deref, split_list
from ..terms.rational import Graph, label_of


def symbol_size(node: Any) -> int:
    """About how many characters a dereferenced node takes, without its arguments."""
    if type(node) is tuple:
        return 1 if node[0] == CONS else len(node[0]) + len(node)
    if type(node) is int:
        return node.bit_length() * 3 // 10 + 1
    return len(node) if type(node) is str else len(node.text) + 2 if type(node) is String else 4


class Size(NamedTuple):
    """About how many characters a term takes. Both are infinite if it is circular."""

    text: float  # written out in full
    graph: float  # if each shared part were written once


def measure(term: Term) -> Size:
    """Takes time linear in the term's graph."""
    items, tail = split_list(term)
    if type(tail) is not tuple and tuple not in map(type, items):  # nothing in a flat list is shared
        flat = len(items) + sum(map(symbol_size, items)) + symbol_size(tail)
        return Size(flat, flat)
    root = ("", term)
    sizes: dict[int, float] = {}
    graph = 0
    stack: list[Any] = [root]
    while stack:
        node = stack.pop()
        if type(node) is list:  # a compound whose arguments are all done
            identity, size, below = node
            for child in below:
                size += sizes[id(child)]
            sizes[identity] = min(size, 1e18)
        elif (known := sizes.get(id(node))) is None:
            sizes[id(node)] = math.inf
            size, below = symbol_size(node), []
            for child in node[1:]:
                if type(child) is Var:
                    child = deref(child)
                if type(child) is tuple:
                    below.append(child)
                else:
                    size += symbol_size(child)
            graph += size
            stack.append([id(node), size, below])
            stack += below
        elif known == math.inf:
            return Size(known, known)
    return Size(sizes[id(root)], graph)


def flat_lasso(term: Term) -> tuple[list[Term], list[Term]] | None:
    """The shortest stem and cycle of a circular list that has no compound element; None for any other term.

    This is what the minimal graph would give, for the commonest answer and at a fraction of the cost.
    """
    position: dict[int, int] = {}
    items: list[Term] = []
    cell = deref(term)
    while (start := position.setdefault(id(cell), len(items))) == len(items):
        if type(cell) is not tuple or len(cell) != 3 or cell[0] != CONS or len(items) == sys.maxunicode:
            return None
        items.append(deref(cell[1]))
        cell = deref(cell[2])
    if tuple in map(type, items):
        return None
    letters: dict[Hashable, str] = {}
    word = "".join([letters.setdefault(label_of(item), chr(len(letters))) for item in items])
    period = (2 * word[start:]).find(word[start:], 1)
    while start and word[start - 1] == word[start - 1 + period]:
        start -= 1
    return items[:start], items[start : start + period]


def postorder(graph: Graph, starts: Iterable[int], named: Container[int]) -> tuple[list[int], list[int]]:
    """The nodes reached, each after its children, and the further nodes to name so that no cycle is left.

    An edge to a named node is not followed at once; that node becomes another start.
    """
    order: list[int] = []
    knots: dict[int, None] = {}
    finished: dict[int, bool] = {}
    queue = list(starts)
    for start in queue:
        stack = [start]
        while stack:
            node = stack.pop()
            if node < 0:
                finished[~node] = True
                order.append(~node)
            elif node not in finished:
                finished[node] = False
                stack.append(~node)
                for child in reversed(graph.children[node]):
                    (queue if child in named else stack).append(child)
            elif not finished[node]:
                knots[node] = None
    return order, list(knots)


def pieces(graph: Graph, order: list[int], stand_ins: Mapping[int, Term]) -> dict[int, Term]:
    """Each node of a postorder as a finite term, with stand-ins in place of some nodes below it."""
    built: dict[int, Term] = {}
    for node in order:
        term = graph.terms[node]
        if type(term) is tuple:
            term = (term[0], *[stand_ins[n] if n in stand_ins else built[n] for n in graph.children[node]])
        built[node] = term
    return built
