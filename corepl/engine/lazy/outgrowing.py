"""Evidence that a stream will not repeat: it keeps growing, and is past anything that could turn it back.

A stream that repeats late, such as a counter modulo 5,000, has its bound written in the program or the goal.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ...program.callgraph import call_graph
from ...program.database import Predicate
from ...terms.core import Term, key_of
from ...terms.rational import minimal_graph
from ...terms.spines import spine
from ...terms.walk import nodes
from .stepping import all_cells

if TYPE_CHECKING:
    from .machine import LazyMachine

TRIAL_FRAMES = 30_000
CELLS = (2, 8, 32, 128, 512)  # at which the stream is measured
MARGIN = 4  # times the bound
HUGE = 10**100
_TURNS = {"mod", "rem", "min", "max", "/\\", "<", ">", "=<", ">=", "=:=", "=\\=", "==", "\\=="}
_POWERS = {"**", "^", "<<"}


class Size(NamedTuple):
    number: float  # the largest
    compounds: int


def outgrows(trial: LazyMachine, predicate: Predicate, goal: Term) -> bool:
    """``trial`` has the goal's producers resting, and is used up."""
    bound = _bound(trial, predicate, goal)
    outputs = [variable for waiter in trial.lazy.all() for variable in waiter.variables]
    sizes: list[Size] = []
    for count in CELLS:
        if not (found := trial.apart(partial(all_cells, outputs, count), "bindings", TRIAL_FRAMES)):
            if found is False:
                return False
            break
        goals = [waiter.goal for waiter in trial.lazy.all()]
        largest = max([_size(each).compounds for each in goals], default=0)  # a tree has ever more of them
        sizes.append(Size(_size(("", *goals, *outputs)).number, largest))
        if len(sizes) > 2 and not any(new > old for old, new in zip(*sizes[-2:], strict=True)):
            return False
        if sizes[-1].number > max(HUGE, bound.number):
            return True
    if len(sizes) < 2:
        return False
    numbers, terms = (new > old and new > most for old, new, most in zip(*sizes[-2:], bound, strict=True))
    return numbers or (terms and not all(map(_has_a_period, outputs)))


def _has_a_period(stream: Term) -> bool:
    """In its second half. A backlog of such cells grows, and yet a loop may close on a guess at them."""
    cells = spine(stream)[0]
    graph = minimal_graph([(cell[0], *cell[1:-1]) for cell in cells[len(cells) // 2 :]])
    seen = graph.roots
    return any(seen[period:] == seen[:-period] for period in range(1, len(seen) // 2 + 1))


def _bound(trial: LazyMachine, predicate: Predicate, goal: Term) -> Size:
    program = trial.program
    reached = map(program.predicate, call_graph(program).reachable([predicate.key]))
    clauses = [clause.term for each in reached for clause in each.clauses]
    names = {key_of(node)[0] for node in nodes(("", *clauses)) if type(node) is tuple}
    given = _size(goal)
    number = max(2, given.number, _size(("", *clauses)).number)
    if names & _TURNS:
        number = HUGE if names & _POWERS else number**3 if "*" in names and number < HUGE else number
    data = max([_size(part).compounds for clause in clauses for part in _data(clause)], default=0)
    return Size(MARGIN * number, 2 * (given.compounds + data))


def _data(clause: Term) -> list[Term]:
    """The arguments of a clause's head and goals."""
    parts = [clause]
    found: list[Term] = []
    for part in parts:
        if type(part) is tuple and part[0] in (":-", ",", ";", "->"):
            parts += part[1:]
        elif type(part) is tuple:
            found += part[1:]
    return found


def _size(term: Term) -> Size:
    found = list(nodes(term))
    numbers = [abs(node) for node in found if type(node) is int or type(node) is float]
    return Size(max(numbers, default=0), sum(type(node) is tuple for node in found))
