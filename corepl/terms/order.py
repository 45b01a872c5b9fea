"""The standard order of terms, extended to a total order on rational trees.

Terms are compared by their symbols in preorder, as in ISO Prolog. The preorder of an infinite tree
never leaves its leftmost infinite branch, so two different trees can tie; level order then decides.
Both are lexicographic orders on words, which makes the whole transitive.
"""

from __future__ import annotations

from itertools import count
from typing import Any

from .core import String, Term, Var, deref
from .effort import spend
from .rational import Graph, minimal_graph
from .unify import merge
from .walk import is_cyclic

DIRECT_STEPS = 5_000
_ages = count(1)


def age(variable: Var) -> int:
    """A variable's number, given when first asked for and never changed."""
    try:
        return variable.age
    except AttributeError:
        variable.age = next(_ages)
        return variable.age


def rank(node: Any) -> tuple[Any, ...]:
    """A sort key for the root symbol of a dereferenced term."""
    kind = type(node)
    if kind is str:
        return (4, node)
    if kind is int:
        return (2, node, 2)
    if kind is tuple:
        return (5, len(node), node[0])
    if kind is Var:
        return (0, age(node))
    if kind is String:
        return (3, node.text)
    return (1,) if node != node else (2, node, 0 if repr(node) == "-0.0" else 1)


def _compare_roots(left: Any, right: Any) -> int:
    first, second = rank(left), rank(right)
    return 0 if first == second else -1 if first < second else 1


def compare(left: Term, right: Term, *, finite: bool = False) -> int:
    """-1, 0 or 1. ``finite`` promises that neither term is circular, which saves a test."""
    skipped: list[Any] = [""]
    pending: list[Any] = [right, left]
    for step in range(DIRECT_STEPS):
        if not pending:
            return 0
        if step > 8 and not step & (step - 1):
            spend(4 * step)
        a, b = deref(pending.pop()), deref(pending.pop())
        if a is b:
            if type(a) is tuple and not finite:
                skipped.append(a)
        elif order := _compare_roots(a, b):
            if len(skipped) > 1 and is_cyclic(tuple(skipped)):
                break
            return order
        elif type(a) is tuple:
            for position in range(len(a) - 1, 0, -1):
                pending += (b[position], a[position])
    graph = minimal_graph([left, right])
    if graph.roots[0] == graph.roots[1]:
        return 0
    return _in_preorder(graph) or _in_level_order(graph)


def _in_preorder(graph: Graph) -> int:
    a, b = graph.roots
    for _ in range(len(graph.terms) + 1):  # a difference shows within as many steps as there are nodes
        if a == b:
            break
        if order := _compare_roots(graph.terms[a], graph.terms[b]):
            return order
        pairs = zip(graph.children[a], graph.children[b], strict=True)
        a, b = next((x, y) for x, y in pairs if x != y or graph.infinite[x])
    return 0


def _in_level_order(graph: Graph) -> int:
    classes: dict[int, int] = {}
    queue = [(graph.roots[0], graph.roots[1])]
    for a, b in queue:
        if order := _compare_roots(graph.terms[a], graph.terms[b]):
            return order
        if a != b and merge(classes, graph.terms[a], graph.terms[b]):
            queue += zip(graph.children[a], graph.children[b], strict=True)
    return 0
