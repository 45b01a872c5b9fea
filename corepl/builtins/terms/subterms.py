"""Searching a term for its subterms, and naming those that repeat."""

from __future__ import annotations

from collections import Counter
from functools import cmp_to_key
from typing import Any

from ...engine.machine import Machine
from ...program.registry import Solutions, builtin
from ...syntax.sharing import pieces, postorder
from ...terms.core import Term, Var, deref, make_list
from ...terms.order import compare
from ...terms.rational import minimal_graph
from ...terms.unify import identical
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


@builtin("sub_var", 2, "test")
@builtin("contains_var", 2, "test")
def contains_var(m: Machine, part: Term, whole: Term) -> bool:
    if type(part) is not tuple:
        return any(identical(part, node) for node in nodes(whole))
    graph = minimal_graph([part, ("", *nodes(whole))])
    return graph.roots[0] in graph.children[graph.roots[1]]


@builtin("free_of_var", 2, "test")
def free_of_var(m: Machine, part: Term, whole: Term) -> bool:
    return not contains_var(m, part, whole)


@builtin("term_factorized", 3, "test")
def term_factorized(m: Machine, term: Term, skeleton: Term, equations: Term) -> bool:
    """Each compound that occurs more than once becomes a variable, so every part of the result is finite."""
    graph = minimal_graph([term])
    reached = postorder(graph, graph.roots, ())[0]
    uses = Counter([*graph.roots, *[child for node in reached for child in graph.children[node]]])
    repeated = [node for node, count in uses.items() if count > 1 and type(graph.terms[node]) is tuple]
    in_order = cmp_to_key(compare)
    repeated.sort(key=lambda node: in_order(graph.terms[node]))
    stand_ins = {node: Var() for node in repeated}
    built = pieces(graph, postorder(graph, graph.roots, stand_ins)[0], stand_ins)
    found = make_list([("=", variable, built[node]) for node, variable in stand_ins.items()])
    root = graph.roots[0]
    return m.unify(skeleton, stand_ins.get(root) or built[root]) and m.unify(equations, found)
