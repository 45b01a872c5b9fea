"""The paper's truncation of a term, and the ultrametric built on it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors import LimitReached
from .core import Term, deref, same_constant
from .unify import merge

DIAMOND = "◇"
MAX_NODES = 1_000_000


def truncate(term: Term, depth: int, leaf: Callable[[Any], Term] = lambda _: DIAMOND) -> Any:
    """The term with a ``leaf`` made for each subterm at ``depth``; the root is at depth 0.

    The result shares its equal levels, so it stays small where its text would be huge.
    """
    levels: list[list[Any]] = [[deref(term)]]
    size = 0
    while len(levels) <= depth and levels[-1]:
        below = (deref(child) for node in levels[-1] if type(node) is tuple for child in node[1:])
        levels.append(list({id(child): child for child in below}.values()))
        size += len(levels[-1])
        if size > MAX_NODES:
            raise LimitReached(
                "size", f"the truncation has over {MAX_NODES:,} nodes", "ask for a smaller depth"
            )
    cut = {id(node): leaf(node) for node in levels.pop()}
    for level in reversed(levels):
        cut = {
            id(node): (node[0], *[cut[id(deref(child))] for child in node[1:]])
            if type(node) is tuple
            else node
            for node in level
        }
    return cut[id(deref(term))]


def first_difference(left: Term, right: Term) -> int | None:
    """The paper's γ: the least depth at which the truncations differ. None for equal terms."""
    classes: dict[int, int] = {}
    queue = [(left, right, 1)]
    for first, second, depth in queue:
        a, b = deref(first), deref(second)
        if type(a) is not tuple:
            if not same_constant(a, b):
                return depth
        elif type(b) is not tuple or a[0] != b[0] or len(a) != len(b):
            return depth
        elif merge(classes, a, b):
            queue += ((x, y, depth + 1) for x, y in zip(a[1:], b[1:], strict=True))
    return None


def distance(left: Term, right: Term) -> float:
    """The paper's d: 0 for equal terms, else 2 to the power -γ, and never rounded down to 0."""
    depth = first_difference(left, right)
    return 0.0 if depth is None else 2.0 ** -min(depth, 1074)
