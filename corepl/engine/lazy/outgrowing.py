"""Evidence that a stream will not repeat, where the size analysis cannot prove it.

    fibonacci(A, B, [A|T]) :- C is A + B, fibonacci(B, C, T).
    odometer(N, [N|T]) :- M is (N + 1) mod 5000, odometer(M, T).

Both grow at first, but the second turns back and has a circular answer. What turns a stream back is a bound,
and a bound is written in the program or in the goal. So some cells are demanded, and the stream *outgrows*
its program if its numbers, or its goals as terms, are still growing when they are well past everything
written.

This is no proof, and need not be: it only chooses between two true answers.
"""

from __future__ import annotations

from functools import partial
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from ...errors import PrologError, resource_error
from ...program.callgraph import call_graph
from ...program.database import Program
from ...program.goals import COMPARISONS, calls
from ...terms.core import Term, key_of
from ...terms.rational import minimal_graph
from ...terms.spines import spine
from ...terms.unify import subsumes
from ...terms.walk import nodes
from .stepping import all_cells

if TYPE_CHECKING:
    from .machine import LazyMachine

TRIAL_FRAMES = 30_000
CELLS = (2, 8, 32, 128, 512)  # at which the stream is measured
MARGIN = 4  # times the largest number that is written
HUGE = 10**100
_CAN_TURN_BACK = {"mod", "rem", "min", "max", "/\\", "==", "\\==", "\\=", *COMPARISONS}
_POWERS = {"**", "^", "<<"}


class Size(NamedTuple):
    number: float  # the largest
    compounds: int


def outgrows(trial: LazyMachine, goal: Term) -> bool:
    """``trial`` has the goal's producers resting, and this demands more of them."""
    outputs = [variable for waiter in trial.lazy.all() for variable in waiter.variables]
    sizes: list[Size] = []
    bound = _written_bound(trial.program, goal, _size(goal).number)
    for count in CELLS:
        try:
            found = trial.apart(partial(all_cells, outputs, count), "bindings", TRIAL_FRAMES)
        except PrologError as error:
            return subsumes(resource_error("integer_size").term, error.term)
        if found is None:
            break
        if not found:
            return False
        goals = [waiter.goal for waiter in trial.lazy.all()]
        largest = max([_size(each).compounds for each in goals], default=0)  # a tree has ever more goals
        sizes.append(Size(_size(("", *goals, *outputs)).number, largest))
        if sizes[-1].number > max(HUGE, bound.number):
            return True
        if len(sizes) > 2 and sizes[-1].number <= sizes[-2].number and largest <= sizes[-2].compounds:
            return False
    if len(sizes) < 2:
        return False
    before, last = sizes[-2:]
    if found is None:  # its steps are so dear that the search for a loop would not get much further
        bound = bound._replace(number=bound.number / MARGIN)
    if last.number > before.number and last.number > min(bound.number, _bound_past_the_start(trial, goal)):
        return True
    return last.compounds > max(before.compounds, bound.compounds) and not all(map(_seems_periodic, outputs))


def _seems_periodic(stream: Term) -> bool:
    """Whether the later half of the cells that have been made repeats with some period.

    A stream that reads itself more slowly than it writes holds more and more unread cells, so its goal grows.
    If those cells are periodic, it has a circular answer all the same.
    """
    cells = spine(stream)[0]
    names = minimal_graph([(cell[0], *cell[1:-1]) for cell in cells[len(cells) // 2 :]]).roots
    return any(names[period:] == names[:-period] for period in range(1, len(names) // 2 + 1))


def _bound_past_the_start(trial: LazyMachine, goal: Term) -> float:
    """If the goal's largest number has left the resting goals, it was only where the stream began."""
    start, *others = sorted(_numbers(goal), reverse=True) or [0]
    if start in _numbers(("", *[waiter.goal for waiter in trial.lazy.all()])):
        return inf
    bound = _written_bound(trial.program, goal, max(others, default=0)).number
    return start + bound if start < HUGE else inf


def _written_bound(program: Program, goal: Term, given: float) -> Size:
    """A size past which nothing in the goal's clauses, nor a number ``given``, should turn a stream back."""
    reached = map(program.predicate, call_graph(program).reachable([key_of(goal)]))
    clauses = [clause for predicate in reached for clause in predicate.clauses]
    text = ("", *[clause.term for clause in clauses])
    names = {node[0] for node in nodes(text) if type(node) is tuple}
    number = max(2, given, _size(text).number)
    if names & _CAN_TURN_BACK:  # the bound may be computed
        number = HUGE if names & _POWERS else number**3 if "*" in names and number < HUGE else number
    goals = [
        each for clause in clauses for each in (clause.head, *[call.goal for call in calls(clause.normal)])
    ]
    data = max(
        [_size(part).compounds for each in goals if type(each) is tuple for part in each[1:]], default=0
    )
    return Size(MARGIN * number, 2 * (_size(goal).compounds + data))


def _size(term: Term) -> Size:
    return Size(max(_numbers(term), default=0), sum(type(node) is tuple for node in nodes(term)))


def _numbers(term: Term) -> list[float]:
    return [abs(node) for node in nodes(term) if type(node) is int or type(node) is float]
