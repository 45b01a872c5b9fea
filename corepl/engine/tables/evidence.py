"""Evidence arguments: outputs that a recursion builds and never looks at.

An argument is evidence if every call inside the recursion passes it a variable that nothing else binds or
reads. Whether such a goal holds does not depend on what its subgoals answer, so it can be decided like a
ground goal, and the answers be joined up afterwards.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile
from typing import Any, TypeAlias

from ...program.clause import Clause
from ...program.database import Program
from ...program.goals import add_arguments, calls, resolved, unqualified
from ...program.ways import SolvedWay, ways
from ...syntax.shapes import is_binary
from ...terms.core import Key, Var, deref, key_of
from ...terms.unify import Bindings
from ...terms.walk import copy, variables

Place: TypeAlias = tuple[Key, int]


def evidence_places(program: Program, component: frozenset[Key]) -> dict[Key, tuple[int, ...]]:
    """For each predicate of a recursion, the positions of its evidence arguments."""
    recursive = [
        _solved(program, rule, goals)
        for key in component
        for rule in program.predicate(key).rules
        for goals in _scopes(rule.normal)
        if any(call.key in component for goal in goals for call in calls(goal, program.find))
    ]
    places = {place for key in component for place in _places(key)}
    while places and (read := {place for way in recursive for place in _read(program, way, places)}):
        places -= read
    return {key: tuple(p for _, p in _places(key) if (key, p) in places) for key in component}


def compared_places(program: Program, component: frozenset[Key]) -> set[Place]:
    """The places whose argument may reach an equation that follows a recursive call."""
    rules = [rule for key in component for rule in program.predicate(key).rules]
    places: set[Place] = set()
    while True:
        found: set[Place] = set()
        for rule in rules:
            goals = [call.goal for call in calls(rule.normal, program.find) if call.key]
            reached = [goal[at] for goal in goals for key, at in _places(key_of(goal)) if (key, at) in places]
            after_a_call = dropwhile(lambda goal: key_of(goal) not in component, goals)
            if reached or any(is_binary(goal, "=") for goal in after_a_call):
                reached += [goal for goal in goals if is_binary(goal, "=")]
            own = set(variables(("", *reached)))
            found |= {
                (key, at) for key, at in _places(key_of(rule.head)) if own & set(variables(rule.head[at]))
            }
        if found <= places:
            return places
        places |= found


def _places(key: Key) -> list[Place]:
    _, arity = key
    return [(key, position) for position in range(1, arity + 1)]


def _scopes(body: Any) -> Iterator[list[Any]]:
    """The ways through a body. A negation ends ways of its own, in which an equation is only a test."""
    for way in ways(body):
        goals: list[Any] = []
        for goal in way:
            if key_of(goal) == ("\\+", 1):
                for inner in _scopes(goal[1]):
                    yield goals + [("\\=", *each[1:]) if is_binary(each, "=") else each for each in inner]
            else:
                goals.append(goal)
        yield goals


def _solved(program: Program, rule: Clause, goals: list[Any]) -> SolvedWay:
    """A copy of a way with its equations applied. It stays even if it must fail, since it may cut first."""
    _, head, *goals = copy(("", rule.head, *goals))
    bindings, left = Bindings("off"), []
    for term in goals:
        goal = resolved(term, program.find)
        key = name, _ = key_of(goal)
        if name == "maplist" and not program.find(key) and type(goal) is tuple:
            _, closure, *lists = goal
            if type(unqualified(closure)) in (str, tuple):  # each list stands for its elements
                left += [("", closure), resolved(add_arguments(closure, tuple(lists)), program.find)]
                continue
        if not (is_binary(goal, "=") and bindings.unify(goal[1], goal[2])):
            left.append(goal)
    return SolvedWay(head, left)


def _read(program: Program, way: SolvedWay, places: set[Place]) -> set[Place]:
    """Those of the places whose argument this way through a clause may bind or look at."""
    outputs: list[tuple[Place, Any]] = []
    inputs = [way.head[p] for key, p in _places(key_of(way.head)) if (key, p) not in places]
    hidden: set[Key | None] = set()  # what is called from inside a goal
    for goal in way.goals:
        for key, position in _places(key_of(goal)):
            if (key, position) in places:
                outputs.append(((key, position), deref(goal[position])))
            else:
                inputs.append(goal[position])
        hidden.update(call.key for call in calls(goal, program.find) if call.goal is not goal)
    made = Counter(term for _, term in outputs if type(term) is Var)
    unread = {variable for variable, count in made.items() if count == 1} - set(variables(("", *inputs)))
    wrong = {place for place, term in outputs if type(term) is not Var or term not in unread}
    return wrong | {(key, position) for key, position in places if key in hidden}
