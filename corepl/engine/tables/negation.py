"""The predicates of the well-founded semantics: tnot/1, undefined/0, and those that show delays."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from ...program.registry import control
from ...terms.core import Key, Term, deref, key_of, make_list
from ..clauses.control import CALL, CONTROL
from ..clauses.resolution import resolve
from ..core.frames import NOTE, Frame, Run, off_the_record
from .answer_tables import UNDEFINED
from .delays import GIVE_DELAYS, Delay, delay
from .residual import clauses, conjunction
from .routing import is_tabled
from .tabled import call_tabled

if TYPE_CHECKING:
    from .machine import TableMachine

TNOT = ("tnot", 1)


def _tnot(m: TableMachine, frame: Frame) -> Frame | None:
    """Its clause in the library says what it means. Where the goal has a table, the negation needs none."""
    _, negation, rest = frame
    goal, program = deref(negation[1]), m.program
    if type(goal) in (tuple, str) and not m.store.parked:
        known = program.derived.setdefault("deniable", {})
        if (key := key_of(goal)) not in known:
            found = program.find(key)
            is_plain = found and is_tabled(program, key) and not any(found.table_modes or ())
            known[key] = is_plain and m.procedure(key, False)
        if known[key]:
            return call_tabled(m, (known[key], goal, rest), negation)
    return resolve(m, (m.procedure(TNOT, True), negation, rest))


def _undefined(m: TableMachine, frame: Frame) -> Frame:
    _, goal, rest = frame
    m.log_exit(goal)
    return delay(m, UNDEFINED, goal, rest)


def _with_delays(
    describe: Callable[[TableMachine, list[Delay]], Term], m: TableMachine, frame: Frame
) -> Frame:
    _, goal, rest = frame
    after = off_the_record(m, m.ancestor, (NOTE, goal, rest))
    return (CALL, ("call", goal[1]), (GIVE_DELAYS, (m.tables.delays, describe, goal[2]), after))


def _as_goal(m: TableMachine, delays: list[Delay]) -> Term:
    return conjunction([each.goal for each in delays])


def _as_program(m: TableMachine, delays: list[Delay]) -> Term:
    return make_list(list(clauses(m, [each.literal for each in delays])))


WITH_DELAYS: dict[Key, Run] = {
    ("undefined", 0): _undefined,
    ("call_delays", 2): partial(_with_delays, _as_goal),
    ("call_residual_program", 2): partial(_with_delays, _as_program),
}
CONTROL.update({TNOT: _tnot, **WITH_DELAYS})
for _key in WITH_DELAYS:
    control(_key, "test")
