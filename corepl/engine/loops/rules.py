"""When a goal closes a loop on an ancestor.

The first two rules are those of Komendantskaya and Li, in their definition of co-S-resolution. Each leaves
its unifier in place. The others say what the paper leaves open: inductive goals, and Prolog's own programs.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...terms.core import Term, Var, deref
from ...terms.rational import is_variant
from ...terms.trail import Retraction
from ...terms.unify import compare_trees
from ...terms.walk import variables
from ..core.history import as_it_was
from ..store.waiting import Waiter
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
    """A test may read what a loop would bind. Only a variant of the ancestor's call is sure to repeat.

    A variable that a test can tell from others must stand where it stood, with the same goals waiting on it.
    The loop's unifier then cannot undo a test such as ``X \\== Y`` either.
    """
    copies: dict[Var, Var] = {}
    as_called, _ = as_it_was(m, ancestor.goal, ancestor.mark, copies)
    if not is_variant(goal, as_called) or (m.store.is_in_use and _waits_otherwise(m, goal, ancestor)):
        return False
    if not copies:
        return True
    fixed = [each for each in (*copies, *variables(goal)) if stands_out(m, each)]
    if m.seen.contrasts != ancestor.contrasts:
        fixed += [each for each in copies if type(deref(each)) is Var]
    before = [copies.get(each, "new") for each in fixed]
    return not fixed or is_variant(("", goal, *fixed), ("", as_called, *before))


def stands_out(m: LoopMachine, variable: Var) -> bool:
    """Whether a test can tell it from a new variable: it has been ordered, or a goal waits on it."""
    return hasattr(variable, "age") or any(waiter.shown for waiter in m.store.parked.get(variable, ()))


def _waits_otherwise(m: LoopMachine, goal: Term, ancestor: Ancestor) -> bool:
    """Whether, since the ancestor's call, a new goal has come to wait on it, or an old one has woken."""
    if any(waiter.number > ancestor.parkings for waiter in m.store.distinct(m.store.waiters(goal))):
        return True
    taken = (each.entry for each in m.trail[ancestor.mark :] if type(each) is Retraction)
    return any(isinstance(each, Waiter) and each.shown and each.number <= ancestor.parkings for each in taken)


def _compare(m: LoopMachine, left: Term, right: Term, matcher: dict[Var, Any] | None) -> bool:
    holds, work = compare_trees(left, right, matcher)
    m.visited += work
    return holds
