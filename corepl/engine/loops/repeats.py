"""Which solutions are repeats, where findall/3 or a side effect would show them.

Solutions that differ by an ordinary choice all count, as in Prolog. But a looping goal has many proofs of one
answer, so each *call* of one gives a circular answer once.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...terms.core import Key, Term
from ...terms.rational import variant_key
from ...terms.walk import nodes
from ..frames import Frame, Procedure
from .assumptions import Assumed, looped_since

if TYPE_CHECKING:
    from ..machine import Machine
    from .stages import Search

NODE_COST = 3


class _Call(NamedTuple):
    goal: Term
    component: frozenset[Key]
    assumed: Assumed | None
    answers: set[Hashable]
    solutions: dict[Hashable, Exit]  # of the whole search, each with the answer that led to it


class Exit(NamedTuple):
    """A circular answer of a call, after the earlier ones on its branch."""

    call: _Call
    earlier: Any

    def repeat(self, m: Machine, search: Search) -> bool:
        """Whether later goals have made this answer the same as another of the same call."""
        each = self
        while each is not None:
            if (
                each.call.solutions.setdefault(variant_of(m, ("", each.call.goal, search.goal)), each)
                is not each
            ):
                return True
            each = each.earlier
        return False


def variant_of(m: Machine, term: Term) -> tuple[Hashable, ...]:
    """Equal for two answers that are variants, with the goals that wait on them."""
    if m.waiting.parked:
        term = ("", term, *m.waiting.residual(term))
    m.charge(NODE_COST * sum(1 for _ in nodes(term)))
    return variant_key(term)


def without_repeats(m: Machine, frame: Frame, component: frozenset[Key]) -> Frame:
    """The call of a looping goal, in a search whose solutions are collected or may have side effects."""
    procedure, goal, rest = frame
    return (procedure, goal, (_EXITED, _Call(goal, component, m.ancestry.assumed, set(), {}), rest))


@Procedure
def _EXITED(m: Machine, frame: Frame) -> Frame | None:
    _, call, rest = frame
    if call.component.isdisjoint(looped_since(m, call.assumed, hidden=False)):
        return rest
    answer = variant_of(m, call.goal)
    if answer in call.answers:
        m.tables.dropped += 1
        return None
    call.answers.add(answer)
    search = m.scope.search
    if search.goal and None in answer:  # it has a variable
        m.assign(search, "exits", Exit(call, search.exits))
    return rest
