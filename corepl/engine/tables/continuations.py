"""Which frames can wait for the answers of a table, and be run later on each of them.

A cut cannot, as a rule: by then the choices that it should have removed have been tried.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import LimitReached
from ...program.goals import is_failure
from ...syntax.writer import format_indicator
from ..clauses.control import LEAVE_CATCH
from ..clauses.resolution import Branching
from ..core.frames import CUT, SOFT_CUT, Frame, Procedure
from ..loops.ancestors import EXIT
from ..loops.collecting import COLLECT
from ..loops.stages import LEAVE, is_spent
from .answer_tables import Table
from .goals import Unsettled

if TYPE_CHECKING:
    from .machine import TableMachine

_OF_THIS_SEARCH = (EXIT, LEAVE, LEAVE_CATCH)


def table_served(rest: Any, answer: Procedure) -> Table | None:
    """The table to whose ``answer`` frame these lead, past no cut, negation, condition or findall/3."""
    while rest[2] is not None:
        if commits(rest[0]):
            return None
        rest = rest[2]
    return rest[1][0] if rest[0] is answer else None


def commits(procedure: Procedure) -> bool:
    return procedure in (CUT, SOFT_CUT, COLLECT) or (type(procedure) is Branching and procedure.cuts)


def resumable(m: TableMachine, table: Table, rest: Any, ground: bool, answer: Procedure) -> Frame:
    """The frames after a call, ground or not, without those that speak of the present search."""
    frames: list[Frame] = []
    while rest[2] is not None:
        if rest[0] not in _OF_THIS_SEARCH:
            frames.append(rest)
        rest = rest[2]
    if ground and frames and frames[0][0] is CUT and all(map(is_spent, m.choices[frames[0][1] :])):
        del frames[0]  # it has nothing to cut
    while rest[0] is answer and len(rest[1][1]) == 1 and frames and frames[-1][0] is CUT:
        frames.pop()  # it only spares a ground goal further proofs
    if rest[0] is not answer or any(commits(frame[0]) for frame in frames):
        raise _unstratified(m, table, "under a negation, a condition, a cut or findall/3")
    if m.ancestor.deepest.coinductive:
        raise _unstratified(m, table, "from a coinductive goal")
    rest = (LEAVE, None, rest) if m.staged else rest
    for procedure, data, _ in reversed(frames):
        rest = (procedure, data, rest)
    return rest


def _unstratified(m: TableMachine, table: Table, where: str) -> Exception:
    if m.tables.attempt is not None:
        return Unsettled()
    return LimitReached(
        "negation",
        f"a goal of {format_indicator(table.key)} is called {where} while its own answers are still "
        "being found; such a cycle is not stratified",
    )


def is_cut_short(rest: Any) -> bool:
    """Whether a call's clause goes on to a cut, so that no second proof of the call is asked for."""
    while rest is not None and rest[0] is not CUT and rest[0] is not EXIT and rest[0] is not COLLECT:
        rest = rest[2]
    return rest is not None and rest[0] is CUT


def ends_in_failure(rest: Any) -> bool:
    """Whether a call stands under a negation in its clause, which keeps nothing of its proof."""
    while rest is not None and rest[0] is not EXIT:
        if rest[0] is CUT and is_failure(rest[2][1]):
            return True
        rest = rest[2]
    return False


def in_condition(rest: Any) -> bool:
    """Whether a call goes on to a cut or a findall/3, either of which may act on its failure."""
    while rest is not None and rest[0] is not CUT and rest[0] is not SOFT_CUT and rest[0] is not COLLECT:
        rest = rest[2]
    return rest is not None
