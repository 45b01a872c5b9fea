"""Templates and success hooks, as in Logtalk: what a loop test reads, and what has the last word on it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..syntax.shapes import skeleton
from ..terms.core import Key, Term, Var
from ..terms.unify import Bindings
from ..terms.walk import copy
from .database import Program

HOOK = "coinductive_success_hook"
HOOKS: tuple[Key, ...] = ((HOOK, 1), (HOOK, 2))


def hook_arity(program: Program, key: Key) -> int:
    """Of the hook that has a clause for the predicate, or 0. The one that is given the ancestor wins."""
    for arity in (2, 1):
        if program.find((HOOK, arity)):
            call: Term = (HOOK, skeleton(key), *[Var()] * (arity - 1))
            if any(Bindings().can_unify(copy(clause.head), call) for clause in program.candidates(call)):
                return arity
    return 0


def tested_part(goal: Any, template: tuple[str, ...], blank: Callable[[], Term] = lambda: "-") -> Any:
    """The goal with a blank for each argument that the loop test leaves alone."""
    pairs = zip(goal[1:], template, strict=True)
    return (goal[0], *[argument if sign == "+" else blank() for argument, sign in pairs])


def bends(program: Program, key: Key) -> bool:
    """Whether a template or a hook, and not the loop rule alone, decides the predicate's loops."""
    return bool(program.predicate(key).template or hook_arity(program, key))
