"""``==``, ``dif/2`` and their kin on streams: they demand cells up to the first difference."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.callgraph import call_graph
from ...terms.core import Term, deref, key_of
from ...terms.spines import spine
from ...terms.walk import nodes
from ..core.frames import Frame, Procedure
from .agreeing import FIRST_ROUNDS, are_equal, makers_of, patience
from .doubts import unagreed
from .stepping import cells

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .resting import Resting

STEPS_PER_CELL = 30  # a number that is written is within reach if ``steps`` allows so many for each unit


def compare(m: LazyMachine, call: Frame) -> Frame | None:
    """Frames that demand cells up to the first difference and then come back to the call, if it needs any."""
    return _compare_on(m, call, 0, m.frames_run)


@Procedure
def _COMPARE(m: LazyMachine, frame: Frame) -> Frame:
    return _compare_on(m, *frame[1]) or frame[1][0]


def _compare_on(m: LazyMachine, call: Frame, rounds: int, began: int) -> Frame | None:
    procedure, goal, rest = call
    (name, left, right), before = goal, m.visited
    tails = [part for pair in m.unifier(left, right) or () for part in pair if m.lazy.resting_on(part)]
    compared = m.visited - before
    if not tails:
        return None
    if rounds == FIRST_ROUNDS and are_equal(m, left, right):
        return (procedure, (name, left, left), rest)
    is_long = rounds > FIRST_ROUNDS and m.frames_run - began + compared > patience(m)
    if is_long and compared > 2 * _largest_bound(m, goal):
        raise unagreed(key_of(goal), min(len(spine(side)[0]) for side in (left, right)), m.settings)
    frame: Frame = (_COMPARE, (call, rounds + 1, began), rest)
    for tail in tails:
        frame = cells(tail, 1 + compared // 2 // len(tails[::2]), frame)  # more, the more has been compared
    return frame


def _largest_bound(m: LazyMachine, term: Term) -> int:
    """Streams that have agreed for long are apt to part at a number that is written, if at all."""
    makers = makers_of(m, term)
    reached = call_graph(m.program).reachable(key_of(maker.goal) for maker in makers)
    if any(map(call_graph(m.program).is_opaque, reached)):
        reached = [predicate.key for predicate in m.program.predicates()]
    written = [clause.term for key in reached for clause in m.program.predicate(key).clauses]
    passed = [each.goal[at] for each in makers for at in each.producer.state if _is_passed_on(each, at)]
    compounds = [node for node in nodes(("", *written, *passed)) if type(node) is tuple and node[0] != "*"]
    numbers = [abs(part) for node in compounds for part in map(deref, node[1:]) if type(part) is int]
    return max([each for each in numbers if each < m.settings.steps // STEPS_PER_CELL], default=0)


def _is_passed_on(maker: Resting, position: int) -> bool:
    """Whether an argument stays as it was written in the call."""
    return all(
        position < len(goal) and goal[position] is path.head[position]
        for path in maker.producer.paths
        for goal in path.recursive
    )
