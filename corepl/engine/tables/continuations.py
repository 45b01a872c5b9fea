"""What the frames after a call say about the use that is made of its solutions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...program.goals import is_failure
from ..clauses.resolution import Branching
from ..core.frames import CUT, SOFT_CUT, Frame, Procedure
from ..loops.ancestors import EXIT
from ..loops.collecting import COLLECT

_ends_a_condition = frozenset({CUT, SOFT_CUT, COLLECT}).__contains__
_ends_the_search = frozenset({CUT, EXIT, COLLECT}).__contains__
_cuts_or_exits = frozenset({CUT, EXIT}).__contains__


def skip_to(frame: Frame, is_wanted: Callable[[Procedure], bool]) -> Frame:
    """The first frame from this one on whose procedure is wanted, or else the last."""
    procedure, _, rest = frame
    while rest is not None and not is_wanted(procedure):
        procedure, _, rest = frame = rest
    return frame


def commits(procedure: Procedure) -> bool:
    """Whether its frames cut, or end a negation, a condition or a findall/3."""
    return _ends_a_condition(procedure) or (type(procedure) is Branching and procedure.cuts)


def destination(rest: Frame, procedure: Procedure) -> Any:
    """The data of the frame that gets every solution of a call, if that frame has this procedure."""
    found, data, _ = skip_to(rest, commits)
    return data if found is procedure else None


def is_cut_short(rest: Frame) -> bool:
    """Whether a call's clause goes on to a cut, so that no second proof of the call is asked for."""
    procedure, _, _ = skip_to(rest, _ends_the_search)
    return procedure is CUT


def ends_in_failure(rest: Frame) -> bool:
    """Whether a call stands under a negation in its clause, which keeps nothing of its proof."""
    while True:
        procedure, _, rest = skip_to(rest, _cuts_or_exits)
        if procedure is not CUT:
            return False
        _, next_goal, _ = rest
        if is_failure(next_goal):
            return True


def in_condition(rest: Frame) -> bool:
    """Whether a call goes on to a cut or a findall/3, either of which may act on its failure."""
    procedure, _, _ = skip_to(rest, _ends_a_condition)
    return _ends_a_condition(procedure)
