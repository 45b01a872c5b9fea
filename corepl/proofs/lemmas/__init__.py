"""Lemmas about goals that never repeat: streams that go on for ever, and checks whose goals grow."""

from __future__ import annotations

from dataclasses import dataclass

from ...program.callgraph import call_graph
from ...program.database import Program
from ...syntax.writer import format_indicator
from ...terms.core import Key, Term, Var, key_of


@dataclass(frozen=True)
class Lemma:
    words: str
    clause: str
    infinite: frozenset[Var] = frozenset()  # the goals' variables that grow without end


@dataclass(frozen=True)
class Unproved:
    key: Key
    reason: str


def prove_streams(program: Program, goals: list[Term], work: int) -> Lemma | Unproved:
    """Prove that resting producers go on for ever, without failure or error. This binds nothing."""
    from .resting import Resting
    from .search import Failure, find_certificate
    from .symbolic.definitions import Definitions
    from .symbolic.world import Work
    from .words import state

    resting = Resting(goals)
    try:
        certificate, infinite = find_certificate(Definitions(program), resting, Work(work))
    except Failure as failure:
        # A producer that starts others, as a sieve does its filters, answers for them.
        keys = dict.fromkeys(key_of(goal) for goal in resting.goals)
        starters = [
            key for key in keys if key != failure.key and failure.key in call_graph(program).callees(key)
        ]
        if starters and failure.reason.startswith("it "):
            return Unproved(starters[0], format_indicator(failure.key) + failure.reason.removeprefix("it"))
        return Unproved(failure.key, failure.reason)
    return Lemma(*state(program, certificate), frozenset(infinite))


def prove_determinate(program: Program, goals: list[Term], work: int, ground: bool = False) -> bool:
    """Prove that resting producers go on for ever in one way only, and if asked, with ground cells."""
    from .determinacy import is_determinate, is_ground
    from .resting import Resting
    from .search import PLANS, Failure, find_certificate
    from .symbolic.definitions import Definitions
    from .symbolic.world import Work

    definitions, resting, left = Definitions(program), Resting(goals), Work(2 * work)
    for plans in (PLANS, PLANS[-1:]):  # the simplest lemma may be too coarse to tell the clauses apart
        try:
            certificate, _ = find_certificate(definitions, resting, left, plans)
        except Failure:
            return False
        if is_determinate(definitions, resting, certificate, left):
            return not ground or is_ground(certificate)
    return False


def prove_growing(program: Program, goal: Term, work: int) -> Lemma | None:
    """Prove a goal whose subgoals grow without repeating. This binds nothing.

    The result is None if it is not proved, and also if the ordinary search needs no lemma.
    """
    from .growing.proving import prove
    from .symbolic.world import Work

    stated = prove(program, goal, Work(work))
    return Lemma(*stated) if stated else None
