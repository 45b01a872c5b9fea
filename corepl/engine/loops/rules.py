"""When a goal closes a loop on an ancestor.

The first two rules are those of Komendantskaya and Li, in their definition of co-S-resolution. Each leaves
its unifier in place. The others say what the paper leaves open: inductive goals, and Prolog's own programs.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...terms.core import Term, Var
from ...terms.rational import is_variant
from ...terms.unify import compare_trees
from ..core.history import as_it_was
from .ancestors import Ancestor, Deepest

if TYPE_CHECKING:
    from .machine import LoopMachine


def co_sld_loop_detection(m: LoopMachine, goal: Term, ancestor: Term) -> bool:
    """The goal and the ancestor unify as rational trees."""
    return m.unify_with(goal, ancestor, False)


def restricted_loop_detection(m: LoopMachine, goal: Term, ancestor: Term) -> bool:
    """They unify, and a fresh copy of the ancestor is an instance of the goal."""
    return _compare(m, goal, ancestor, matcher={}) and co_sld_loop_detection(m, goal, ancestor)


LOOP_RULES = {"unify": co_sld_loop_detection, "restricted": restricted_loop_detection}


def is_identical(m: LoopMachine, goal: Term, ancestor: Term) -> bool:
    """The test for an inductive goal, whose shortest proof does not contain the goal itself."""
    return _compare(m, goal, ancestor, matcher=None)


def passes_coinductive(deepest: Deepest, ancestor: Ancestor) -> bool:
    """An endless branch is a proof if it keeps passing coinductive goals, so its inductive ones go on."""
    return deepest.coinductive > ancestor.depth


def passes_inductive(deepest: Deepest, ancestor: Ancestor) -> bool:
    """An undeclared goal on a cycle with an inductive one is inductive too, so it does not close."""
    return deepest.inductive > ancestor.depth


def passes_negation(deepest: Deepest, ancestor: Ancestor) -> bool:
    """Looping goals that are an odd number of negations apart need have no greatest or least fixed point."""
    return deepest.negated > ancestor.depth


def passes_condition(deepest: Deepest, ancestor: Ancestor) -> bool:
    """They may have none if a condition stands between them."""
    return deepest.conditional > ancestor.depth


def repeats_in_prolog(m: LoopMachine, goal: Term, ancestor: Ancestor) -> bool:
    """A test may read what a loop would bind. Only a variant of the ancestor's call is sure to repeat."""
    return is_variant(goal, as_it_was(m, ancestor.goal, ancestor.mark)[0])


def _compare(m: LoopMachine, left: Term, right: Term, matcher: dict[Var, Any] | None) -> bool:
    holds, work = compare_trees(left, right, matcher)
    m.visited += work
    return holds
