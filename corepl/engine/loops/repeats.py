"""Which solutions are repeats, where findall/3 or a side effect would show them.

Solutions that differ by an ordinary choice all count, as in Prolog. But a looping goal has many proofs of one
answer, so each *call* of one gives a circular answer once. Where it is declared and its solutions are
collected, that adds nothing to the finite proofs of the same answer.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...terms.core import Term
from ...terms.rational import variant_key
from ...terms.walk import nodes
from ..core.frames import CallFrame, Frame, Procedure
from .assumptions import Assumed, looped_since

if TYPE_CHECKING:
    from .calls import Looping
    from .machine import LoopMachine
    from .stages import Search

NODE_COST = 3


class _Call(NamedTuple):
    goal: Term
    looping: Looping
    assumed: Assumed | None
    answers: dict[Hashable, bool]  # and whether only a loop has given it
    solutions: dict[Hashable, Exit]  # of the whole search, each with the answer that led to it


class Exit(NamedTuple):
    """A circular answer of a call, after the earlier ones on its branch."""

    call: _Call
    earlier: Any

    def repeat(self, m: LoopMachine, search: Search) -> bool:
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


def variant_of(m: LoopMachine, term: Term) -> tuple[Hashable, ...]:
    """Equal for two answers that are variants, with the goals that wait on them."""
    if m.store.parked:
        term = (
            "",
            term,
            *[waiter.goal for waiter in m.store.distinct(m.store.waiters(term, hidden_too=True))],
        )
    m.charge(NODE_COST * sum(1 for _ in nodes(term)))
    return variant_key(term)


def without_repeats(m: LoopMachine, frame: CallFrame) -> CallFrame:
    """The call of a looping goal, in a search whose solutions are collected or may have side effects."""
    procedure, goal, rest = frame
    return (procedure, goal, (EXITED, _Call(goal, procedure.looping, m.ancestry.assumed, {}, {}), rest))


@Procedure
def EXITED(m: LoopMachine, frame: Frame) -> Frame | None:
    _, call, rest = frame
    search = m.scope.search
    loops = not call.looping.component.isdisjoint(looped_since(m, call.assumed, hidden=False))
    if not (loops or (call.looping.declared and search.is_collected)):
        return rest
    answer = variant_of(m, call.goal)
    was_circular = call.answers.get(answer)
    call.answers[answer] = loops and was_circular is not False
    if loops and was_circular is not None:
        m.seen.repeats += 1
        return None
    if was_circular:
        m.seen.solutions += 1
        return None
    if loops and search.goal and None in answer:  # it has a variable
        m.assign(search, "exits", Exit(call, search.exits))
    return rest
