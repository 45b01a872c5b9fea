"""``:- table`` by SLG resolution: every answer of a subgoal is found once, and kept for all its variants.

The first call of a subgoal is its *generator*, which runs the clauses. A call whose table is incomplete
becomes a *consumer*: a copy of the frames that were left to run, which is run on each answer, old or new. An
SCC is complete when none of its consumers has an answer left to see. Only then do answers leave it (local
scheduling), so a cut or findall/3 sees a whole table, or else ends as unknown.

A negation of an incomplete table waits too, and is dropped if a true answer comes. When nothing else is left
to do, it goes on with its literal delayed (``delays.py``), and completion settles what comes of that
(``residual.py``).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from ...errors import type_error
from ...syntax.writer import format_indicator
from ...terms.core import Key, Var
from ...terms.walk import copy, variables
from ..clauses.resolution import CLAUSES
from ..core.frames import FAILING, CallFrame, Frame, Procedure
from ..loops.assumptions import count_loop, looped_since
from ..loops.stages import ENTER, LEAVE
from .answer_tables import Answer, AnswerTable, Consumer, Use
from .completion import Evaluation
from .continuations import destination
from .delays import (
    GROUND,
    Delay,
    delay,
    deny,
    literals_since,
    undecided,
)
from .residual import simplify
from .suspending import resumable, unstratified

if TYPE_CHECKING:
    from .machine import TableMachine

TABLE_COST = 24  # in steps, of a new table or consumer
ANSWER_COST, ANSWER_OVERHEAD = 3, 9  # the second is charged to no stage
_NO_LOOPS: frozenset[Key] = frozenset()


class Generator(Evaluation):
    """The first call of a tabled subgoal. As a leader, it runs the consumers of its SCC on their answers."""

    def __init__(self, m: TableMachine, table: AnswerTable, use: Use, rest: Frame) -> None:
        super().__init__(m, table)
        self.table, self.use, self.rest = table, use, rest
        self.enclosing, m.tables.generator = m.tables.generator, self
        self.depth: int = self.enclosing.depth + 1 if self.enclosing else 1
        self.height, self.assumed = len(m.choices), m.ancestry.assumed
        self.delays = m.tables.delays  # those of its caller, which are no part of its answers
        self.agenda: deque[Consumer] = deque()
        self.negations: list[Consumer] = []  # that wait until the agenda is empty

    def begin(self, m: TableMachine, procedure: Procedure, data: Any, values: Any) -> Frame:
        """Run a procedure on its data. Each of its solutions binds the values to an answer."""
        m.work += TABLE_COST
        m.push((_DRIVE, self, self.rest))
        m.ancestor = m.ancestry.root
        end: Frame = (ANSWER, (self.table, values), None)
        return (ENTER, None, (procedure, data, (LEAVE, None, end))) if m.staged else (procedure, data, end)

    def next_step(self, m: TableMachine, work: list[Consumer]) -> Frame | None:
        agenda = self.agenda
        agenda += work
        while agenda:
            consumer = agenda[0]
            if consumer.use.is_negated:
                self.negations.append(agenda.popleft())
                continue
            answers = consumer.table.answers
            if consumer.seen == len(answers):
                agenda.popleft().is_due = False
                continue
            answer = answers[consumer.seen]
            consumer.seen += 1
            if answer is not None:
                return self._resume(m, consumer, answer)
        while self.negations:
            consumer = self.negations.pop()
            if not consumer.table.holds:
                return self._resume(m, consumer, None)
        return None

    def _resume(self, m: TableMachine, consumer: Consumer, answer: Answer | None) -> Frame:
        """Run a consumer on an answer, or a negation on the chance that there is none."""
        m.push((_DRIVE, self, self.rest))
        m.ancestor = m.ancestry.root
        if consumer.looped:
            count_loop(m, consumer.looped)
        for literal, goal in consumer.delayed:
            m.assign(m.tables, "delays", Delay(literal, goal, m.tables.delays))
        if answer is None:
            resumed = delay(m, consumer.table, consumer.use.call, consumer.rest)
        else:
            resumed = _give(m, answer, consumer.use, consumer.rest) or FAILING
        return (ENTER, None, resumed) if m.staged else resumed

    def suspend(self, m: TableMachine, table: AnswerTable, use: Use, rest: Frame) -> None:
        """Make a consumer of a call whose table is incomplete."""
        self.table.is_partial |= table.is_partial
        rest, delayed = resumable(m, table, use, rest, ANSWER)
        _require_free(m, (use.wanted, rest))
        m.work += TABLE_COST
        consumer = Consumer(table, use, rest, looped_since(m, self.assumed), delayed)
        if not use.is_negated:
            table.consumers.append(consumer)
        m.tables.pending.append(consumer)

    def unfinished(self) -> Collection[Consumer]:
        return [*self.negations, *self.agenda] if self.negations else self.agenda

    def complete(self, m: TableMachine, members: list[AnswerTable]) -> None:
        for member in members:
            if member.set_aside and not all(member.is_beaten(m, values) for values in member.set_aside):
                what = "the best answer of" if member.modes else "the flexible predicate"
                raise undecided(m, None, f"{what} {format_indicator(member.key)}")
        if any(member.conditionals for member in members):
            if self.table.is_partial:
                raise unstratified(m, self.table, "from a flexible goal")
            simplify(m, members)
        for member in members:
            member.is_full, member.is_partial, member.consumers = True, self.table.is_partial, []

    def abandon(self, members: list[AnswerTable]) -> None:
        for member in members:
            member.is_full = True

    def leave(self) -> None:
        super().leave()
        self.tables.generator = self.enclosing
        if self.caller and not self.is_leader:
            self.caller.table.is_partial |= self.table.is_partial

    def resume_caller(self, m: TableMachine) -> Frame | None:
        return give_answers(m, self.table, self.use, self.rest)


@Procedure
def _DRIVE(m: TableMachine, frame: Frame) -> Frame | None:
    """A generator's clauses, or a consumer that it resumed, have no further solution."""
    _, generator, _ = frame
    return generator.drive(m)


def call_tabled(m: TableMachine, frame: CallFrame, negation: Any = None) -> Frame | None:
    """Give a call its table's answers, or run the goal of tnot/1 that negates it."""
    procedure, call, rest = frame
    tables, predicate = m.tables, procedure.predicate
    tables.enter(predicate.key)
    modes = _modes(predicate.table_modes) if predicate.table_modes else {}
    general = tuple([Var() if i in modes else part for i, part in enumerate(call)]) if modes else call
    name, goal, free = tables.keys.variant(general)
    use = Use(GROUND, negation, 0, None, True) if negation else Use(_values(modes, general, free, call), call)
    if table := tables.subgoals.get((predicate, name)):
        return give_answers(m, table, use, rest)
    table = AnswerTable((predicate, name), predicate.key, list(modes.values()), 0)
    own = _values(modes, goal, tables.keys.variant(goal).variables if free else [], goal)
    table.goal, table.values = goal, own
    return Generator(m, table, use, rest).begin(m, CLAUSES, (procedure, goal), own)


def _modes(declared: Sequence[Any]) -> dict[int, Any]:
    return {place: mode for place, mode in enumerate(declared, 1) if mode is not None}


def _values(modes: dict[int, Any], goal: Any, its_variables: list[Var], moded: Any) -> Any:
    """The goal's variables, with the arguments of ``moded`` last, in place of those that have modes."""
    if not modes:
        return ("", *its_variables)
    skipped = {goal[place] for place in modes}
    return ("", *[v for v in its_variables if v not in skipped], *[moded[place] for place in modes])


@Procedure
def ANSWER(m: TableMachine, frame: Frame) -> None:
    """Ends the clauses of a tabled subgoal: adds the answer, makes its consumers due, and fails."""
    _, (table, values), _ = frame
    tables = m.tables
    m.work += ANSWER_COST
    m.overhead += ANSWER_OVERHEAD
    if m.store.parked:
        m.before_reading(values, table.key)
        m.before_commit(-1)
        _require_free(m, values[1:])
    generator = tables.running
    body = () if tables.delays is generator.delays else literals_since(m, generator.delays)
    looped = _NO_LOOPS if m.ancestry.assumed is generator.assumed else looped_since(m, generator.assumed)
    if not table.is_full and table.add(m, values, looped, body):
        generator.table.is_partial |= table.is_partial
        for consumer in table.consumers:
            if not consumer.is_due:
                consumer.is_due = True
                tables.pending.append(consumer)
    if table.is_full:  # every choice since the generator's own leads here
        del m.choices[generator.height + 1 :]


def table_served(rest: Frame) -> AnswerTable | None:
    """The table that gets every solution of these frames, past no cut, negation, condition or findall/3."""
    table, _ = destination(rest, ANSWER) or (None, None)
    return table


def _require_free(m: TableMachine, terms: tuple[Any, ...]) -> None:
    for variable in variables(("", *terms)) if m.store.parked else ():
        if variable in m.store.parked:
            raise type_error("free_of_attvar", variable)


def give_answers(m: TableMachine, table: AnswerTable, use: Use, rest: Frame) -> Frame | None:
    """Give a call the answers of a table that takes no more, or else make it a consumer."""
    tables = m.tables
    if use.is_negated:
        if m.scope and m.scope.search.relied:  # the table may lack an answer because of a loop
            count_loop(m, m.scope.search.relied, hidden=True)
        m.log_exit(use.call)
        return deny(m, table, use.call, rest)
    if table.is_full:
        if table.is_partial and not table.is_whole:
            if use.more:
                m.push(use.more(len(table.answers)))
            elif tables.generator:
                tables.generator.table.is_partial = True
            else:
                raise unstratified(m, table, "from a flexible goal")
        return _NEXT_ANSWER.run(m, (_NEXT_ANSWER, (table.answers, use.start, use), rest))
    tables.running.depend_on(table)
    return tables.running.suspend(m, table, use, rest)


@Procedure
def _NEXT_ANSWER(m: TableMachine, frame: Frame) -> Frame | None:
    _, (answers, position, use), rest = frame
    while position < len(answers) and answers[position] is None:
        position += 1
    if position == len(answers):
        return None
    if position + 1 < len(answers):
        m.push((_NEXT_ANSWER, (answers, position + 1, use), rest))
    return _give(m, answers[position], use, rest)


def _give(m: TableMachine, answer: Answer, use: Use, rest: Frame) -> Frame | None:
    if not m.unify_with(use.wanted, answer.values if answer.ground else copy(answer.values), False):
        return None
    if answer.looped:
        count_loop(m, answer.looped)
    if use.call is not None:
        m.log_exit(use.call)
    return delay(m, answer.atom, use.call, rest) if answer.atom else rest
