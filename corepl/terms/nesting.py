"""Walks of any depth over any kind of node, which Python's own stack would not bear."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

Nested: TypeAlias = Generator[Any, Any, Any]
"""A recursive function as a generator: it yields each recursive call, and is sent that call's result."""


def run_nested(call: Nested) -> Any:
    stack, result = [call], None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
    return result


def preorder(roots: Iterable[T], children: Callable[[T], Sequence[T]], *, once: bool = True) -> Iterator[T]:
    """Each node before its children, from left to right. Unless asked, one that is met again is left out."""
    stack = list(roots)[::-1]
    seen: dict[int, T] = {}
    while stack:
        node = stack.pop()
        if not once or id(node) not in seen:
            seen[id(node)] = node
            yield node
            stack += reversed(children(node))


def fold(root: T, children: Callable[[T], Sequence[T]], combine: Callable[[T, list[Any]], Any]) -> Any:
    """The value of a finite tree, given how a node's follows from its children's. A shared node has one."""
    values: dict[int, tuple[T, Any]] = {}

    def value(node: T) -> Nested:
        if id(node) not in values:
            below = []
            for child in children(node):
                below.append((yield value(child)))
            values[id(node)] = (node, combine(node, below))
        return values[id(node)][1]

    return run_nested(value(root))
