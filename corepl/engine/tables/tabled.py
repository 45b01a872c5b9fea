"""``:- table``: every answer of a goal is found once, and kept for all its variants.

The first call of a goal runs its clauses. A call whose table is not complete becomes a *consumer*: a
copy of the frames that were left to run, which is run on each answer, old or new. Tables that consume one
another's answers are complete together, when the oldest has no consumer left with an answer to see. Only then
do answers go to the caller, so a negation, a cut or findall/3 sees a whole table, or else ends as unknown.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import type_error
from ...terms.core import Var
from ...terms.walk import copy, variables
from ..clauses.resolution import CLAUSES
from ..core.frames import CallFrame, Frame, Procedure
from ..loops.assumptions import count_loop, looped_since
from ..loops.stages import ENTER, LEAVE
from .answer_tables import Answer, Consumer, Table, Use
from .continuations import resumable

if TYPE_CHECKING:
    from .machine import TableMachine

TABLE_COST = 24  # in steps, of a new table or consumer
ANSWER_COST = 3


def call_tabled(m: TableMachine, frame: CallFrame) -> Frame | None:
    procedure, call, rest = frame
    tables, predicate = m.tables, procedure.predicate
    tables.enter(predicate.key)
    modes = {place: mode for place, mode in enumerate(predicate.table_modes or (), 1) if mode is not None}
    general = tuple([Var() if i in modes else part for i, part in enumerate(call)]) if modes else call
    name, goal, free = tables.keys.variant(general)

    def values(term: Any, its_variables: list[Var], moded: Any) -> Any:
        skipped = {term[place] for place in modes}
        return ("", *[v for v in its_variables if v not in skipped], *[moded[place] for place in modes])

    use = Use(values(general, free, call), call)
    if table := tables.answers.get(name):
        return give_answers(m, table, use, rest)
    table = Table(m, name, predicate.key, list(modes.values()), 0)
    own = values(goal, tables.keys.variant(goal).variables if free else [], goal)
    return fill(m, table, (CLAUSES, (procedure, goal), None), own, use, rest)


def fill(m: TableMachine, table: Table, producer: Frame, values: Any, use: Use, rest: Frame) -> Frame:
    """Run a frame, which binds the values to each answer of a new table, and then serve the call."""
    tables = m.tables
    m.work += TABLE_COST
    tables.answers[table.name] = table
    tables.incomplete.append(table)
    tables.producing.append(table)
    m.on_undo(lambda: _discard(m, table), lambda: None)
    m.push((_COMPLETE, (table, use), rest))
    m.ancestor = m.ancestry.root
    end: Frame = (ANSWER, (table, values), None)
    if m.staged:
        return (ENTER, None, (producer[0], producer[1], (LEAVE, None, end)))
    return (producer[0], producer[1], end)


def _discard(m: TableMachine, table: Table) -> None:
    """If an exception has left the table's first call, it and the newer ones will never be complete."""
    tables = m.tables
    if tables.producing and tables.producing[-1] is table:
        tables.producing.pop()
        for lost in tables.incomplete[table.place :]:
            tables.answers.pop(lost.name, None)
            lost.is_full = True
        tables.agenda += table.agenda
        del tables.incomplete[table.place :]
        if table.oldest < table.place:
            tables.producing[-1].rests_on(table)


@Procedure
def ANSWER(m: TableMachine, frame: Frame) -> None:
    table, values = frame[1]
    tables = m.tables
    m.work += ANSWER_COST
    if m.store.parked:
        m.before_reading(values, table.key)
        m.before_commit(-1)
    _require_free(m, values[1:])
    producer = tables.producing[-1]
    if not table.is_full and table.add(m, values, looped_since(m, producer.assumed)):
        producer.is_partial |= table.is_partial
        for consumer in table.consumers:
            if not consumer.is_due:
                consumer.is_due = True
                tables.agenda.append(consumer)
    if table.is_full:  # every choice since the producer's own leads here
        del m.choices[producer.height + 1 :]


def _require_free(m: TableMachine, terms: tuple[Any, ...]) -> None:
    for variable in variables(("", *terms)) if m.store.parked else ():
        if variable in m.store.parked:
            raise type_error("free_of_attvar", variable)


@Procedure
def _COMPLETE(m: TableMachine, frame: Frame) -> Frame | None:
    """A table's clauses, or a consumer, have been run. Run the next consumer, or go back to the caller."""
    _, (table, use), rest = frame
    tables, agenda = m.tables, table.agenda
    agenda += tables.agenda[table.since :]
    del tables.agenda[table.since :]
    while agenda and table.oldest == table.place:
        consumer = agenda[0]
        answers = consumer.table.answers
        if consumer.seen == len(answers):
            agenda.popleft().is_due = False
            continue
        answer = answers[consumer.seen]
        consumer.seen += 1
        if answer is not None:
            m.push(frame)
            m.ancestor = m.ancestry.root
            if consumer.looped:
                count_loop(m, consumer.looped)
            resumed = _give(m, answer, consumer.use, consumer.rest)
            return (ENTER, None, resumed) if resumed and m.staged else resumed
    tables.producing.pop()
    tables.agenda += agenda
    if table.oldest == table.place:
        for member in tables.incomplete[table.place :]:
            member.is_full, member.is_partial, member.consumers = True, table.is_partial, []
        del tables.incomplete[table.place :]
    else:
        tables.producing[-1].rests_on(table)
    return give_answers(m, table, use, rest)


def give_answers(m: TableMachine, table: Table, use: Use, rest: Frame) -> Frame | None:
    tables = m.tables
    if table.is_full:
        if table.is_partial and not table.is_whole:
            if use.more:
                m.push(use.more(len(table.answers)))
            else:
                tables.producing[-1].is_partial = True
        return _NEXT_ANSWER.run(m, (_NEXT_ANSWER, (table.answers, use.start, use), rest))
    producer = tables.producing[-1]
    producer.rests_on(table)
    rest = resumable(m, table, rest, len(use.wanted) == 1, ANSWER)
    _require_free(m, (use.wanted, rest))
    m.work += TABLE_COST
    consumer = Consumer(table, use, rest, looped_since(m, producer.assumed))
    table.consumers.append(consumer)
    tables.agenda.append(consumer)
    return None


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
    return rest
