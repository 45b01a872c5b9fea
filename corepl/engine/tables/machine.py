"""The machine with tables, which last for one query."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Any

from ...program.callgraph import call_graph
from ...program.goals import calls
from ..loops.machine import LoopMachine
from .answer_tables import AnswerTable
from .completion import COMPLETE, SubgoalTable, Unsettled
from .delays import Delay
from .keys import Keys
from .prospects import Prospects
from .tabled import ANSWER

if TYPE_CHECKING:
    from ...program.database import Predicate
    from ...terms.core import Key, Term
    from ..core.frames import CallFrame, Choice
    from .attempts import Attempt
    from .recursions import Recursion
    from .repeats import Usage
    from .tabled import Generator


class Tables(SubgoalTable):
    """The table of subgoals, with the state of its two policies and the clauses that it rests on."""

    def __init__(self, m: TableMachine) -> None:
        super().__init__()
        self._machine = m
        self.keys = Keys(m)

        self.attempt: Attempt | None = None  # the innermost evaluation of a truth value
        self.usage: dict[Recursion, Usage] = {}
        self.hits = 0  # calls that found their goal's truth value here
        self.hasty = True  # whether provisional results may still be dropped instead of settled

        self.generator: Generator | None = None  # the innermost evaluation of a set of answers
        self.delays: Delay | None = None  # the last literal that the present branch has delayed
        self.spared: list[tuple[int, Choice]] = []  # the heights of cuts, each with the choice below it
        self.ends = {ANSWER}  # the last frames of searches that tell conditional solutions from true ones
        self.descending: Predicate | None = None  # the flexible one whose present recursion cannot loop

        self._changes = -1
        self._rules: Any = None  # stands for the program's rules as they were
        self._entered: set[Key | None] = set()
        self._read: dict[Predicate, int] = {}  # the dynamic predicates that the tables may rest on

    def before_effect(self) -> None:
        """Give up deciding a goal, since a side effect belongs to the ordinary search."""
        if self.attempt is not None:
            raise Unsettled

    def enter(self, key: Key) -> None:
        """Before a predicate's table is used: drop everything if a clause that mattered has changed."""
        program = self._machine.program
        if self._changes != program.changes and not self.stack:
            self._changes = program.changes
            rules = program.derived.setdefault("tables", object())
            if rules is not self._rules or any(p.changes != then for p, then in self._read.items()):
                self._rules = rules
                self.abolish()
        self._rest_on_calls(key)

    def note_goal(self, goal: Term) -> None:
        """A built-in calls a goal, which no clause of a table that is being filled need show."""
        for call in calls(goal, self._machine.program.find) if self.stack else ():
            self._rest_on_calls(call.key)

    def note_read(self, predicates: Iterable[Predicate]) -> None:
        """A built-in such as clause/2 looks at these, so a table that is being filled rests on them."""
        if self.stack:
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
        super().abolish()
        if not self.stack:
            self._entered, self._read, self.keys = set(), {}, Keys(self._machine)


class TableMachine(LoopMachine):
    tables: Tables
    prospects: Prospects

    def reset(self) -> None:
        super().reset()
        self.tables, self.prospects = Tables(self), Prospects(self)

    def is_hopeless(self, frame: CallFrame) -> bool:
        return self.prospects.is_hopeless(frame)

    @property
    def is_deciding(self) -> bool:
        return self.tables.attempt is not None

    @property
    def unfinished_tables(self) -> int:
        generator = self.tables.generator
        return generator.depth if generator else 0

    @contextmanager
    def dry_run(self) -> Iterator[None]:
        """No table takes over a search that is under way. New answers go, as their output is yet to come."""
        tables = self.tables
        usage, subgoals, known = tables.usage, tables.subgoals, len(tables.subgoals)
        visits = [(each, each.visit) for each in usage.values()]
        tables.usage = dict(usage)
        for each, _ in visits:
            each.visit = None
        try:
            with super().dry_run():
                yield
        finally:
            added = len(subgoals) - known if tables.subgoals is subgoals else None  # None after abolishing
            for subgoal in list(islice(reversed(tables.subgoals.values()), added)):
                if type(subgoal) is AnswerTable and subgoal.place == COMPLETE:
                    del tables.subgoals[subgoal.name]
            tables.usage = usage
            for each, visit in visits:
                each.visit = visit
