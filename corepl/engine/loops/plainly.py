"""A recursion that is coinductive only for want of a way to end may be a long loop of Prolog's.

    up(N, Max) :- N < Max, M is (N + 1) mod 1000000, up(M, Max).

It fails or raises an error in the end, and needs no space on the way. So once its ancestors reach a limit, or
memory runs short, it lets go of them and goes on as Prolog. The goals around it and below it loop as before.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..clauses.resolution import resolve
from ..core.frames import CallFrame, Frame, Procedure

if TYPE_CHECKING:
    from .calls import Looping
    from .machine import LoopMachine

FEW_ANCESTORS = 100  # are not what has taken the memory


def fills_memory(m: LoopMachine, ancestors: int) -> bool:
    return ancestors > FEW_ANCESTORS and m.limits.is_short_of_memory


def runs_plainly(m: LoopMachine, looping: Looping) -> bool:
    return looping.is_for_prolog and looping.component in m.ancestry.plain


def go_on_plainly(m: LoopMachine, frame: CallFrame) -> Frame | None:
    """Its outermost goal stays an ancestor, as do those that tell what the branch has passed."""
    procedure, goal, rest = frame
    component, kept, ancestry = procedure.looping.component, m.ancestor, m.ancestry
    passed = max(kept.deepest)
    while kept.depth > passed and kept.family and kept.family.component is component:
        above = kept.parent.family
        if not above or above.component is not component:
            break
        kept = kept.parent
    m.ancestor = kept
    ancestry.move_to(kept)
    rest = (_WATCH_AGAIN, ancestry.plain, rest)
    m.assign(ancestry, "plain", ancestry.plain | {component})
    _, _, logged, _, _ = m.choices[-1]
    m.assign(m, "log_limit", min(m.log_limit, max(kept.position, logged)))  # a proof holds every state too
    return resolve(m, (procedure, goal, rest))


@Procedure
def _WATCH_AGAIN(m: LoopMachine, frame: Frame) -> Frame:
    m.assign(m.ancestry, "plain", frame[1])
    return frame[2]
