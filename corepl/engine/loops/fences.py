"""Keeps side effects in Prolog's order around a looping goal.

What a goal puts off would run after the choices made before the goal have been tried again. That is fair,
but wrong if either can see what the other changes. So in a search with side effects a fence stands before
the goal, and backtracking passes it only when nothing that matters is left behind.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...program.callgraph import call_graph
from ...program.database import Program
from ...program.goals import META_CALLS, calls
from ...program.purity import natures, natures_of
from ...terms.core import key_of
from ...terms.walk import nodes
from ..clauses.plan import BRANCH
from ..clauses.resolution import RETRY
from ..core.frames import Frame, Procedure
from ..core.history import as_it_was
from .stages import LEAVE, SPENT, Scope

if TYPE_CHECKING:
    from .machine import LoopMachine

MOST_FRAMES = 200  # looked at for a change of state; one is taken to lie beyond them


def has_effects(m: LoopMachine) -> bool:
    return bool(m.effects or _of_query(m))


def changes_state(m: LoopMachine) -> bool:
    return "effect" in _of_query(m)


def fence_off(m: LoopMachine, scope: Scope) -> None:
    """Before a looping goal that is not part of another's recursion."""
    search, top = scope.search, m.choices[-1]
    if top[0][0] is FENCE and top[4] is scope and SPENT[FENCE](top):
        m.choices.pop()
    elif top[3].depth > m.ancestor.depth and search.effects == m.effects:
        return  # it takes turns with the looping goal before it, behind that one's fence
    if len(m.choices) > scope.height + 1:
        m.push((FENCE, (len(scope.refused), m.effects), None))


@Procedure
def FENCE(m: LoopMachine, frame: Frame) -> None:
    scope, (earlier, effects) = m.scope, frame[1]
    if len(scope.refused) > earlier and (m.effects > effects or _may_change_state(m, scope)):
        first = Scope(m, scope.search)
        first.base, first.stage, first.last_fruitful = scope.base, scope.stage, scope.stage
        scope.refused, first.refused = scope.refused[:earlier], scope.refused[earlier:]
        first.advance(m)


SPENT[FENCE] = lambda choice: len(choice[4].refused) == choice[0][1][0]


def _of_query(m: LoopMachine) -> set[str]:
    """The kinds of side effect that the whole query can be seen to reach, and those that a closure may."""
    if m.ancestry.side_effects is None:
        outermost = next(choice[4] for choice in m.choices if choice[4])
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
    """Whether one of the scope's choice points may lead to a side effect other than output."""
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
        _, clauses, start, end, _ = data
        return [clause.normal for clause in clauses[start:end] if not clause.is_fact]
    return [data] if type(data) in (tuple, str) and data and type(key_of(data)[0]) is str else []
