"""Whether a recursion can come to ever new goals at all. If not, no lemma is worth looking for.

    safe(S) :- moves(S, Next), member(T, Next), safe(T).

T is a part of what a fact has looked up, so there are only finitely many goals. Any other argument may be
new.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Literal, TypeAlias

from ...terms.core import Key, key_of
from ...terms.walk import is_ground, variables
from ..callgraph import call_graph, per_component
from ..database import Predicate, Program
from ..goals import calls
from ..ways import SolvedWay, solved_ways
from . import norms
from .flow import DEEPEST_HELPER, LARGEST_HELPER, TooHard, budget

Growth: TypeAlias = Literal["computed", "built"]
"""New goals may come of arithmetic and other built-ins, or of ever larger terms."""


@per_component
def growth(program: Program, component: frozenset[Key]) -> frozenset[Growth]:
    origins = _Origins(program, budget(program, component))
    rules = [rule for key in component for rule in program.predicate(key).rules]
    try:
        return frozenset(
            each for rule in rules for way in solved_ways(rule) for each in origins.news(way, component)
        )
    except TooHard:
        return frozenset(["computed", "built"])


class _Origins:
    """Finds the *old* terms, the parts of the caller or of facts, in the manner of groundness analysis."""

    def __init__(self, program: Program, spend: Callable[[int], None]) -> None:
        self._program, self._spend = program, spend
        self._on_exit: dict[tuple[Predicate, frozenset[int]], frozenset[int]] = {}

    def news(self, way: SolvedWay, component: frozenset[Key]) -> Iterator[Growth]:
        """How the recursive calls on one way may be new."""
        program, old, sides = self._program, [way.head], []
        for goal in (call.goal for term in way.goals for call in calls(term, program.find)):
            if type(goal) is tuple and key_of(goal) not in component:
                sides.append(goal)
                old += self._old_after(goal, old, False, 0)
                continue
            for argument in goal[1:] if type(goal) is tuple else ():
                if not self._is_old(argument, old):
                    if type(argument) is tuple and not norms.part(argument, ("", *sides)):
                        yield "built"
                    own = set(variables(argument))
                    for side in (side for side in sides if not own.isdisjoint(variables(side))):
                        yield from _results(program, key_of(side))

    def _is_old(self, term: Any, old: list[Any]) -> bool:
        self._spend(len(old))
        return is_ground(term) or any(norms.part(term, each) for each in old)

    def _old_after(self, goal: Any, old: list[Any], in_library: bool, depth: int) -> list[Any]:
        """The arguments of a side goal that are old once it has succeeded."""
        helper = self._program.definition(key_of(goal), in_library)
        if helper is None or type(goal) is not tuple:
            return []
        if not helper.in_library and not _results(self._program, helper.key):
            return [goal]
        if helper.size > LARGEST_HELPER or depth > DEEPEST_HELPER:
            return []
        given = frozenset(position for position in range(1, len(goal)) if self._is_old(goal[position], old))
        return [goal[position] for position in self._exit(helper, given, depth + 1)]

    def _exit(self, helper: Predicate, given: frozenset[int], depth: int) -> frozenset[int]:
        """A greatest fixed point, since a recursive call is taken to do as the helper does."""
        mode = (helper, given)
        if mode not in self._on_exit:
            before, self._on_exit[mode] = None, frozenset(range(1, helper.key[1] + 1))
            while before != self._on_exit[mode]:
                before = self._on_exit[mode]
                for head, goals in (way for clause in helper.clauses for way in solved_ways(clause)):
                    old = [head[position] for position in given]
                    for goal in goals:
                        old += self._old_after(goal, old, helper.in_library, depth)
                    self._on_exit[mode] &= {at for at in before if self._is_old(head[at], old)}
        return self._on_exit[mode]


def _results(program: Program, key: Key) -> set[Growth]:
    """How a side goal may make new values."""
    known: dict[Key, set[Growth]] = program.derived.setdefault("results", {})
    if key not in known:
        known[key] = _find_results(program, key)
    return known[key]


def _find_results(program: Program, key: Key) -> set[Growth]:
    if not program.find(key):
        return {"computed"}
    found: set[Growth] = set()
    for helper in map(program.predicate, call_graph(program).reachable([key])):
        if call_graph(program).called(helper.key):
            found.add("computed")
        clauses = helper.clauses if helper.size <= LARGEST_HELPER else []
        heads = [way.head for clause in clauses for way in solved_ways(clause) if type(way.head) is tuple]
        if any(type(argument) is tuple and not is_ground(argument) for head in heads for argument in head):
            found.add("built")
    return found
