"""Which goals a survey may pass over without hiding an error.

A survey remembers the *sort* of an unknown that is an integer, so a recursion may add up its calls' outputs.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from ...program.database import Predicate, Program
from ...program.goals import COMPARISONS, calls
from ...program.registry import nature_of
from ...syntax.shapes import is_binary
from ...terms.core import NIL, Var, deref, key_of, split_list
from ...terms.walk import is_cyclic, nodes

_TYPE_TESTS = "var nonvar atom integer float number atomic compound callable string is_list ground"
_TERM_TESTS = r"= \= == \== @< @> @=< @>= =@= \=@= dif subsumes_term unify_with_occurs_check"
_NEVER_RAISE = {
    *((name, 0) for name in ("true", "fail", "false", "!")),
    *((name, 1) for name in _TYPE_TESTS.split()),
    *((name, 2) for name in _TERM_TESTS.split()),
    *(("call", arity) for arity in range(1, 9)),
    *(("once", 1), ("ignore", 1), ("not", 1), ("forall", 2), ("findall", 3), ("copy_term", 2)),
}
ANY, INTEGER, NATURAL = range(3)  # the sorts, each within the one before
_OPERATIONS = {
    **dict.fromkeys([("+", 2), ("*", 2), ("max", 2), ("min", 2)], NATURAL),
    **dict.fromkeys([("-", 2), ("-", 1), ("abs", 1)], INTEGER),
}
"""Each with the narrowest sort that it never leaves."""

Sorts: TypeAlias = dict[Var, int]


def sort_of(term: Any, sorts: Sorts) -> int:
    term = deref(term)
    if type(term) is int:
        return NATURAL if term >= 0 else INTEGER
    return sorts.get(term, ANY) if type(term) is Var else ANY


def _sort_of_value(expression: Any, sorts: Sorts) -> int:
    if is_cyclic(expression):
        return ANY
    return min(
        _OPERATIONS.get(key_of(part), ANY) if type(part) is tuple else sort_of(part, sorts)
        for part in nodes(expression)
    )


def output_sort(goal: Any, sorts: Sorts) -> tuple[Any, int] | None:
    """For a built-in that raises no error and leaves an argument an integer: that, and its sort."""
    key = key_of(goal)
    if key == ("integer", 1):
        return goal[1], INTEGER
    if key == ("is", 2):
        return (goal[1], sort) if (sort := _sort_of_value(goal[2], sorts)) else None
    if key == ("plus", 3):
        sort = min(sort_of(goal[1], sorts), sort_of(goal[2], sorts))
    elif key == ("succ", 2):
        sort = NATURAL if sort_of(goal[1], sorts) == NATURAL else ANY
    else:
        sort = NATURAL if key == ("length", 2) and split_list(goal[1])[1] == NIL else ANY
    fits = sort and (type(deref(goal[-1])) is Var or sort_of(goal[-1], sorts) == NATURAL)
    return (goal[-1], sort) if fits else None


def may_raise(program: Program, goal: Any, sorts: Sorts) -> bool:
    """Whether some instance of a goal may raise an error."""
    bodies, seen = [(goal, False)], set[Predicate]()
    for body, in_library in bodies:
        for call in calls(body, None if in_library else program.find):
            if call.key is None:
                return True
            if not (predicate := program.definition(call.key, in_library)):
                if not _is_safe(call.goal, sorts):
                    return True
            elif predicate not in seen:
                seen.add(predicate)
                bodies += [(rule.normal, predicate.in_library) for rule in predicate.rules]
    return False


def _is_safe(goal: Any, sorts: Sorts) -> bool:
    key = key_of(goal)
    if is_binary(goal, *COMPARISONS):
        return all(_sort_of_value(side, sorts) for side in goal[1:])
    if is_binary(goal, "=.."):
        parts, tail = split_list(goal[2])
        return tail == NIL and bool(parts) and type(deref(parts[0])) is str
    if is_binary(goal, "sort", "msort", "memberchk"):
        return split_list(goal[2 if goal[0] == "memberchk" else 1])[1] == NIL
    return key in _NEVER_RAISE or nature_of(key) == "guide" or output_sort(goal, sorts) is not None
