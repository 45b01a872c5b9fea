"""How many negations stand between a goal and its parent, which the goals still to run show."""

from __future__ import annotations

from typing import Any

from ...errors import LimitReached
from ...program.goals import is_failure
from ...program.stratification import chain_text
from ...terms.core import NIL, deref, key_of
from ..clauses.control import LEAVE_CATCH
from ..core.frames import CUT, SOFT_CUT, Frame, Procedure, frames_from
from .ancestors import EXIT, Ancestor
from .collecting import COLLECT, COUNTED

_END_A_CONDITION = frozenset({CUT, SOFT_CUT, COLLECT, COUNTED, LEAVE_CATCH})


def is_negated(rest: Frame, until: Procedure) -> bool:
    return surroundings(rest, until)[0]


def surroundings(rest: Frame, until: Procedure) -> tuple[bool, bool]:
    """Whether an odd number of negations end before the first frame with that procedure, and any condition.

    A negation ends in a cut and a failure, however it was written, or in a findall/3 that must find nothing.
    Any other cut or findall/3 ends a condition. So does a count of solutions, and a catch/3, whose ball cuts.
    """
    odd = conditional = False
    for procedure, data, following in frames_from(rest):
        if procedure is until:
            break
        if procedure in _END_A_CONDITION:
            if procedure is COLLECT:
                negates = len(data.goal) == 4 and deref(data.goal[3]) == NIL
            else:
                negates = procedure in (CUT, SOFT_CUT) and is_failure(following[1])
            odd, conditional = odd != negates, conditional or not negates
    return odd, conditional


def is_in_a_condition(rest: Frame, ancestor: Ancestor) -> bool:
    """Whether any negation or condition ends in these frames before the ancestor has its solution."""
    for procedure, data, _ in frames_from(rest):
        if procedure in _END_A_CONDITION:
            break
        if procedure is EXIT and data.depth < ancestor.depth:
            return False
    return True  # or the frames have ended, as those of a search apart do


def unstratified_loop(goal: Any, parent: Ancestor, ancestor: Ancestor) -> LimitReached:
    chain = [key_of(goal)]
    while parent.depth >= ancestor.depth:
        chain.append(key_of(parent.goal))
        parent = parent.parent
    return LimitReached(
        "negation",
        f"the loop {chain_text(chain[::-1])} has goals that are an odd number of negations apart, so it may "
        "have no fixed point, or several with none the greatest; the program is not stratified",
        "move the negation out of the loop",
    )
