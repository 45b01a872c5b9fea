"""What a goal may do besides pure logic, looking through every predicate that it reaches."""

from __future__ import annotations

from ..terms.core import Key, Term
from .callgraph import components
from .database import Predicate, Program
from .goals import calls
from .registry import nature_of

_PURE = {("=", 2), ("true", 0), ("fail", 0), ("false", 0), (",", 2), (";", 2), ("|", 2)}
_TESTS = {("!", 0), ("->", 2), ("*->", 2), ("\\+", 1), ("findall", 3), ("findall", 4)}


def natures(program: Program, goal: Term, in_library: bool = False) -> set[str]:
    """Some of ``test``, ``output`` and ``effect``, as in the registry, and ``unknown``.

    A cut, a condition and a negation are tests. An exception, or a goal not known yet, is unknown.
    """
    found: set[str] = set()
    for call in calls(goal, None if in_library else program.find, connectives=True):
        found |= _of_predicate(program, call.key, in_library)
    return found


def _of_predicate(program: Program, key: Key | None, in_library: bool) -> set[str]:
    if key is None:
        return {"unknown"}
    predicate = program.definition(key, in_library)
    if predicate is None:
        if nature := nature_of(key):
            return set() if nature in ("logical", "guide") else {nature}
        return set() if key in _PURE or key[0] == "call" else {"test" if key in _TESTS else "unknown"}
    known: dict[Predicate, set[str]] = program.derived.setdefault("natures", {})
    for members in components([predicate], lambda caller: _callees(program, caller), known):
        result: set[str] = set()
        known.update(dict.fromkeys(members, result))
        for member in members:
            for callee in _called(program, member):
                result |= _of_predicate(program, callee, member.in_library)
    return known[predicate]


def _called(program: Program, caller: Predicate) -> set[Key | None]:
    replaced = None if caller.in_library else program.find
    rules = [clause for clause in caller.clauses if not clause.is_fact]
    return {call.key for clause in rules for call in calls(clause.body, replaced, connectives=True)}


def _callees(program: Program, caller: Predicate) -> list[Predicate]:
    found = [program.definition(callee, caller.in_library) for callee in _called(program, caller) if callee]
    return [callee for callee in found if callee]
