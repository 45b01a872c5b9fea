"""Finds a goal that keeps no ancestors and calls itself again with nothing changed.

    sim(P, Q) :- forall(step(P, A, P1), (step(Q, A, Q1), sim(P1, Q1))).

If a goal comes to a variant of itself before it has a solution, and has read no state on the way, then that
one will do the same. Prolog never ends it, so the query need not wait for a limit.

Plain calls leave no trace. So whenever the run has grown by ``GROWTH``, it is watched frame by frame for a
short while. That costs a fixed small share of its time, and longer cycles are found by the later looks.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import LimitReached
from ..program.database import Predicate
from ..program.kinds import kind_of
from ..program.registry import DRAWS
from ..syntax.writer import format_indicator
from ..terms.core import Var
from ..terms.rational import variant_key
from ..terms.walk import nodes
from .core.frames import Call, Choice, Frame, frames_from
from .loops.ancestors import EXIT
from .loops.collecting import COLLECT
from .loops.negation import is_negated
from .loops.rules import stands_out

if TYPE_CHECKING:
    from .machine import Machine

FIRST_LOOK = 2_000  # frames
GROWTH = 4
LEAST_WORK = 200  # of one look: a unit for each frame, and for each node of a goal
FRAMES_PER_UNIT = 256  # it has a further unit for so many frames of the run


class Standstill(LimitReached):
    """No limit would be high enough."""


class Running(NamedTuple):
    """A goal that has neither succeeded nor failed since it was called."""

    predicate: Predicate
    rest: Frame
    height: int
    choice: Choice  # the newest at its call
    name: Hashable


class Onlooker:
    """One look. The machine shows it each frame, until it takes itself off."""

    def __init__(self, m: Machine) -> None:
        self._machine = m
        self._work = LEAST_WORK + m.inferences // FRAMES_PER_UNIT
        self._running: list[Running] = []  # outermost first
        self._places: dict[Hashable, int] = {}

    def __call__(self, frame: Frame | None, floor: int) -> None:
        m = self._machine
        self._work -= 1
        if self._work < 0 or m.limits.alarms:
            m.onlooker = None
            return
        self._drop_ended(frame)
        if frame is None or type(frame[0]) is not Call or not _keeps_no_ancestors(m, frame[0].predicate):
            return
        parts = list(islice(nodes(frame[1]), self._work + 1))
        self._work -= len(parts)
        if self._work < 0:
            return
        variables = [part for part in parts if type(part) is Var]
        name = (variant_key(frame[1]), floor, *_state(m), *_identities(m, variables))
        if name in self._places:
            m.onlooker = None
            raise _standstill(m, self._running[self._places[name] :], frame[2], bool(variables))
        self._places[name] = len(self._running)
        self._running.append(Running(frame[0].predicate, frame[2], len(m.choices), m.choices[-1], name))

    def _drop_ended(self, frame: Frame | None) -> None:
        choices, running = self._machine.choices, self._running
        height = len(choices) - (frame is None)
        frame = frame or choices[-1][0]
        while running:
            last = running[-1]
            if last.rest is not frame and last.height <= height and choices[last.height - 1] is last.choice:
                break
            del self._places[running.pop().name]


def _keeps_no_ancestors(m: Machine, predicate: Predicate) -> bool:
    if predicate.in_library or not predicate.defined:
        return False
    kind = kind_of(m.program, predicate.key).name
    return kind == "plain" or (kind == "coinductive" and not m.loop_rule)


def _identities(m: Machine, variables: list[Var]) -> list[Hashable]:
    """Variables differ only if they have been ordered, or a parked goal or an ancestor may hold it."""
    marks = [stands_out(m, each) for each in variables]
    return [*variables, *marks] if m.watched or m.ancestor.depth or any(marks) else []


def _state(m: Machine) -> tuple[Any, ...]:
    """All that may steer a goal besides its arguments."""
    return (m.effects, DRAWS.count, m.store.parkings, m.ancestor, m.tables.running, m.ancestry.supposition)


def _standstill(m: Machine, cycle: list[Running], rest: Frame, has_variables: bool) -> Standstill:
    """Of the cycle's predicates, the one that is written first is taken for the main one."""
    members = {each.predicate for each in cycle}
    main = min(
        members,
        key=lambda each: ([clause.place.line for clause in each.clauses[:1] if clause.place], each.key),
    )
    name = format_indicator(main.key)
    reason = f"{name} calls itself for ever with the same goal"
    if kind_of(m.program, main.key).name != "plain":
        return Standstill("steps", reason, ":mode cos closes the loop")
    if way := _unstratified_way(cycle, main, rest):
        history = f"give {name} a list of the goals above it, and stop at one that comes again"
        return Standstill("steps", f"{reason}, through {way}", history)
    mode = "" if m.loop_rule else " with :mode cos"
    holds = f"declare :- coinductive {name}.{mode} if such a loop holds"
    fails = f"declare :- {'table' if has_variables else 'inductive'} {name}. if it does not"
    return Standstill("steps", reason, holds, fails)


def _unstratified_way(cycle: list[Running], main: Predicate, rest: Frame) -> str | None:
    """What stands between two goals of the predicate, if a declaration might give the loop no meaning."""
    first = cycle[0].rest
    signs = {is_negated(each.rest, EXIT) for each in cycle if each.predicate is main}
    if len(signs) > 1 or is_negated(first, EXIT) != is_negated(rest, EXIT):
        return "a negation"
    before, after = (sum(frame[0] is COLLECT for frame in frames_from(each)) for each in (first, rest))
    return "findall/3 or the like" if after > before else None
