"""Makes the frames after a call fit to wait for the answers of an incomplete table.

A cut cannot wait, as a rule: by then the choices that it should have removed have been tried. If it ends a
negation, the frames end there, in an answer to that negation's table. A catch/3 can wait, but not recover.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import LimitReached
from ...syntax.writer import format_indicator
from ..clauses.control import LEAVE_CATCH, Catch, catches
from ..core.frames import CATCHER, CUT, UNIFY, Frame, Procedure
from ..loops.ancestors import EXIT
from ..loops.stages import LEAVE, is_spent
from .answer_tables import AnswerTable, Use
from .completion import COMPLETE, Unsettled
from .continuations import commits
from .delays import CANNOT_WAIT, GIVE_DELAYS, GROUND, GUARD, Delay, delayed_since, negation_ended_by, spare

if TYPE_CHECKING:
    from .machine import TableMachine


def resumable(
    m: TableMachine, table: AnswerTable, use: Use, rest: Frame, answer: Procedure
) -> tuple[Frame, list[Delay]]:
    """The frames, which must end in one that gives a table an ``answer``, and the delays of that answer."""
    tables = m.tables
    steps: list[tuple[Procedure, Any]] = []
    mark, guarded_from = tables.running.delays, tables.delays
    procedure, data, rest = rest
    while rest is not None:
        if procedure is CUT and not table.modes and (denied := negation_ended_by(m, (CUT, data, rest))):
            if denied.place == COMPLETE:
                denied.place = len(tables.stack)
                tables.stack.append(denied)
            procedure, data, mark = answer, (denied, GROUND), guarded_from
            break
        if procedure is GUARD:
            guarded_from = data
        elif procedure is not EXIT and procedure is not LEAVE:  # which mean nothing once it is resumed
            steps.append((procedure, data))
        procedure, data, rest = rest
    if len(use.wanted) == 1 and steps:
        first, height = steps[0]
        if first is CUT and all(map(is_spent, m.choices[height:])):
            del steps[0]  # it has nothing to cut
    waiting = [each for each, _ in steps]
    if procedure is answer:
        _, values = data
        while len(values) == 1 and waiting and waiting[-1] in (CUT, LEAVE_CATCH):
            _, height = steps.pop()  # it only spares a ground goal further proofs
            if waiting.pop() is CUT and use.is_negated:
                spare(m, height)
    if procedure is not answer or any(map(commits, waiting)) or GIVE_DELAYS in waiting:
        raise unstratified(m, table, "under a condition, a cut, findall/3 or the like")
    if not CANNOT_WAIT.isdisjoint(waiting):
        raise unstratified(m, table, "by a resting producer")
    if m.ancestor.deepest.coinductive:
        raise unstratified(m, table, "from a coinductive goal")
    rest = (LEAVE, None, (answer, data, None)) if m.staged else (answer, data, None)
    for procedure, data in reversed(steps):
        rest = (UNIFY, ("=", data[0], "true"), rest) if procedure is LEAVE_CATCH else (procedure, data, rest)
    for choice in m.choices[: tables.running.height : -1]:
        procedure, catch, _ = choice[0]
        if procedure is CATCHER and catches(choice):
            rest = (_CATCH_AGAIN, ("", table, catch.goal[2], catch.left), rest)
    return rest, delayed_since(m, mark) if tables.delays else []


@Procedure
def _CATCH_AGAIN(m: TableMachine, frame: Frame) -> Frame:
    _, (_, table, catcher, left), rest = frame
    m.push((CATCHER, Catch(("catch", "true", catcher, "true"), left), (_TOO_LATE, table, None)))
    return rest


@Procedure
def _TOO_LATE(m: TableMachine, frame: Frame) -> None:
    raise unstratified(m, frame[1], "inside a catch/3 that takes a ball")


def unstratified(m: TableMachine, table: AnswerTable, where: str) -> Exception:
    if m.is_deciding:
        return Unsettled()
    return LimitReached(
        "negation",
        f"a goal of {format_indicator(table.key)} is called {where} while its own answers are still "
        "being found; such a cycle is not stratified",
        "move that call out of the cycle",
    )
