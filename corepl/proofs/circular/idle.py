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


def idle_loop(query: Any, leaves: list[Leaf], ancestors: dict[Node, Any], work: int) -> Leaf | None:
    """The first, among those that the work allows. The terms are as round 1 left them.

    In ``ones([1|T]) :- ones(N), copy(N, T)`` the leaf ``ones(N)`` unifies with its ancestor, and yet it
    builds N, from which the loop in copy/2 builds T. So a leaf is not idle if its ancestor has a compound
    where it has a variable of a leaf that builds.
    """
    bindings = Bindings()
    spans = _spans(query) if len(leaves) > 1 else {}
    building: list[Any] = []
    behind: list[tuple[Leaf, list[Var]]] = []  # each with the variables at which its ancestor has got further
    for leaf in leaves:
        ancestor = ancestors[leaf.target]
        pairs = zip(leaf.goal[1:], ancestor[1:], strict=True) if spans and type(ancestor) is tuple else ()
        is_inside = any(_is_inside(deref(part), deref(whole), spans) for part, whole in pairs)
        if is_inside or (ends := _open_ends(bindings, leaf.goal, ancestor)) is None:
            building.append(leaf.goal)
        elif ends:
            behind.append((leaf, ends))
        else:
            return leaf
        if bindings.visited > 4 * work:
            return None
    read = set(variables(("", *building))) if behind else set()
    return next((leaf for leaf, ends in behind if read.isdisjoint(ends)), None)


def _open_ends(bindings: Bindings, goal: Any, ancestor: Any) -> list[Var] | None:
    """The goal's variables that unifying the two makes compounds of. None if they do not unify."""
    if not bindings.can_unify(goal, ancestor):
        return None
    own = variables(goal)
    bindings.unify(goal, ancestor)
    ends = [variable for variable in own if type(deref(variable)) is tuple]
    bindings.undo(0)
    return ends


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
