"""The clauses that a call runs: the user's, the library's, or those that model a built-in.

The solver runs clauses as they stand. Whatever reads their shape instead reads ``Definition.ways``, in which

    p(N, S) :- cell(N, S, T), p(s(N), T).        cell(X, S, T) :- S = [X|T].

is ``p(N, [N|T]) :- p(s(N), T)``, so that neither an equation nor a helper makes a difference.
"""

from __future__ import annotations

import os
from collections.abc import Hashable
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from ....program.callgraph import call_graph
from ....program.clause import Clause
from ....program.database import Program, split_clause
from ....program.goals import calls, is_failure
from ....program.hooks import hook_arity
from ....program.kinds import kind_of, needs_ancestors
from ....program.purity import natures_of
from ....program.registry import LIBRARY
from ....program.ways import SolvedWay, can_avoid, solved_ways, ways
from ....syntax.reader import Reader
from ....syntax.shapes import has_functor, is_binary
from ....syntax.writer import format_indicator
from ....terms.core import CONS, NIL, Key, Var, key_of, same_constant
from ....terms.rational import is_variant, variant_key
from ....terms.unify import Bindings
from ....terms.walk import copy, is_cyclic, nodes, variables
from ..types.graphs import Stuck
from .patterns import is_small

MATCHER = "$$match"
_HARMLESS = {"coinductive", "inductive", "discontiguous", "multifile", "table"}
_MOST_UNFOLDED = 64  # helpers in one way, since helpers that call others twice would multiply


@cache
def models() -> dict[Key, list[Clause]]:
    with open(os.path.join(os.path.dirname(__file__), "models.pl"), encoding="utf-8") as file:
        reader = Reader(file.read(), "models")
    found: dict[Key, list[Clause]] = {}
    while read := reader.read():
        clause = Clause(*split_clause(read.term), in_library=True)
        found.setdefault(key_of(clause.head), []).append(clause)
    return found


class Definition:
    def __init__(self, definitions: Definitions, key: Key, clauses: list[Clause], in_library: bool) -> None:
        self.key = key
        self.clauses = clauses
        self.in_library = in_library
        self._definitions = definitions
        program = definitions.program
        self.tabled = not in_library and "table" in program.predicate(key).declarations
        kind = ("inductive" if key in models() else "plain") if in_library else kind_of(program, key).name
        self.may_be_endless, self.is_coinductive = kind != "inductive", kind == "coinductive"
        recursive = self._calls_itself if in_library else call_graph(program).is_recursive(key)
        own = frozenset([key]) if in_library else call_graph(program).component(key)
        self.cycle = own if recursive else frozenset()  # the predicates that it is recursive with
        self.writable: list[int] | None = None  # the places that it may produce, once modes.py has guessed

    def next_for(self, constant: Any, start: int) -> int:
        """Return the place of the next clause that may fit a goal with this first argument."""
        while start < len(self.clauses):
            first = self.clauses[start].head[1]
            if type(first) is Var or same_constant(first, constant):
                break
            start += 1
        return start

    def callee(self, key: Key | None) -> Definition | None:
        """Return what a call in these clauses runs, or None if no lemma can speak of that."""
        with suppress(Stuck):
            return self._definitions.find(key, self.in_library) if key else None
        return None

    @cached_property
    def is_pure(self) -> bool:
        return not natures_of(self._definitions.program, self.key, self.in_library)

    @cached_property
    def commits(self) -> bool:
        """This is true if it reaches a cut, a condition or another test."""
        return "test" in natures_of(self._definitions.program, self.key, self.in_library)

    @cached_property
    def has_base_case(self) -> bool:
        """This is true if some clause of its cycle has a way that makes no recursive call."""
        program = None if self.in_library else self._definitions.program
        members = filter(None, map(self.callee, self.cycle))
        clauses = (clause for member in members for clause in member.clauses)
        return not self.cycle or any(can_avoid(program, clause.normal, self.cycle) for clause in clauses)

    @cached_property
    def is_helper(self) -> bool:
        """This is true if it has one clause that does not call itself, so a call can be unfolded for free."""
        return len(self.clauses) == 1 and not self.tabled and not self._calls_itself

    @cached_property
    def ways(self) -> list[SolvedWay]:
        """These are the ways that may succeed, with their equations solved and their helpers unfolded."""
        return [self._unfolded(way) for clause in self.clauses for way in solved_ways(clause)]

    @cached_property
    def is_append(self) -> bool:
        """This is true of append/3, under any name and in any spelling.

        It may have cuts, and negations that look only at its first argument, as an if-then-else has.
        """
        name, arity = self.key
        if self.in_library or arity != 3 or not self.cycle or self.tabled or self._branches != 2:
            return self.in_library and self.key == ("append", 3)
        x, front, back, whole = Var(), Var(), Var(), Var()
        base = ("", (name, NIL, back, back))
        step = ("", (name, (CONS, x, front), back, (CONS, x, whole)), (name, front, back, whole))
        own = [
            ("", head, *[goal for goal in goals if not _selects(goal, head[1])]) for head, goals in self.ways
        ]
        return all(any(is_variant(way, wanted) for way in own) for wanted in (base, step))

    @cached_property
    def _branches(self) -> int:
        """This counts the ways through its clauses, and those that fail too if they may first do anything."""
        return sum(not _only_fails(goals) for clause in self.clauses for goals in ways(clause.normal))

    @cached_property
    def _calls_itself(self) -> bool:
        return any(call.key == self.key for clause in self.clauses for call in calls(clause.normal))

    def _unfolded(self, way: SolvedWay) -> SolvedWay:
        place = unfolded = 0
        while place < len(way.goals) and unfolded < _MOST_UNFOLDED:
            if longer := self._unfolded_at(way, place):
                way, unfolded = longer, unfolded + 1
            else:
                place += 1
        return way

    def _unfolded_at(self, way: SolvedWay, place: int) -> SolvedWay | None:
        """Put a helper's goals in the place of its call. Return None if that goal must stay."""
        helper = self.callee(key_of(way.goals[place]))
        if not (helper and helper.is_helper and helper._branches == 1):
            return None
        if helper.in_library != self.in_library:
            return None  # the names in its goals would change their meaning
        if helper.cycle and helper.is_coinductive and not (self.is_coinductive and self.key in helper.cycle):
            return None  # it may be what lets a loop close
        inner, bindings = next(solved_ways(helper.clauses[0]), None), Bindings("off")
        try:
            if not (inner and bindings.unify(inner.head, way.goals[place])) or is_cyclic(inner.head):
                return None
            _, head, *goals = copy(("", way.head, *way.goals[:place], *inner.goals, *way.goals[place + 1 :]))
            return SolvedWay(head, goals)
        finally:
            bindings.undo(0)


def _only_fails(goals: list[Any]) -> bool:
    """Tell whether a way is no more than the missing else branch of some equations."""
    refuted = all(has_functor(goal, "\\+", 1) and is_binary(goal[1], "=") for goal in goals[:-1])
    return bool(goals) and refuted and is_failure(goals[-1])


def _selects(goal: Any, argument: Any) -> bool:
    """Tell whether a goal only helps to choose a clause by this argument."""
    if has_functor(goal, "\\+", 1):
        return set(variables(goal)) <= set(variables(argument))
    return has_functor(goal, "!", 0)


class Definitions:
    """This finds the definitions of one program, and reads each once."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.found: dict[tuple[Key, bool], Definition | None] = {}
        self._patterns: dict[Hashable, int] = {}

    def find(self, key: Key, in_library: bool) -> Definition | None:
        """Return what a call from the user's clauses, or from the library's, runs. A built-in has None."""
        if (key, in_library) not in self.found:
            self.found[key, in_library] = self._read(key, in_library)
        return self.found[key, in_library]

    def matcher(self, pattern: Any) -> tuple[Definition, list[Var]]:
        """Return a fact whose arguments are a pattern and then its variables, and also those variables."""
        parts = variables(pattern)
        if not is_small(pattern) or any(type(node) not in (tuple, Var, str, int) for node in nodes(pattern)):
            raise Stuck("it takes a stream apart by a pattern that is not known")
        number = self._patterns.setdefault(variant_key(pattern), len(self._patterns))
        key = (f"{MATCHER}{number}", len(parts) + 1)
        if (key, True) not in self.found:
            self.found[key, True] = Definition(self, key, [Clause(copy((key[0], pattern, *parts)))], True)
        found = self.found[key, True]
        assert found is not None
        found.writable = list(range(2, len(parts) + 2))
        return found, parts

    def _read(self, key: Key, in_library: bool) -> Definition | None:
        if not in_library:
            own = self.program.find(key)
            if own is None:
                return self.find(key, True)
            if key[0].startswith("$") and key in LIBRARY:  # the name of a library goal that may be resting
                raise Stuck(f"{format_indicator(key)} is the library's too")
            if odd := sorted(own.declarations.keys() - _HARMLESS):
                raise Stuck(f"{format_indicator(key)} is {odd[0]}")
            if own.template or own.table_modes:
                raise Stuck(f"{format_indicator(key)} is declared with modes")
            if needs_ancestors(self.program, key) and hook_arity(self.program, key):
                raise Stuck(f"{format_indicator(key)} has a success hook")
            return Definition(self, key, own.clauses, False)
        if key in models():
            return Definition(self, key, models()[key], True)
        written = self.program.definition(key, True)
        return None if written is None else Definition(self, key, written.clauses, True)
