"""Which goals a survey may pass over without hiding an error.

A *count* is a natural number. A survey remembers which of its unknowns are counts, so that a recursion may
add up the outputs of its calls.
"""

from __future__ import annotations

from collections.abc import Container
from typing import Any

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
_COUNTING = {(name, 2) for name in ("+", "*", "max", "min")}


def is_count(term: Any, counts: Container[Var]) -> bool:
    term = deref(term)
    return term >= 0 if type(term) is int else type(term) is Var and term in counts


def counted_by(goal: Any, counts: Container[Var]) -> Any:
    """The output of a built-in that is sure to make a count, or None."""
    if is_binary(goal, "is") and _sums_counts(goal[2], counts):
        return goal[1]
    if is_binary(goal, "length") and split_list(goal[1])[1] == NIL:
        return _if_open(goal[2])
    if key_of(goal) in (("succ", 2), ("plus", 3)) and all(is_count(each, counts) for each in goal[1:-1]):
        return _if_open(goal[-1])
    return None


def _if_open(output: Any) -> Any:
    return output if type(deref(output)) is Var or is_count(output, ()) else None


def _sums_counts(expression: Any, counts: Container[Var]) -> bool:
    return not is_cyclic(expression) and all(
        key_of(part) in _COUNTING if type(part) is tuple else is_count(part, counts)
        for part in nodes(expression)
    )


def may_raise(program: Program, goal: Any, counts: Container[Var]) -> bool:
    """Whether some instance of a goal may raise an error."""
    bodies, seen = [(goal, False)], set[Predicate]()
    for body, in_library in bodies:
        for call in calls(body, None if in_library else program.find):
            if call.key is None:
                return True
            if not (predicate := program.definition(call.key, in_library)):
                if not _is_safe(call.goal, counts):
                    return True
            elif predicate not in seen:
                seen.add(predicate)
                bodies += [(rule.normal, predicate.in_library) for rule in predicate.rules]
    return False


def _is_safe(goal: Any, counts: Container[Var]) -> bool:
    key = key_of(goal)
    if is_binary(goal, *COMPARISONS):
        return all(_sums_counts(side, counts) for side in goal[1:])
    if is_binary(goal, "=.."):
        parts, tail = split_list(goal[2])
        return tail == NIL and bool(parts) and type(deref(parts[0])) is str
    if is_binary(goal, "sort", "msort", "memberchk"):
        return split_list(goal[2 if goal[0] == "memberchk" else 1])[1] == NIL
    return key in _NEVER_RAISE or nature_of(key) == "guide" or counted_by(goal, counts) is not None
