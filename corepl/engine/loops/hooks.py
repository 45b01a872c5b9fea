"""Templates and success hooks, as in Logtalk: what a loop test reads, and what has the last word on it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...program.database import Program
from ...program.hooks import hook_arity
from ...terms.core import Key, Term


def tested_part(goal: Any, template: tuple[str, ...], blank: Callable[[], Term] = lambda: "-") -> Any:
    """The goal with a blank for each argument that the loop test leaves alone."""
    pairs = zip(goal[1:], template, strict=True)
    return (goal[0], *[argument if sign == "+" else blank() for argument, sign in pairs])


def bends(program: Program, key: Key) -> bool:
    """Whether a template or a hook, and not the loop rule alone, decides the predicate's loops."""
    return bool(program.predicate(key).template or hook_arity(program, key))
