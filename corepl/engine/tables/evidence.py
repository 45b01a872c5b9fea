"""Evidence arguments: outputs that a recursion builds and never looks at.

An argument is evidence if every call inside the recursion passes it a variable that nothing else binds or
reads. Whether such a goal holds does not depend on what its subgoals answer, so it can be decided like a
ground goal, and the answers be joined up afterwards.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, TypeAlias

from ...program.database import Program
from ...program.goals import add_arguments, calls, resolved, unqualified
from ...terms.core import Key, Var, key_of
from ...terms.walk import variables

MAX_WAYS = 64  # through one clause's branches
_IN_TURN = {(",", 2), ("->", 2), ("*->", 2), ("\\+", 1), ("once", 1), ("forall", 2)}

Place: TypeAlias = tuple[Key, int]


def evidence_places(program: Program, component: frozenset[Key]) -> dict[Key, tuple[int, ...]]:
    """For each predicate of a recursion, the positions of its evidence arguments."""
    ways: list[tuple[Any, list[Any]]] = []
    for key in component:
        for clause in program.predicate(key).clauses:
            bodies = [] if clause.is_fact else _ways(program, clause.normal)
            if bodies is None:
                return {}
            ways += [(clause.head, body) for body in bodies]
    places = {(key, position) for key in component for position in range(1, key[1] + 1)}
    while places and (read := {p for head, body in ways for p in _read(program, head, body, places)}):
        places -= read
    return {key: tuple(p for p in range(1, key[1] + 1) if (key, p) in places) for key in component}


def _ways(program: Program, body: Any) -> list[list[Any]] | None:
    """The goals along each way through a body. None if there are too many ways."""
    ways: list[list[Any]] = []
    unfinished: list[tuple[list[Any], list[Any]]] = [([], [body])]
    while unfinished:
        goals, stack = unfinished.pop()
        while stack:
            goal = resolved(stack.pop(), program.find)
            key = key_of(goal) if type(goal) is tuple and not program.find(key_of(goal)) else ("", 0)
            if key in _IN_TURN:
                stack += goal[1:]
            elif key in ((";", 2), ("|", 2)):
                unfinished.append((goals[:], [*stack, goal[2]]))
                stack.append(goal[1])
            elif key[0] == "maplist" and type(closure := unqualified(goal[1])) in (str, tuple):
                each = resolved(add_arguments(goal[1], goal[2:]), program.find)
                goals += (closure if type(closure) is str else ("", closure), each)
            elif type(goal) is tuple:
                goals.append(goal)
        ways.append([goal for goal in goals if type(goal) is tuple])
        if len(ways) > MAX_WAYS:
            return None
    return ways


def _read(program: Program, head: Any, body: list[Any], places: set[Place]) -> set[Place]:
    """Those of the places whose argument this way through a clause may bind or look at."""
    wrong: set[Place] = set()
    outputs: list[tuple[Place, Any]] = []
    equations: list[Any] = []
    inputs = [head[p] for p in range(1, key_of(head)[1] + 1) if (key_of(head), p) not in places]
    for goal in body:
        key = key_of(goal)
        if key == ("=", 2) and Var in map(type, goal):
            equations.append(goal if type(goal[1]) is Var else ("=", goal[2], goal[1]))
            continue
        for position in range(1, len(goal)):
            if (key, position) in places:
                outputs.append(((key, position), goal[position]))
            else:
                inputs.append(goal[position])
        hidden = {call.key for call in calls(goal, program.find) if call.through}
        wrong.update(place for place in places if place[0] in hidden)
    made = Counter([term for _, term in outputs if type(term) is Var] + [each[1] for each in equations])
    seen = {*variables(("", *inputs)), *[variable for variable, count in made.items() if count > 1]}
    while tests := [each for each in equations if each[1] in seen]:
        equations = [each for each in equations if each[1] not in seen]
        seen.update(variables(("", *tests)))
    return wrong | {place for place, term in outputs if type(term) is not Var or term in seen}
