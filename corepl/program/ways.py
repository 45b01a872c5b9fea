"""The ways through a body in normal form: one for each choice of its branches.

``p(X) :- a, ( b -> c ; d )`` has the ways ``a, b, c`` and ``a, \\+ b, d``.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from typing import Any, NamedTuple

from ..syntax.shapes import is_binary
from ..terms.core import Key, Term
from ..terms.nesting import fold
from ..terms.unify import Bindings
from ..terms.walk import copy, is_cyclic
from .clause import Clause
from .database import Program
from .goals import calls, is_failure

MOST_WAYS = 64


def ways(body: Term) -> Iterator[list[Any]]:
    """The goals along each way, in order. A way that comes to ``fail`` ends with that goal.

    Branches multiply, so once there are ``MOST_WAYS``, a disjunction that an earlier way has split is left
    whole, as one goal.
    """
    unfinished: list[tuple[list[Any], Any]] = [([], (body, None))]  # the goals passed, and a linked list
    count, split = 1, set()
    while unfinished:
        goals, to_come = unfinished.pop()
        while to_come is not None:
            goal, to_come = to_come
            if is_binary(goal, ",", "->", "*->"):
                to_come = (goal[1], (goal[2], to_come))
            elif is_binary(goal, ";") and (count < MOST_WAYS or id(goal) not in split):
                count += 1
                split.add(id(goal))
                refuted = [("\\+", goal[1][1])] if is_binary(goal[1], "->", "*->") else []
                unfinished.append(([*goals, *refuted], (goal[2], to_come)))
                to_come = (goal[1], to_come)
            elif type(goal) is not str or goal != "true":
                goals.append(goal)
                if is_failure(goal):
                    break
        yield goals


class SolvedWay(NamedTuple):
    """A way with its equations applied, so that one in the body is the same as one in the head."""

    head: Any
    goals: list[Any]


def solved_ways(clause: Clause) -> Iterator[SolvedWay]:
    """Copies of the ways that may succeed. Equations that would make a circular term stay as goals."""
    for goals in ways(clause.normal):
        if goals and is_failure(goals[-1]):
            continue
        _, head, *goals = copy(("", clause.head, *goals))
        bindings = Bindings("off")
        if all(bindings.unify(goal[1], goal[2]) for goal in goals if is_binary(goal, "=")):
            solved = ("", head, *[goal for goal in goals if not is_binary(goal, "=")])
            if is_cyclic(("", head, *goals)):
                bindings.undo(0)
            else:
                _, head, *goals = copy(solved)
            yield SolvedWay(head, goals)


def can_avoid(program: Program | None, body: Any, keys: Container[Key]) -> bool:
    """Whether some way that may succeed calls none of these predicates. The library has no ``program``."""
    find = program.find if program else None
    return may_succeed(body, lambda goal: not any(call.key in keys for call in calls(goal, find)))


def may_succeed(body: Any, may_hold: Callable[[Any], bool]) -> bool:
    """Whether some way has only goals that may hold."""

    def passes(goal: Any, below: list[bool]) -> bool:
        if below:
            return any(below) if goal[0] == ";" else all(below)
        return not is_failure(goal) and may_hold(goal)

    return fold(body, lambda goal: goal[1:] if is_binary(goal, ",", ";", "->", "*->") else (), passes)
