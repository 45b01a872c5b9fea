"""``:- table``: every answer of a goal is found once, and kept for all its variants.

The first call of a goal runs its clauses. A call whose table is not complete becomes a *consumer*: a
copy of the frames that were left to run, which is run on each answer, old or new. Tables that consume one
another's answers are complete together, when the oldest has no consumer left with an answer to see. Only then
do answers go to the caller, so a negation, a cut or findall/3 sees a whole table, or else ends as unknown.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import LimitReached, type_error
from ...syntax.writer import format_indicator
from ...terms.core import Key, Var
from ...terms.unify import match
from ...terms.walk import copy, variables
from ..clauses.resolution import Branching, resolve
from ..control import LEAVE_CATCH
from ..frames import CUT, SOFT_CUT, Frame, Procedure
from ..loops.assumptions import count_loop, looped_since
from ..loops.calls import EXIT
from ..loops.collecting import COLLECT
from ..loops.stages import ENTER, LEAVE
from .goals import Unsettled
from .modes import merged

if TYPE_CHECKING:
    from ..machine import Machine

TABLE_COST = 24  # in steps, of a new table or consumer
ANSWER_COST = 3


class Answer(NamedTuple):
    values: Any  # a compound of the goal's variables, and then its moded arguments
    ground: bool
    looped: frozenset[Key]  # the predicates that its proof loops on


class Table:
    def __init__(self, m: Machine, name: Hashable, key: Key, modes: list[Any], bounding: bool) -> None:
        tables = m.tables
        self.name, self.key, self.modes = name, key, modes
        self.bounding = bounding  # whether it holds the finite proofs with coclauses
        self.answers: list[Answer | None] = []  # None where a better one came later
        self.positions: dict[Hashable, int] = {}
        self.general: list[Any] = []  # if it is bounding: the answers that have variables
        self.is_full = False  # whether no further answer can be new
        self.consumers: list[Consumer] = []
        self.place = self.oldest = len(tables.incomplete)  # as for a Goal
        self.since = len(tables.agenda)
        self.agenda: deque[Consumer] = deque()
        self.height, self.assumed = len(m.choices), m.ancestry.assumed


class Consumer:
    __slots__ = ("call", "is_due", "looped", "rest", "seen", "table", "wanted")

    def __init__(self, table: Table, wanted: Any, call: Any, rest: Frame, looped: frozenset[Key]) -> None:
        self.table, self.looped, self.seen, self.is_due = table, looped, 0, True
        _, self.wanted, self.call, self.rest = copy(("", wanted, call, rest))


def call_tabled(m: Machine, frame: Frame) -> Frame | None:
    return look_up(m, frame, CLAUSES, False)


@Procedure
def CLAUSES(m: Machine, frame: Frame) -> Frame | None:
    return resolve(m, (*frame[1], frame[2]))


def look_up(m: Machine, frame: Frame, producer: Procedure, bounding: bool) -> Frame | None:
    """Give a call its table's answers. ``producer`` finds them, given a procedure and a goal."""
    procedure, call, rest = frame
    tables, predicate = m.tables, procedure.predicate
    tables.enter(predicate.key)
    modes = () if bounding else predicate.table_modes or ()
    places = [place for place, mode in enumerate(modes, 1) if mode is not None]
    general = tuple([Var() if i in places else part for i, part in enumerate(call)]) if places else call
    name, goal, free = tables.keys.variant(general)
    own = tables.keys.variant(goal).variables if free else []
    if places:
        moded = {general[place] for place in places} | {goal[place] for place in places}
        free = [*[v for v in free if v not in moded], *[call[place] for place in places]]
        own = [*[v for v in own if v not in moded], *[goal[place] for place in places]]
    use = ("", *free), None if bounding else call
    table = tables.answers.get(name := (bounding, name))
    if table is not None:
        return _use(m, table, use, rest)
    table = tables.answers[name] = Table(m, name, predicate.key, [modes[p - 1] for p in places], bounding)
    m.loop_work += TABLE_COST
    tables.incomplete.append(table)
    tables.producing.append(table)
    m.on_undo(lambda: _discard(m, table), lambda: None)
    m.push((_COMPLETE, (table, use), rest))
    return _produce(m, lambda end: (producer, (procedure, goal), end), (_ANSWER, (table, ("", *own)), None))


def _produce(m: Machine, start: Callable[[Frame], Frame], end: Frame) -> Frame:
    m.ancestor = m.ancestry.root
    return (ENTER, None, start((LEAVE, None, end))) if m.staged else start(end)


def _discard(m: Machine, table: Table) -> None:
    """An exception has left the table's first call, so it and the newer ones will never be complete."""
    tables = m.tables
    if tables.producing and tables.producing[-1] is table:
        tables.producing.pop()
        for lost in tables.incomplete[table.place :]:
            del tables.answers[lost.name]
            lost.is_full = True
        tables.agenda += table.agenda
        del tables.incomplete[table.place :]
        if tables.producing:
            outer = tables.producing[-1]
            outer.oldest = min(outer.oldest, table.oldest)


@Procedure
def _ANSWER(m: Machine, frame: Frame) -> None:
    table, values = frame[1]
    tables = m.tables
    if table.is_full:
        return
    m.loop_work += ANSWER_COST
    _require_free(m, values[1:])
    name, values, free = tables.keys.variant(values)
    if table.modes:
        name = tables.keys.variant(values[: -len(table.modes)]).name
    earlier = table.positions.get(name)
    if earlier is not None:
        better = table.modes and merged(m, table.modes, table.answers[earlier].values, values)
        if not better:
            return
        table.answers[earlier] = None
        _, values, free = tables.keys.variant(better)
    elif table.bounding:
        if any(match(general, values) is not None for general in table.general):
            return
        m.visited += 16 * len(table.general)
        table.general += [values] if free else []
    table.positions[name] = len(table.answers)
    table.answers.append(Answer(values, not free, looped_since(m, tables.producing[-1].assumed)))
    for consumer in table.consumers:
        if not consumer.is_due:
            consumer.is_due = True
            tables.agenda.append(consumer)
    if len(values) == 1 or (table.bounding and len(free) == len(values) - 1 and tuple(free) == values[1:]):
        table.is_full = True
        if tables.producing[-1] is table:
            del m.choices[table.height + 1 :]


def _require_free(m: Machine, terms: tuple[Any, ...]) -> None:
    for variable in variables(("", *terms)) if m.waiting.parked else ():
        if variable in m.waiting.parked:
            raise type_error("free_of_attvar", variable)


@Procedure
def _COMPLETE(m: Machine, frame: Frame) -> Frame | None:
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
            resumed = _give(m, answer, consumer.wanted, consumer.call, consumer.rest)
            return (ENTER, None, resumed) if resumed and m.staged else resumed
    tables.producing.pop()
    tables.agenda += agenda
    if table.oldest == table.place:
        for member in tables.incomplete[table.place :]:
            member.is_full, member.consumers, member.positions = True, [], {}
        del tables.incomplete[table.place :]
    else:
        outer = tables.producing[-1]
        outer.oldest = min(outer.oldest, table.oldest)
    return _use(m, table, use, rest)


def _use(m: Machine, table: Table, use: tuple[Any, Any], rest: Frame) -> Frame | None:
    if table.is_full:
        return _NEXT_ANSWER.run(m, (_NEXT_ANSWER, (table.answers, 0, *use), rest))
    tables = m.tables
    outer = tables.producing[-1]
    outer.oldest = min(outer.oldest, table.oldest)
    rest = _resumable(m, table, rest)
    _require_free(m, (*use, rest))
    m.loop_work += TABLE_COST
    consumer = Consumer(table, *use, rest, looped_since(m, outer.assumed))
    table.consumers.append(consumer)
    tables.agenda.append(consumer)
    return None


def _commits(procedure: Procedure) -> bool:
    """Whether what the frame does depends on the choice points that stand when it runs."""
    return procedure in (CUT, SOFT_CUT, COLLECT) or (type(procedure) is Branching and procedure.cuts)


def _resumable(m: Machine, table: Table, rest: Any) -> Frame:
    """The frames up to the answer that they lead to, without those that speak of the present search."""
    frames: list[Frame] = []
    while rest is not None and not _commits(rest[0]):
        frames.append(rest)
        rest = rest[2]
    if not frames or frames[-1][0] is not _ANSWER:
        if m.tables.attempt is not None and m.tables.attempt.producing > table.place:
            raise Unsettled
        raise LimitReached(
            "negation",
            f"a goal of {format_indicator(table.key)} is called under a negation, a condition, a cut or "
            "findall/3 while its own answers are still being found; such a cycle is not stratified",
        )
    for procedure, data, _ in reversed(frames):
        if procedure not in (EXIT, LEAVE, LEAVE_CATCH) or (procedure is LEAVE and rest[0] is _ANSWER):
            rest = (procedure, data, rest)
    return rest


@Procedure
def _NEXT_ANSWER(m: Machine, frame: Frame) -> Frame | None:
    _, (answers, position, wanted, call), rest = frame
    while position < len(answers) and answers[position] is None:
        position += 1
    if position == len(answers):
        return None
    if position + 1 < len(answers):
        m.push((_NEXT_ANSWER, (answers, position + 1, wanted, call), rest))
    return _give(m, answers[position], wanted, call, rest)


def _give(m: Machine, answer: Answer, wanted: Any, call: Any, rest: Frame) -> Frame | None:
    if not m.unify_with(wanted, answer.values if answer.ground else copy(answer.values), False):
        return None
    if answer.looped:
        count_loop(m, answer.looped)
    if call is not None:
        m.log.append((call, len(m.trail)))
    return rest


def is_for_a_bound(rest: Any) -> bool:
    """Whether these frames go straight on to a finite proof with coclauses, past no condition or negation."""
    while rest[2] is not None and not _commits(rest[0]):
        rest = rest[2]
    return rest[0] is _ANSWER and rest[1][0].bounding
