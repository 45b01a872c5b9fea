"""The first cells of a query's streams, for a search that has not demanded them.

While the lemma for ``pascal([1], X)`` is sought, the producer rests and X is unbound. To demand a cell there
might change the result. So the goal is observed on the side, as another session would do it: on a copy of the
program, with no side effect, and with the random generator put back afterwards.
"""

from __future__ import annotations

from dataclasses import replace

from ..builtins.arithmetic.functions import draws_put_back
from ..console import Console
from ..engine.lazy.producers import reaches_producer
from ..errors import LimitReached
from ..program.registry import DRAWS
from ..proofs.streams.continuing import Clauses
from ..query import Failure, Query, observe
from ..terms.core import Term, Var
from ..terms.spines import spine

_CELLS = 10
_SECONDS = 0.15
_MEGABYTES = 10
_MOST_CLAUSES = 5_000


def preview(query: Query) -> dict[str, Term]:
    """The values of the variables, as far as a short observation gets. It raises nothing."""
    draws = DRAWS.count
    try:
        with draws_put_back():
            values = _observed(query)
            return values if DRAWS.count == draws else {}  # the search itself will draw other numbers
    except Exception:  # an error or a side effect, or the program was caught half way through a change
        return {}


def _observed(query: Query) -> dict[str, Term]:
    if query.settings.mode != "cos" or sum(p.size for p in query.program.predicates()) > _MOST_CLAUSES:
        return {}
    program = Clauses(query.program).program()
    settings = replace(query.settings, timeout=_SECONDS, memory=_MEGABYTES)
    names = dict(sorted(query.names.items(), key=lambda pair: pair[0].startswith("_")))
    underway: dict[object, dict[str, Term]] = {}
    if not reaches_producer(program, query.goal):
        return {}
    try:
        found = observe(program, query.goal, names, settings, Console(), _CELLS, underway, is_dry=True)
    except LimitReached:
        return {name: _all_but_the_last(value) for name, value in next(iter(underway.values()), {}).items()}
    return {} if isinstance(found, Failure) else next(iter(underway.values()), {})


def _all_but_the_last(stream: Term) -> Term:
    """A run that is stopped in a step may have a cell that a test is about to refuse."""
    rest: Term = Var()
    for cell in reversed(spine(stream, _CELLS + 1)[0][:-1]):
        rest = (*cell[:-1], rest)
    return rest
