"""The machine with tables, which last for one query."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...program.callgraph import call_graph
from ...program.goals import calls
from ..loops.machine import LoopMachine
from .goals import Goal, Recursion, Unsettled

if TYPE_CHECKING:
    from ...program.database import Predicate
    from ...terms.core import Key, Term
    from .answer_tables import Consumer, Table
    from .attempts import Attempt
    from .keys import Keys
    from .repeats import Usage


class Tables:
    def __init__(self, m: TableMachine) -> None:
        self._machine = m
        self.usage: dict[Recursion, Usage] = {}

        # Goals that are decided (deciding.py).
        self.goals: dict[Hashable, Goal] = {}
        self.unsettled: list[Goal] = []
        self.doubted: list[Goal] = []
        self.attempt: Attempt | None = None  # the innermost run of a goal's clauses
        self.hits = 0  # calls that found their goal here
        self.hasty = True  # whether provisional results may still be dropped instead of settled

        # Goals whose answers are tabled (tabled.py).
        self.answers: dict[Hashable, Table] = {}
        self.incomplete: list[Table] = []
        self.producing: list[Table] = []  # those whose first call has not come back
        self.agenda: list[Consumer] = []
        self.descending: Predicate | None = None  # the flexible one whose present recursion cannot loop

        self._changes = -1
        self._rules: Any = None  # stands for the program's rules as they were
        self._entered: set[Key | None] = set()
        self._read: dict[Predicate, int] = {}  # the dynamic predicates that the tables may rest on

    @cached_property
    def keys(self) -> Keys:
        from .keys import Keys

        return Keys(self._machine)

    def before_effect(self) -> None:
        if self.attempt is not None:
            raise Unsettled

    def enter(self, key: Key) -> None:
        """Before a predicate's table is used: drop everything if a clause that mattered has changed."""
        program = self._machine.program
        if self._changes != program.changes and not self.unsettled and not self.incomplete:
            self._changes = program.changes
            rules = program.derived.setdefault("tables", object())
            if rules is not self._rules or any(p.changes != then for p, then in self._read.items()):
                self._rules = rules
                self.abolish()
        self._rest_on_calls(key)

    def note_goal(self, goal: Term) -> None:
        """A built-in calls a goal, which no clause of a table that is being filled need show."""
        for call in calls(goal, self._machine.program.find) if self.incomplete else ():
            self._rest_on_calls(call.key)

    def note_read(self, predicates: Iterable[Predicate]) -> None:
        """A built-in such as clause/2 looks at these, so a table that is being filled rests on them."""
        if self.incomplete:
            self._rest_on(predicates)

    def _rest_on_calls(self, key: Key | None) -> None:
        if key not in self._entered:
            self._entered.add(key)
            program = self._machine.program
            graph = call_graph(program)
            is_opaque = key is None or graph.is_opaque(key)
            reached = map(program.predicate, graph.reachable([key] if key else []))
            self._rest_on(program.predicates() if is_opaque else reached)

    def _rest_on(self, predicates: Iterable[Predicate]) -> None:
        for predicate in predicates:
            if predicate.dynamic:
                self._read.setdefault(predicate, predicate.changes)

    def abolish(self) -> None:
        """Forget all that is finished."""
        self.goals = {goal.name: goal for goal in self.unsettled}
        self.answers = {table.name: table for table in self.incomplete}
        if not self.goals and not self.answers:
            self._entered, self._read = set(), {}
            vars(self).pop("keys", None)


class TableMachine(LoopMachine):
    tables: Tables

    def reset(self) -> None:
        super().reset()
        self.tables = Tables(self)

    @property
    def is_deciding(self) -> bool:
        return self.tables.attempt is not None

    @property
    def unfinished_tables(self) -> int:
        return len(self.tables.producing)

    @contextmanager
    def dry_run(self) -> Iterator[None]:
        """It takes over no search that is under way, and its tables go, since their output is yet to come."""
        tables = self.tables
        usage, tabled = tables.usage, len(tables.answers)
        visits = [(each, each.visit) for each in usage.values()]
        tables.usage = dict(usage)
        for each, _ in visits:
            each.visit = None
        try:
            with super().dry_run():
                yield
        finally:
            while len(tables.answers) > tabled:
                tables.answers.popitem()
            tables.usage = usage
            for each, visit in visits:
                each.visit = visit
