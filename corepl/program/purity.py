"""What a goal may do besides pure logic, looking through every predicate that it reaches."""

from __future__ import annotations

from collections.abc import Iterator

from ..terms.core import Key, Term, key_of
from ..terms.walk import nodes
from .callgraph import components
from .database import Predicate, Program
from .goals import COMPARISONS, calls
from .registry import nature_of

_PURE = {("=", 2), ("true", 0), ("fail", 0), ("false", 0), (",", 2), (";", 2), ("|", 2)}
_TESTS = {("!", 0), ("->", 2), ("*->", 2), ("\\+", 1), ("findall", 3), ("findall", 4)}
_FREEZING = {("freeze", 2), ("when", 2)}
_ARITHMETIC = {(name, 2) for name in ("is", *COMPARISONS)}
CHANGING_NUMBERS = {("random", 1), ("random_float", 0), ("cputime", 0), ("realtime", 0)}
_CHANCE = ("$chance", 0)  # stands for arithmetic on one of those


def natures(program: Program, goal: Term, in_library: bool = False) -> set[str]:
    """Some of ``test``, ``output`` and ``effect``, as in the registry, and ``unknown``.

    A cut, a condition and a negation are tests. An exception, or a goal not known yet, is unknown.
    So is one that is put off by freeze/2 or when/2, which is also ``freezing``.
    """
    found: set[str] = set()
    for key in _keys(program, goal, in_library):
        found |= natures_of(program, key, in_library)
    return found


def _keys(program: Program, body: Term, in_library: bool) -> Iterator[Key | None]:
    for call in calls(body, None if in_library else program.find, connectives=True):
        yield call.key
        if call.key in _ARITHMETIC and any(key_of(node) in CHANGING_NUMBERS for node in nodes(call.goal)):
            yield _CHANCE


def natures_of(program: Program, key: Key | None, in_library: bool = False) -> set[str]:
    """The same for any call of one predicate."""
    if key is None:
        return {"unknown"}
    predicate = program.definition(key, in_library)
    if predicate is None:
        if key == _CHANCE:
            return {"effect"}
        if key in _FREEZING:
            return {"unknown", "freezing"}
        if nature := nature_of(key):
            return set() if nature in ("logical", "guide") else {nature}
        return set() if key in _PURE or key[0] == "call" else {"test" if key in _TESTS else "unknown"}
    known: dict[Predicate, set[str]] = program.derived.setdefault("natures", {})
    for members in components([predicate], lambda caller: _callees(program, caller), known):
        result: set[str] = set()
        known.update(dict.fromkeys(members, result))
        for member in members:
            for callee in _called(program, member):
                result |= natures_of(program, callee, member.in_library)
    return known[predicate]


def _called(program: Program, caller: Predicate) -> set[Key | None]:
    return {key for rule in caller.rules for key in _keys(program, rule.normal, caller.in_library)}


def _callees(program: Program, caller: Predicate) -> list[Predicate]:
    found = [program.definition(callee, caller.in_library) for callee in _called(program, caller) if callee]
    return [callee for callee in found if callee]
