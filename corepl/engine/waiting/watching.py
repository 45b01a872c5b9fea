"""The machine's second loop, for while a goal is parked or a cleanup waits for a cut.

After each frame it wakes what the frame's bindings woke. A procedure that would decide something before
those goals have run has a ``watched`` form that does not.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ...terms.core import Key, Var
from ..clauses.resolution import apply
from ..cleanups import after_cut
from ..control import CONTROL, LEAVE_CATCH, Bridge
from ..frames import CUT, SOFT_CUT, Frame, Procedure, Run

if TYPE_CHECKING:
    from ..machine import Machine

EXTRA_COST = 1  # steps, for each frame


def run_watched(m: Machine, frame: Any, ticks: Iterator[int]) -> Frame | None:
    choices, trail, log, waiting, cleanups = m.choices, m.trail, m.log, m.waiting, m.cleanups
    parked, began = waiting.parked, m.frames_run
    for _ in ticks:
        if frame is None:
            frame, mark, logged, m.ancestor, m.scope = choices.pop()
            while len(trail) > mark:
                trail.pop().ref = None
            del log[logged:]
        mark, procedure = len(trail), frame[0]
        frame = (procedure.watched or procedure.run)(m, frame)
        if cleanups:
            frame = after_cut(m, frame)
        if frame is not None and len(trail) > mark:
            for entry in trail[mark:]:
                if entry in parked:
                    frame = waiting.wake(mark, frame)
                    break
    m.watched_work += EXTRA_COST * (m.frames_run - began)
    return frame


def _by_clause(head: Any, body: Any) -> Run:
    clause = Bridge(head, body)
    return lambda m, frame: apply(m, clause, frame[1], frame[2])


def _throw(m: Machine, frame: Frame) -> Frame | None:
    m.lazy.require_finished(frame[1])
    return CONTROL["throw", 1](m, frame)


_A, _B = Var(), Var()
BY_CLAUSES: dict[Key, Run] = {
    ("\\=", 2): _by_clause(("\\=", _A, _B), ("\\+", ("=", _A, _B))),
    ("memberchk", 2): _by_clause(("memberchk", _A, _B), (",", (":", "lists", ("member", _A, _B)), "!")),
    ("throw", 1): _throw,
}
"""The built-ins that commit to a unification, as clauses, so that woken goals have their say; and
throw/1, whose copy of the ball would have no producers."""


def _committing(cut: Procedure) -> Run:
    def run(m: Machine, frame: Frame) -> Frame | None:
        m.lazy.cut(frame[1])
        return cut.run(m, frame)

    return run


def _leave_catch(m: Machine, frame: Frame) -> Frame | None:
    m.lazy.leave(frame[1][1] - 1)
    return LEAVE_CATCH.run(m, frame)


LEAVE_CATCH.watched = _leave_catch
CUT.watched, SOFT_CUT.watched = _committing(CUT), _committing(SOFT_CUT)
