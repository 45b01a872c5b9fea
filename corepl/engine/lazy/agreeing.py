"""Streams that must agree for ever: two that are compared, or a goal that is left to check some.

    from(0, A), naturals(B), A == B             fib(0, 1, F), fibs(F)

No demand ends either. So a few cells are compared, which finds most differences, and then a proof is sought.
With none, more cells are compared, and if those agree too the result is unknown. ``comparing.py`` does
that for the first kind, and ``checks.py`` for the second.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...program.callgraph import call_graph
from ...terms.core import Term, Var, deref, key_of
from ...terms.walk import nodes, variables

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .resting import Resting

FIRST_ROUNDS = 4  # of demands, before a proof is sought
COMPARING_SHARE = 4  # of fair_work, for the frames that look for a difference after that
FRAMES_PER_CELL = 50  # more are allowed, to reach a number that is written in the program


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


def merge(m: LazyMachine, first: Term, second: Term) -> bool:
    """The same. Then one producer makes both, wherever the other is free to go."""
    if not are_equal(m, second, first):
        return False
    for pair in m.unifier(second, first) or ():
        for tail, kept in (pair, pair[::-1]):
            maker = m.lazy.resting_on(tail)
            is_alone = maker and maker.variables == (tail,) and m.store.parked[tail] == (maker,)
            if maker and is_alone and tail not in upstream(kept, m.lazy.resting_on):
                m.store.take(maker)
                m.unify_with(tail, kept, False)
                break
    return True


class Check(NamedTuple):
    """A call of a declared predicate that is no producer, in the form of a resting goal."""

    goal: Any
    outputs: tuple[int, ...] = ()
    producer: None = None


def agreement(m: LazyMachine, question: tuple[Term, Term] | Resting | Check, streams: Term) -> Any:
    lazy = m.lazy
    if lazy.prover is None or lazy.step or lazy.sharing.still_loose() or lazy.doubt:
        return None
    goals = lazy.goals_of(makers_of(m, streams))
    if goals and not lazy.counting.is_determinate(goals, ground=True):
        return None
    return lazy.prover.agreement(m.program, question, lazy.resting_on, goals, m.settings.verdict_work)


def makers_of(m: LazyMachine, term: Term) -> list[Resting]:
    tails = set(upstream(term, m.lazy.resting_on))
    return [waiter for waiter in m.lazy.all() if waiter.variables[0] in tails]


def patience(m: LazyMachine) -> int:
    return m.settings.fair_work // COMPARING_SHARE


def is_enough(m: LazyMachine, goals: list[Resting], frames: int, cells: int) -> bool:
    """Whether to stop looking for a difference, after so much work on so many cells."""
    if frames < patience(m):
        return False
    return cells > 2 * _largest_bound(m, goals) or frames > most_frames(m, goals)


def most_frames(m: LazyMachine, goals: list[Resting]) -> int:
    return max(patience(m), FRAMES_PER_CELL * _largest_bound(m, goals))


def _largest_bound(m: LazyMachine, makers: list[Resting]) -> int:
    """Streams that have agreed for long are apt to part at a number that is written, if at all."""
    reached = call_graph(m.program).reachable(key_of(maker.goal) for maker in makers)
    if any(map(call_graph(m.program).is_opaque, reached)):
        reached = [predicate.key for predicate in m.program.predicates()]
    written = [clause.term for key in reached for clause in m.program.predicate(key).clauses]
    passed = [each.goal[at] for each in makers for at in each.producer.state if _is_passed_on(each, at)]
    compounds = [node for node in nodes(("", *written, *passed)) if type(node) is tuple and node[0] != "*"]
    numbers = [abs(part) for node in compounds for part in map(deref, node[1:]) if type(part) is int]
    return max([each for each in numbers if each < m.settings.steps // FRAMES_PER_CELL], default=0)


def _is_passed_on(maker: Resting, position: int) -> bool:
    """Whether an argument stays as it was written in the call."""
    return all(
        position < len(goal) and goal[position] is path.head[position]
        for path in maker.producer.paths
        for goal in path.recursive
    )
