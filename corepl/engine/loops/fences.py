"""Keeps side effects in Prolog's order around a looping goal.

    ?- member(N, [1,2]), assertz(seen(N)), bits(X), report(X), fail.

The staged search puts the unrollings of ``bits(X)`` off, and backtracks into ``member/2`` first. So the later
answers for N = 1 would be reported after ``seen(2)`` has been asserted, which in Prolog never happens.

In a query with side effects, a *fence* therefore stands before each outermost looping goal. It is a choice
point. When backtracking comes to it, the branches that were put off since are finished first, in stages of
their own, unless their order cannot matter. It can if a side effect has run since the fence, or if an earlier
choice point may lead to a change of state.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ...program.callgraph import call_graph
from ...program.database import Program
from ...program.goals import META_CALLS, calls
from ...program.purity import natures, natures_of
from ...terms.core import key_of
from ...terms.walk import nodes
from ..clauses.plan import BRANCH
from ..clauses.resolution import RETRY, clauses_left
from ..core.frames import Choice, Frame, Procedure
from ..core.history import as_it_was
from .stages import LEAVE, SPENT, Scope, scope_of

if TYPE_CHECKING:
    from .machine import LoopMachine

MOST_FRAMES = 200  # looked at for a change of state; one is taken to lie beyond them


class Fence(NamedTuple):
    """How things stood when a fence was put up."""

    put_off: int  # the branches that the scope had put off
    effects: int  # the side effects that had run


def has_effects(m: LoopMachine) -> bool:
    """Whether the query has had a side effect, or may come to have one."""
    return bool(m.effects or _of_query(m))


def changes_state(m: LoopMachine) -> bool:
    """Whether the query may have a side effect other than output."""
    return "effect" in _of_query(m)


def fence_off(m: LoopMachine, scope: Scope) -> None:
    """Put up a fence for a looping goal that is not part of another's recursion, unless one would be idle."""
    top = m.choices[-1]
    (procedure, _, _), _, _, ancestor, top_scope = top
    if procedure is FENCE and top_scope is scope and _holds_nothing_back(top):
        m.choices.pop()
    elif ancestor.depth > m.ancestor.depth and scope.search.effects == m.effects:
        return  # it follows another looping goal with no side effect between, and shares that one's fence
    if len(m.choices) > scope.height + 1:  # else there is no earlier choice
        m.push((FENCE, Fence(len(scope.refused), m.effects), None))


@Procedure
def FENCE(m: LoopMachine, frame: Frame) -> None:
    """Move the branches behind the fence to a new scope, which the next failure enters."""
    scope, fence = m.scope, frame[1]
    if len(scope.refused) > fence.put_off and (m.effects > fence.effects or _may_change_state(m, scope)):
        first = Scope(m, scope.search)
        first.base, first.stage, first.last_fruitful = scope.base, scope.stage, scope.stage
        scope.refused, first.refused = scope.refused[: fence.put_off], scope.refused[fence.put_off :]
        first.advance(m)


def _holds_nothing_back(choice: Choice) -> bool:
    _, fence, _ = choice[0]
    return len(scope_of(choice).refused) == fence.put_off


SPENT[FENCE] = _holds_nothing_back


def _of_query(m: LoopMachine) -> set[str]:
    """The kinds of side effect that the whole query can be seen to reach, and those that a closure may."""
    if m.ancestry.side_effects is None:
        outermost = next(filter(None, map(scope_of, m.choices)))
        program, goal = m.program, as_it_was(m, outermost.search.goals[1], 0)[0]
        found = natures(program, goal)
        m.ancestry.side_effects = found & {"effect", "output"}
        if "unknown" in found and _is_opaque(program, goal):
            keys = [key_of(node) for node in nodes(goal) if type(node) in (tuple, str)]
            keys += [predicate.key for predicate in program.predicates()]
            if any("effect" in natures_of(program, key) for key in set(keys)):
                m.ancestry.side_effects.add("effect")
    return m.ancestry.side_effects


def _is_opaque(program: Program, goal: Any) -> bool:
    """Whether it reaches a goal that is not known until run time."""
    keys = {call.key for call in calls(goal, program.find)}
    return any(key is None or (program.find(key) and call_graph(program).is_opaque(key)) for key in keys)


def _may_change_state(m: LoopMachine, scope: Scope) -> bool:
    """Whether one of the scope's choice points may lead to a side effect other than output.

    It looks at the goals in the frames that each would go on with.
    """
    program, is_possible = m.program, changes_state(m)
    if not is_possible and not m.effects:
        return False
    seen: set[int] = set()
    for height in range(len(m.choices) - 1, scope.height, -1):
        frame: Any = m.choices[height][0]
        while frame is not None and frame[0] is not LEAVE and id(frame) not in seen:
            seen.add(id(frame))
            if len(seen) > MOST_FRAMES:
                return True
            for goal in _goals(frame):
                is_hidden = is_possible and (_runs_goals(goal) or _is_opaque(program, goal))
                if is_hidden or "effect" in natures(program, goal):
                    return True
            frame = frame[2]
    return False


def _runs_goals(goal: Any) -> bool:
    """Whether it is a branch, or a meta-call, whose goals may be others after backtracking."""
    return type(goal) is tuple and (goal[0] == BRANCH or key_of(goal) in META_CALLS)


def _goals(frame: Frame) -> list[Any]:
    """What a frame may run: its goal, or the bodies of the clauses that are left."""
    procedure, data, _ = frame
    if procedure is RETRY:
        return [clause.normal for clause in clauses_left(frame) if not clause.is_fact]
    return [data] if type(data) in (tuple, str) and data and type(key_of(data)[0]) is str else []
