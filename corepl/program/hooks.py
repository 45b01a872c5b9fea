"""Logtalk's success hooks, which have the last word on a predicate's loops."""

from __future__ import annotations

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
