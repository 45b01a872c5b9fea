"""Recursion of any depth, which Python's own stack would not bear."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias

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
