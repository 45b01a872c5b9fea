"""Signs that a search with an unbound output may never end, and the way out of a hopeless ancestor."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...terms.unify import compare_trees
from ...terms.walk import is_ground
from ..core.history import as_it_was
from ..core.machine import begins_a_search
from .ancestors import Ancestor
from .rules import repeats_in_prolog

if TYPE_CHECKING:
    from .machine import LoopMachine

LIKELY_VARIANTS = 4  # ancestors that are taken back to their calls


def open_call(m: LoopMachine, ancestor: Ancestor) -> Any:
    """A copy of the goal as it was called, or None if that was ground."""
    call, _ = as_it_was(m, ancestor.whole, ancestor.mark)
    return None if is_ground(call) else call


def repeated_ancestor(m: LoopMachine, allowance: int) -> Ancestor | None:
    """The nearest ancestor, or else the one halfway up, if it was called as a variant of another.

    The first may be a helper's, and the second may come before an endless branch begins to repeat.
    """
    ancestors, above = list[Ancestor](), m.ancestor
    while above.depth and len(ancestors) < 4 * allowance:
        ancestors += [above] if above.family else []
        above = above.parent
    likely = (ancestors[0], ancestors[len(ancestors) // 2]) if ancestors else ()
    return next((each for each in likely if _has_a_variant(m, each, ancestors, allowance)), None)


def _has_a_variant(m: LoopMachine, ancestor: Ancestor, others: list[Ancestor], allowance: int) -> bool:
    call, tries = open_call(m, ancestor), LIKELY_VARIANTS
    for other in others if call else ():
        if other.family is ancestor.family and other is not ancestor:
            is_instance, work = compare_trees(call, other.whole, {})
            if is_instance and repeats_in_prolog(m, call, other):
                return True
            allowance, tries = allowance - work, tries - is_instance
            if allowance < 0 or not tries:
                break
    return False


def give_up(m: LoopMachine, ancestor: Ancestor) -> bool:
    """Drop every choice made since an ancestor was called, unless something may be waiting on one."""
    if m.cleanups or not all(each.is_constraint for waiters in m.store.parked.values() for each in waiters):
        return False
    below, height = {ancestor}, len(m.choices)
    while True:
        _, _, _, above, _ = choice = m.choices[height - 1]
        while above not in below and above.depth > ancestor.depth:
            below.add(above)
            above = above.parent
        if above not in below:
            break
        if begins_a_search(choice):
            return False
        height -= 1
    del m.choices[height:]
    return True
