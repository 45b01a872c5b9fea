"""A lambda in a resting goal keeps its variables as they were when the goal was called.

Each call of a lambda copies it as it then stands. Run eagerly, ``maplist([A,B]>>(B is 2*A), X, Y)`` has made
all its calls before a later goal binds B. So a goal that rests takes its own copy of each lambda that it does
nothing with but call. Any other lambda is an ordinary term, whose variables ``sharing.py`` watches.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from ...program.database import Program
from ...program.goals import add_arguments, calls, names_the_library, unqualified
from ...program.registry import nature_of
from ...syntax.shapes import is_binary
from ...terms.core import Term, Var, deref, key_of
from ...terms.rational import variant_key
from ...terms.unify import Bindings
from ...terms.walk import copy, variables
from .producers import Producer

MOST_CALLS = 64  # that a lambda is followed through; past that it counts as an ordinary term


def with_own_lambdas(
    program: Program, producer: Producer, goal: Any, stays: Callable[[Var], object]
) -> tuple[Any, list[Var]]:
    """The goal with new variables in its lambdas, and those. A variable that ``stays`` is not replaced."""
    lambdas: list[Any] = []
    hole = Var()
    outline = _with_lambdas(producer, goal, lambda found: lambdas.append(found) or hole)  # type: ignore[func-returns-value]
    if not lambdas or not _only_calls(program, outline, hole, producer.predicate.in_library):
        return goal, []
    heads = [deref(each[1]) for each in lambdas]
    shared = set(variables(("", outline, *[head[1] for head in heads if is_binary(head, "/")])))
    renaming = {v: v if v in shared or stays(v) else Var() for v in variables(("", *lambdas))}
    own = [new for old, new in renaming.items() if new is not old]
    return _with_lambdas(producer, goal, lambda found: copy(found, renaming)), own


def _with_lambdas(producer: Producer, goal: Any, replace: Callable[[Any], Term]) -> Any:
    """The goal with another term for each lambda that is one of its closures, or an argument of one."""

    def replaced(term: Any) -> Any:
        return replace(deref(term)) if is_binary(deref(term), ">>") else term

    parts = list(goal)
    for position in producer.state:
        closure = deref(goal[position])
        if type(closure) is tuple and not is_binary(closure, ">>"):
            parts[position] = (closure[0], *map(replaced, closure[1:]))
        else:
            parts[position] = replaced(closure)
    return tuple(parts)


def _only_calls(program: Program, goal: Any, hole: Var, in_library: bool) -> bool:
    """Whether the term in the goal's hole is only handed on and called: not looked at or returned."""
    seen: set[Hashable] = set()
    queue = [(_outline(goal, hole), in_library)]
    for (_, goal, hole), in_library in queue:
        if (name := (variant_key(("", goal, hole)), in_library)) in seen:
            continue
        seen.add(name)
        following = _calls_with(program, goal, hole, in_library)
        if following is None or len(seen) > MOST_CALLS:
            return False
        queue += following
    return True


def _calls_with(program: Program, goal: Any, hole: Var, in_library: bool) -> list[tuple[Any, bool]] | None:
    """The outlines of the calls that a goal hands its hole to, or None if it does anything else with that."""
    key = key_of(goal)
    predicate = program.definition(key, in_library)
    if predicate is None and key[0] == "call" and hole not in variables(("", *goal[2:])):
        called = add_arguments(goal[1], goal[2:])
        return _holding(program, called, hole, False)
    if predicate is None or predicate.dynamic:
        return [] if nature_of(key) == "guide" else None
    found: list[tuple[Any, bool]] = []
    for clause in predicate.clauses:
        _, head, body = copy(("", clause.head, clause.normal))
        _, call, held = copy(("", goal, hole))
        others = [variable for variable in variables(call) if variable is not held]
        if Bindings("off").unify(head, call):
            if type(held := deref(held)) is not Var or held in variables(("", *others)):
                return None
            found += _holding(program, body, held, predicate.in_library)
    return found


def _holding(program: Program, body: Term, hole: Var, in_library: bool) -> list[tuple[Any, bool]]:
    """The outline of each call in a body that holds the hole, and whether it is the library's."""
    return [
        (
            _outline(unqualified(call.goal), hole),
            in_library and not call.through or names_the_library(call.goal),
        )
        for call in calls(body, None if in_library else program.find)
        if call.key and hole in variables(call.goal)
    ]


def _outline(goal: Any, hole: Var) -> Any:
    """A copy of a goal and its hole, with a new variable for each argument that lacks the hole."""
    return copy(("", (goal[0], *[part if hole in variables(part) else Var() for part in goal[1:]]), hole))
