"""Terms as they stood earlier on the present branch, which the trail can tell."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...terms.core import Term, Var
from ...terms.walk import rebuild

if TYPE_CHECKING:
    from .machine import BaseMachine

ENTRIES_PER_STEP = 8  # of the trail


def as_it_was(
    m: BaseMachine, term: Term, mark: int, copies: dict[Var, Var] | None = None
) -> tuple[Term, bool]:
    """A copy of a term as it was when the trail had this length, and whether it has been bound since.

    ``copies`` gets the copy of each variable that it had then.
    """
    later = set(m.trail[mark:])
    fresh = {} if copies is None else copies
    m.visited += len(later) // ENTRIES_PER_STEP

    def look(part: Any) -> Any:
        m.visited += 1
        while type(part) is Var and part.ref is not None and part not in later:
            part = part.ref
        return part

    return rebuild(term, lambda variable: fresh.setdefault(variable, Var()), look), not later.isdisjoint(
        fresh
    )
