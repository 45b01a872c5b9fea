"""Proofs in which a loop feeds a resting producer.

``nats([0|T]) :- nats(N), inc(N, T)`` closes a loop at once, which ties N to the stream, and then ``inc/2``
rests on its own output. Replay cannot judge that, as it does not run resting goals. But if a lemma says that
the looping goal, as it was called, goes on for ever and has one solution only, then that solution is the
answer.
"""

from __future__ import annotations

from typing import Any

from ...program.database import Program
from ...terms.core import Term, Var, deref
from ...terms.rational import variant_key
from ...terms.unify import Bindings
from ...terms.walk import copy, is_ground, variables
from ..log import RESTS, Exit
from ..record import Below, Loop, Proof, Shared
from ..replay import Stuck, replay
from .settling import Lemmas


def rests_in_a_loop(proof: Proof) -> bool:
    return any(_rests(below) for node in proof.repeating for _, below in node.body)


def loops_are_producers(program: Program, query: Term, proof: Proof, work: int) -> bool:
    """Whether each outermost looping goal has such a lemma, with the open goals before it that it reads."""
    open_goals: list[Term] = []
    networks: list[list[Term]] = []
    outputs: dict[Var, None] = {}

    def visit(_: Any, below: Any, goal: Term, *__: Any) -> None:
        if type(below) is Loop or type(below) is Shared:
            networks.append(list(copy(("", *_connected(open_goals, goal)))[1:]))
            outputs.update(dict.fromkeys(variables(goal)))
        if type(below) is Loop or type(below) is Shared or _rests(below):
            open_goals.append(goal)

    try:
        replay(Bindings(), proof.root, ("call", copy(query)), to_next_target=True, visit=visit)
    except Stuck:
        return False
    if not networks or not _is_linear(list(outputs)):
        return False
    distinct = {variant_key(("", *goals)): goals for goals in networks}
    return all(Lemmas().is_determinate(program, goals, work) for goals in distinct.values())


def _rests(below: Below) -> bool:
    return type(below) is Exit and below.key == RESTS


def _connected(earlier: list[Term], goal: Term) -> list[Term]:
    """The goal, after the earlier ones that share a variable with it, or with those in turn."""
    found, reached = [goal], set(variables(goal))
    for other in reversed(earlier):
        if not reached.isdisjoint(own := variables(other)):
            found.append(other)
            reached.update(own)
    return found[::-1]


def _is_linear(terms: list[Any]) -> bool:
    """Whether later goals have put no variable in two places, which might fail the occurs check."""
    seen: set[int] = set()
    for term in map(deref, terms):
        if type(term) is tuple or type(term) is Var:
            if id(term) not in seen:
                seen.add(id(term))
                terms += term[1:] if type(term) is tuple else ()
            elif not is_ground(term):
                return False
    return True
