"""The clauses that a call runs, and guesses at how to treat it. A bad guess can only lose a proof."""

from __future__ import annotations

import os
from collections.abc import Hashable
from functools import cache, cached_property
from typing import Any

from ....program.callgraph import call_graph
from ....program.database import Program, split_clause
from ....program.goals import calls, unqualified
from ....program.kinds import kind_of
from ....program.purity import natures_of
from ....program.registry import LIBRARY
from ....syntax.reader import Reader
from ....syntax.writer import format_indicator
from ....terms.core import CONS, NIL, Key, Term, Var, key_of, same_constant
from ....terms.rational import is_variant, variant_key
from ....terms.walk import copy, nodes, variables
from ..types.graphs import Stuck
from .facts import is_small

MATCHER = "$$match"
_COMPARISONS = {(name, 2) for name in ("<", ">", "=<", ">=", "=:=", "=\\=")}
_HARMLESS = {"coinductive", "inductive", "discontiguous", "multifile", "table"}


@cache
def models() -> dict[Key, list[tuple[Term, Term]]]:
    with open(os.path.join(os.path.dirname(__file__), "models.pl"), encoding="utf-8") as file:
        reader = Reader(file.read(), "models")
    found: dict[Key, list[tuple[Term, Term]]] = {}
    while read := reader.read():
        head, body = split_clause(read.term)
        found.setdefault(key_of(head), []).append((head, body))
    return found


class Definition:
    def __init__(self, definitions: Definitions, key: Key, clauses: list[Any], in_library: bool) -> None:
        self.key = key
        self.clauses: list[tuple[Any, Any]] = clauses  # heads and bodies
        self.in_library = in_library
        self._definitions = definitions
        program = definitions.program
        self.tabled = not in_library and "table" in program.predicate(key).declarations
        kind = ("inductive" if key in models() else "plain") if in_library else kind_of(program, key).name
        self.may_be_endless, self.is_coinductive = kind != "inductive", kind == "coinductive"
        if in_library:
            recursive = any(call.key == key for _, body in clauses for call in calls(body))
        else:
            recursive = call_graph(program).is_recursive(key)
        own = frozenset([key]) if in_library else call_graph(program).component(key)
        self.cycle = own if recursive else frozenset()  # the predicates that it is recursive with

    def next_for(self, constant: Any, start: int) -> int:
        """The place of the next clause that may fit a goal with this first argument."""
        while start < len(self.clauses):
            first = self.clauses[start][0][1]
            if type(first) is Var or same_constant(first, constant):
                break
            start += 1
        return start

    @cached_property
    def is_pure(self) -> bool:
        return not natures_of(self._definitions.program, self.key, self.in_library)

    @cached_property
    def commits(self) -> bool:
        """Whether it reaches a cut, a condition or another test."""
        return "test" in natures_of(self._definitions.program, self.key, self.in_library)

    @cached_property
    def is_append(self) -> bool:
        """Whether it is append/3, under any name."""
        name, arity = self.key
        if self.in_library or arity != 3 or len(self.clauses) != 2 or self.tabled:
            return self.in_library and self.key == ("append", 3)
        x, front, back, whole = Var(), Var(), Var(), Var()
        base = ("", (name, NIL, back, back), "true")
        step = ("", (name, (CONS, x, front), back, (CONS, x, whole)), (name, front, back, whole))
        return all(
            is_variant(("", *own), other) for own, other in zip(self.clauses, (base, step), strict=True)
        )

    @cached_property
    def has_base_case(self) -> bool:
        ending: set[Key] = set()
        members = [self._definitions.find(key, self.in_library) for key in self.cycle]
        while more := {
            member.key
            for member in members
            if member and member.key not in ending
            if any(_avoids(body, self.cycle - ending) for _, body in member.clauses)
        }:
            ending |= more
        return self.key in ending or not self.cycle

    @cached_property
    def writable(self) -> list[int]:
        """The arguments that some clause may bind."""
        return [
            place for place in range(1, self.key[1] + 1) if self.may_bind(place) and not self._reads(place)
        ]

    def _reads(self, place: int) -> bool:
        """Whether some clause computes with a part of this argument that it gets in no other way."""
        for head, body in self.clauses:
            own = set(variables(head[place])) - set(variables(head[:place] + head[place + 1 :]))
            for call in calls(body):
                used = call.goal[2] if call.key == ("is", 2) else call.goal if call.key in _COMPARISONS else 0
                if own.intersection(variables(used)):
                    return True
                own.difference_update(variables(call.goal))
        return False

    def may_bind(self, place: int) -> bool:
        """False if the argument is only handed on."""
        queue = [(self, place)]
        for definition, place in queue:
            for head, body in definition.clauses:
                if type(head[place]) is not Var:
                    return True
                for call in calls(body):
                    for inner, part in enumerate(call.goal if type(call.goal) is tuple else ()):
                        if part is head[place]:
                            callee = self._definitions.find(key_of(call.goal), definition.in_library)
                            if callee is None:
                                return True
                            if (callee, inner) not in queue:
                                queue.append((callee, inner))
        return False


def _avoids(body: Term, keys: frozenset[Key]) -> bool:
    """Whether some way through a body calls none of the predicates."""
    ways = [[body]]
    for count, goals in enumerate(ways):
        while goals:
            goal = unqualified(goals.pop())
            key = key_of(goal) if type(goal) in (tuple, str) else None
            if key in keys:
                break
            if key in ((",", 2), ("->", 2)):
                goals += goal[1:]
            elif key == (";", 2):
                if count > 100:
                    return True
                ways.append([*goals, goal[2]])
                goals.append(goal[1])
        else:
            return True
    return False


class Definitions:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.found: dict[tuple[Key, bool], Definition | None] = {}
        self._patterns: dict[Hashable, int] = {}

    def find(self, key: Key, in_library: bool) -> Definition | None:
        """What a call from the user's clauses, or from the library's, runs. None for a built-in."""
        if (key, in_library) not in self.found:
            self.found[key, in_library] = self._read(key, in_library)
        return self.found[key, in_library]

    def matcher(self, pattern: Any) -> tuple[Definition, list[Var]]:
        """A fact whose arguments are a pattern and then its variables; and those variables."""
        parts = variables(pattern)
        if not is_small(pattern) or any(type(node) not in (tuple, Var, str, int) for node in nodes(pattern)):
            raise Stuck("it takes a stream apart by a pattern that is not known")
        number = self._patterns.setdefault(variant_key(pattern), len(self._patterns))
        key = (f"{MATCHER}{number}", len(parts) + 1)
        if (key, True) not in self.found:
            definition = Definition(self, key, [(copy((key[0], pattern, *parts)), "true")], True)
            definition.writable = list(range(2, key[1] + 1))
            self.found[key, True] = definition
        found = self.found[key, True]
        assert found is not None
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
            return Definition(self, key, [(clause.head, clause.normal) for clause in own.clauses], False)
        if key in models():
            return Definition(self, key, models()[key], True)
        written = self.program.definition(key, True)
        if written is None:
            return None
        return Definition(self, key, [(clause.head, clause.normal) for clause in written.clauses], True)
