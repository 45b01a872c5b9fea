"""Finds a loop that builds nothing: its leaf unifies with its ancestor as finite terms do."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from ...terms.core import Key, Var, deref, key_of
from ...terms.unify import Bindings, match
from ...terms.walk import variables
from ..record import Node
from ..replay import Leaf


def meant_to_build(query: Any, loops: list[Leaf], shared: list[Leaf], checks: Container[Key]) -> list[Leaf]:
    """All but side checks, which have no variable of the query, and loops that wait for a shared step."""
    pending = set(variables(("", *[leaf.goal for leaf in shared])))
    asked = set(variables(query)) if checks else set()
    if not (pending or checks):
        return loops
    inside = ((leaf, variables(leaf.goal)) for leaf in loops)
    return [
        leaf
        for leaf, own in inside
        if pending.isdisjoint(own) and not (key_of(leaf.goal) in checks and asked.isdisjoint(own))
    ]


def idle_loop(query: Any, leaves: list[Leaf], ancestors: dict[Node, Any], work: int) -> Leaf | None:
    """The first, among those that the work allows. The terms are as round 1 left them.

    In ``ones([1|T]) :- ones(N), copy(N, T)`` the leaf ``ones(N)`` unifies with its ancestor, and yet it
    builds N, from which the loop in copy/2 builds T. So a leaf that is still to be bound is not idle if it
    shares a variable with one that builds.
    """
    bindings = Bindings()
    spans = _spans(query) if len(leaves) > 1 else {}
    building: list[Any] = []
    doubtful: list[Leaf] = []
    for leaf in leaves:
        ancestor = ancestors[leaf.target]
        pairs = zip(leaf.goal[1:], ancestor[1:], strict=True) if spans and type(ancestor) is tuple else ()
        is_inside = any(_is_inside(deref(part), deref(whole), spans) for part, whole in pairs)
        if is_inside or not bindings.can_unify(leaf.goal, ancestor):
            building.append(leaf.goal)
        elif match(ancestor, leaf.goal) is not None:
            return leaf
        else:
            doubtful.append(leaf)
        if bindings.visited > 4 * work:
            return None
    read = set(variables(("", *building))) if doubtful else set()
    return next((leaf for leaf in doubtful if read.isdisjoint(variables(leaf.goal))), None)


def _spans(term: Any) -> dict[int, list[int]]:
    """For each compound and variable, the times at which a depth-first walk enters it and leaves it."""
    spans: dict[int, list[int]] = {}
    stack = [term]
    while stack:
        node = deref(stack.pop())
        if type(node) is list:
            node[1] = len(spans)
        elif type(node) in (tuple, Var) and id(node) not in spans:
            spans[id(node)] = span = [len(spans), len(spans)]
            stack += (span, *node[:0:-1]) if type(node) is tuple else ()
    return spans


def _is_inside(part: Any, whole: Any, spans: dict[int, list[int]]) -> bool:
    """If so, the two cannot unify. It may be inside by a path that the walk did not take, too."""
    inner, outer = spans.get(id(part)), spans.get(id(whole))
    return inner is not None and outer is not None and outer[0] < inner[0] < outer[1]
