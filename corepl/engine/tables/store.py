"""One query's tables."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...program.callgraph import call_graph
from ...program.goals import calls
from ...program.registry import DRAWS
from .goals import Goal, Recursion, Unsettled

if TYPE_CHECKING:
    from ...program.database import Predicate
    from ...program.registry import Nature
    from ...terms.core import Key, Term
    from ..machine import Machine
    from .answer_tables import Consumer, Table
    from .attempts import Attempt
    from .keys import Keys
    from .repeats import Usage


class WouldHaveEffect(Exception):
    """A search that is only being explained came to a side effect."""


class Tables:
    def __init__(self, m: Machine) -> None:
        self._machine = m
        self.observed = 0  # counts what could tell one proof from two: answers, collected solutions, effects
        self.dropped = 0  # and the solutions left out because they loop, and repeat another
        self.explaining = False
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

    def sightings(self, dropped_too: bool = True) -> int:
        """Grows whenever another proof of a ground goal might have made a difference."""
        return self.observed + self.dropped * dropped_too + DRAWS.count

    def before_effect(self, nature: Nature) -> bool:
        """A built-in with a side effect is about to run. False if it is to be passed over."""
        if self.attempt is not None:
            raise Unsettled
        if self.explaining and nature != "output":
            raise WouldHaveEffect
        self.observed += 1
        return not self.explaining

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
