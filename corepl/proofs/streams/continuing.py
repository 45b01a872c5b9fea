"""Goes on with an answer's resting producers, on a machine of their own, under the clauses as they were."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

from ...console import Console
from ...engine.core.memory import collector_paused
from ...engine.lazy.producers import producer_of
from ...engine.lazy.stepping import all_cells
from ...engine.machine import Machine
from ...errors import LimitReached
from ...program.clause import Clause
from ...program.database import Program
from ...settings import Settings
from ...terms.core import Term, Var, key_of
from ...terms.walk import copy, variables


class RestingGoal(NamedTuple):
    goal: Any
    in_library: bool
    outputs: tuple[int, ...]


class Clauses:
    """A program's clauses at one moment."""

    def __init__(self, program: Program) -> None:
        self.changes = program.changes
        self._terms = [(clause.head, clause.body) for p in program.predicates() for clause in p.clauses]
        self._empty = [p.key for p in program.predicates() if p.defined and not p.size]
        self._flags = dict(program.flags)
        self._program: Program | None = None

    @staticmethod
    def of(program: Program) -> Clauses:
        known = program.derived.get("clauses")
        if known is None or known.changes != program.changes:
            known = program.derived["clauses"] = Clauses(program)
        return known

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_program": None}

    def program(self) -> Program:
        if self._program is None:
            program = Program()
            program.flags = self._flags
            for head, body in self._terms:
                program.add(Clause(head, body))
            for key in self._empty:
                program.declare(key, "dynamic")
            self._program = program
        return self._program


class Continuation:
    """The answer's own terms are never bound: ``demand`` says what its variables would become."""

    def __init__(self, clauses: Clauses, goals: list[RestingGoal], settings: Settings) -> None:
        m = self._machine = Machine(clauses.program(), settings, Console(), may_loop=False)
        self._inner: dict[Var, Any] = {}
        _, *copies = copy(("", *[each.goal for each in goals]), self._inner)
        self._outer: dict[Var, Any] = {inner: outer for outer, inner in self._inner.items()}
        m.lazy.begin()
        for goal, (_, in_library, outputs) in zip(copies, goals, strict=True):
            producer = producer_of(m.program, m.program.predicate(key_of(goal), in_library))
            if producer and outputs:
                m.lazy.park(producer, goal, outputs)

    def is_open(self, variable: Var) -> bool:
        """Whether the variable is a producer's output, or has been."""
        inner = self._inner.get(variable)
        return inner is not None and (
            inner.ref is not None or self._machine.lazy.resting_on(inner) is not None
        )

    def demand(self, tails: list[Var], afresh: bool) -> list[Term]:
        """``afresh``: the limits on steps and time start again."""
        m, inner = self._machine, [self._inner[tail] for tail in tails]
        if afresh:
            m.limits.start(m)
        with collector_paused():
            found = m.apart(partial(all_cells, inner, 1), "bindings")
        m.limits.pause(m)
        if not found:
            raise LimitReached("lemma", "the stream goes on, but not after the choices that were made first")
        m.trail.clear()
        _, *values = copy(("", *inner), self._outer)
        self._inner.update({self._outer[variable]: variable for variable in variables(("", *inner))})
        return values
