"""Rational trees as minimal graphs, in which equal subtrees are one node."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from .core import Term, Var, deref
from .effort import spend


def label_of(node: Any) -> Hashable:
    """What tells a dereferenced node from others, apart from its arguments."""
    if type(node) is tuple:
        return (node[0], len(node) - 1)
    return (repr(node),) if type(node) is float else node


def coarsest_partition(labels: Sequence[Hashable], children: Sequence[Sequence[int]]) -> list[int]:
    """For each node a block, shared by exactly the nodes that unfold to the same tree.

    Hopcroft's algorithm, in O(m log n). Nodes with one label must have equally many children.
    """
    numbers: dict[Hashable, int] = {}
    block_of = [numbers.setdefault(label, len(numbers)) for label in labels]
    blocks: list[set[int]] = [set() for _ in numbers]
    parents: list[list[tuple[int, int]]] = [[] for _ in labels]
    for node, block in enumerate(block_of):
        blocks[block].add(node)
        for position, child in enumerate(children[node]):
            parents[child].append((position, node))
    waiting = list(range(len(blocks)))
    spend(20 * len(labels))
    while waiting and len(blocks) < len(labels):
        touched: dict[int, list[int]] = {}
        for child in blocks[waiting.pop()]:
            for position, node in parents[child]:
                touched.setdefault(position, []).append(node)
        for sources in touched.values():
            parts: dict[int, list[int]] = {}
            for node in sources:
                parts.setdefault(block_of[node], []).append(node)
            for block, part in parts.items():
                members = blocks[block]
                if len(part) < len(members):
                    smaller = set(part) if 2 * len(part) <= len(members) else members.difference(part)
                    members -= smaller
                    if len(members) < 8:  # a set keeps its table, and walking it costs that size
                        blocks[block] = set(members)
                    for node in smaller:
                        block_of[node] = len(blocks)
                    waiting.append(len(blocks))
                    blocks.append(smaller)
    return block_of


@dataclass(frozen=True, slots=True)
class Graph:
    """The minimal graph of some terms. Nodes are numbers that index the first three lists."""

    terms: list[Any]  # a dereferenced subterm that unfolds to the node's tree
    children: list[tuple[int, ...]]
    infinite: list[bool]  # whether the node reaches a cycle
    roots: list[int]


def minimal_graph(roots: Sequence[Term]) -> Graph:
    """Finite parts are merged bottom up by hashing, and the rest by partition refinement."""
    terms: list[Any] = []
    children: list[tuple[int, ...]] = []
    infinite: list[bool] = []
    shapes: dict[Hashable, int] = {}
    number: dict[int, int | None] = {}  # by identity; None while the node is being visited

    def add(term: Any, below: tuple[int, ...], endless: bool) -> int:
        terms.append(term)
        children.append(below)
        infinite.append(endless)
        return len(terms) - 1

    stack: list[tuple[Any, list[int]]] = []
    node: Any = (None, *roots)
    found: list[int] = []
    while True:
        if len(found) + 1 < len(node):
            child = deref(node[len(found) + 1])
            if type(child) is not tuple:
                shape = label_of(child)
                if (index := shapes.get(shape)) is None:
                    index = shapes[shape] = add(child, (), False)
            elif id(child) not in number:
                number[id(child)] = None
                stack.append((node, found))
                node, found = child, []
                continue
            elif (index := number[id(child)]) is None:
                index = number[id(child)] = add(child, (), True)
        elif stack:
            below = tuple(found)
            if (index := number[id(node)]) is not None:
                children[index] = below
            elif (index := shapes.get(shape := (node[0], below))) is None:
                index = shapes[shape] = add(node, below, any([infinite[child] for child in below]))
            number[id(node)] = index
            node, found = stack.pop()
        else:
            spend(10 * len(number) + len(roots))
            graph = Graph(terms, children, infinite, found)
            return _merge_infinite(graph) if any(infinite) else graph
        found.append(index)


def _merge_infinite(graph: Graph) -> Graph:
    infinite = graph.infinite
    endless = [node for node, flag in enumerate(infinite) if flag]
    place = {node: index for index, node in enumerate(endless)}
    blocks = coarsest_partition(
        [(graph.terms[n][0], *[-1 if infinite[c] else c for c in graph.children[n]]) for n in endless],
        [[place[c] for c in graph.children[n] if infinite[c]] for n in endless],
    )
    if len(set(blocks)) == len(blocks):
        return graph
    kept: list[int] = []
    renumbered: list[int] = []
    first: dict[int, int] = {}
    for node, flag in enumerate(infinite):
        new = first.setdefault(blocks[place[node]], len(kept)) if flag else len(kept)
        if new == len(kept):
            kept.append(node)
        renumbered.append(new)
    return Graph(
        [graph.terms[node] for node in kept],
        [tuple([renumbered[child] for child in graph.children[node]]) for node in kept],
        [infinite[node] for node in kept],
        [renumbered[root] for root in graph.roots],
    )


def variant_key(term: Term) -> tuple[Hashable, ...]:
    """A flat value that is equal for two terms exactly when they are variants as rational trees."""
    graph = minimal_graph([term])
    order = list(graph.roots)
    number = {order[0]: 0}
    key: list[Hashable] = []
    for node in order:
        subterm = graph.terms[node]
        key.append(None if type(subterm) is Var else label_of(subterm))
        for child in graph.children[node]:
            if child not in number:
                number[child] = len(order)
                order.append(child)
            key.append(number[child])
    return tuple(key)


def is_variant(left: Term, right: Term) -> bool:
    """Prolog's ``=@=``."""
    return variant_key(left) == variant_key(right)
