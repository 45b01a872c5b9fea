"""Lemmas about goals that never repeat: streams that go on for ever, and checks whose goals grow."""

from __future__ import annotations

from dataclasses import dataclass

from ...program.callgraph import call_graph
from ...program.database import Program
from ...syntax.writer import format_indicator
from ...terms.core import Key, Term, Var, key_of


@dataclass(frozen=True)
class Lemma:
    """A weak lemma says that the goals never fail, raise an error or deadlock, but not that cells come."""

    words: str
    clause: str
    infinite: frozenset[Var] = frozenset()  # the goals' variables that grow without end
    may_stall: Key | None = None  # in a weak lemma, a producer that is not proved to keep producing


@dataclass(frozen=True)
class Unproved:
    key: Key
    reason: str


def prove_streams(program: Program, goals: list[Term], work: int) -> Lemma | Unproved:
    """Prove that resting producers hold, and if possible that they keep producing. This binds nothing."""
    from .plans import Failure, find_certificate
    from .resting import Resting
    from .symbolic.definitions import Definitions
    from .symbolic.world import Work
    from .words import state

    resting = Resting(goals)
    try:
        certificate, infinite, may_stall = find_certificate(Definitions(program), resting, Work(work))
    except Failure as failure:
        starter = _starter(program, resting.goals, failure.key)
        if starter and failure.reason.startswith("it "):
            return Unproved(starter, format_indicator(failure.key) + failure.reason.removeprefix("it"))
        return Unproved(failure.key, failure.reason)
    if may_stall:
        blamed = _starter(program, resting.goals, may_stall) or may_stall
        return Lemma(*state(program, certificate, is_weak=True), may_stall=blamed)
    return Lemma(*state(program, certificate), frozenset(infinite))


def _starter(program: Program, goals: list[Term], started: Key) -> Key | None:
    """A producer that starts others, as a sieve does its filters, answers for them."""
    others = (key for key in map(key_of, goals) if key != started)
    return next((key for key in others if started in call_graph(program).callees(key)), None)


def prove_determinate(
    program: Program, goals: list[Term], work: int, ground: bool = False, may_stall: bool = False
) -> bool:
    """Prove that resting producers go on for ever in one way only, and if asked, with ground cells.

    With ``may_stall`` a weak lemma will do. Then they have one derivation, but may hold of many streams.
    """
    from .determinacy import is_determinate, is_ground
    from .plans import PLANS, Failure, find_certificate
    from .resting import Resting
    from .symbolic.definitions import Definitions
    from .symbolic.world import Work

    definitions, resting, left = Definitions(program), Resting(goals), Work(2 * work)
    for plans in (PLANS, PLANS[-1:]):  # the simplest lemma may be too coarse to tell the clauses apart
        try:
            found = find_certificate(definitions, resting, left, plans)
        except Failure:
            return False
        if found.may_stall and not may_stall:
            return False
        if is_determinate(definitions, resting, found.certificate, left):
            return not ground or is_ground(found.certificate)
    return False


def prove_growing(program: Program, goal: Term, work: int) -> Lemma | None:
    """Prove a goal whose subgoals grow without repeating. This binds nothing.

    The result is None if it is not proved, and also if the ordinary search needs no lemma.
    """
    from .growing.proving import prove
    from .symbolic.world import Work

    stated = prove(program, goal, Work(work))
    return Lemma(*stated) if stated else None
