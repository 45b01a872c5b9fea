"""Finds a loop that builds nothing: its leaf unifies with its ancestor as finite terms do."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from ...terms.core import Key, Var, deref, key_of
from ...terms.unify import Bindings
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


def idle_loop(
    query: Any, leaves: list[Leaf], ancestors: dict[Node, Any], work: int, grows: bool
) -> Leaf | None:
    """The first, among those that the work allows. The terms are as round 1 left them.

    In ``ones([1|T]) :- ones(N), copy(N, T)`` the leaf ``ones(N)`` unifies with its ancestor, and yet it
    builds N. So in an answer that ``grows``, a leaf is not idle if its ancestor has a compound where it has a
    variable.
    """
    bindings = Bindings()
    spans = _spans(query) if len(leaves) > 1 else {}
    for leaf in leaves:
        ancestor = ancestors[leaf.target]
        pairs = zip(leaf.goal[1:], ancestor[1:], strict=True) if spans and type(ancestor) is tuple else ()
        if any(_is_inside(deref(part), deref(whole), spans) for part, whole in pairs):
            continue
        if bindings.can_unify(leaf.goal, ancestor) and not (
            grows and _is_behind(bindings, leaf.goal, ancestor)
        ):
            return leaf
        if bindings.visited > 4 * work:
            break
    return None


def _is_behind(bindings: Bindings, goal: Any, ancestor: Any) -> bool:
    """Whether unifying the two makes a compound of one of the goal's variables."""
    own = variables(goal)
    bindings.unify(goal, ancestor)
    is_behind = any(type(deref(variable)) is tuple for variable in own)
    bindings.undo(0)
    return is_behind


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
