"""Streams that must agree for ever: two that are compared, or a goal that is left to check some.

    from(0, A), naturals(B), A == B             fib(0, 1, F), fibs(F)

No demand ends either. So a few cells are compared, which finds most differences, and then a proof is sought.
With none, more cells are compared, and if those agree too the result is unknown. ``comparing.py`` does
that for the first kind, and ``checks.py`` for the second.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...terms.core import Term, Var
from ...terms.walk import variables

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .resting import Resting

FIRST_ROUNDS = 4  # of demands, before a proof is sought
COMPARING_SHARE = 8  # of fair_work, for the frames that look for a difference after that


def upstream(term: Term, maker_of: Callable[[Var], Any]) -> list[Var]:
    """The open tails in a term, and those that their producers read in turn."""
    terms, found = [term], {}
    for each in terms:
        for variable in variables(each):
            if variable not in found and (maker := maker_of(variable)):
                found[variable] = maker
                terms.append(maker.goal)
    return list(found)


def are_equal(m: LazyMachine, left: Term, right: Term) -> bool:
    """Whether the terms are proved to be one. If so the answer will state the proof."""
    pairs = m.unifier(left, right)
    lemmas = [] if pairs is None else [agreement(m, pair, ("", *pair)) for pair in pairs]
    if pairs is None or not all(lemmas):
        return False
    m.assign(m.lazy, "agreements", (*m.lazy.agreements, *lemmas))
    return True


def agreement(m: LazyMachine, question: tuple[Term, Term] | Resting, streams: Term) -> Any:
    lazy = m.lazy
    if lazy.prover is None or lazy.step or lazy.sharing.still_loose():
        return None
    goals = lazy.goals_of(makers_of(m, streams))
    if not lazy.counting.is_determinate(goals, ground=True):
        return None
    return lazy.prover.agreement(m.program, question, lazy.resting_on, goals, m.settings.verdict_work)


def makers_of(m: LazyMachine, term: Term) -> list[Resting]:
    tails = set(upstream(term, m.lazy.resting_on))
    return [waiter for waiter in m.lazy.all() if waiter.variables[0] in tails]


def patience(m: LazyMachine) -> int:
    return m.settings.fair_work // COMPARING_SHARE
