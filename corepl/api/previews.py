"""The first cells of a query's streams, for a search that has not demanded them.

While the lemma for ``pascal([1], X)`` is sought, the producer rests and X is unbound. To demand a cell there
might change the result. So the goal is observed on the side, as another session would do it: on a copy of the
program, with no side effect, and with the random generator put back afterwards.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..builtins.arithmetic.functions import draws_put_back
from ..console import Console
from ..engine.lazy.producers import reaches_producer
from ..errors import LimitReached
from ..program.registry import DRAWS
from ..proofs.streams.continuing import Clauses
from ..query import Failure, Query, observe
from ..terms.core import Term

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
    if reaches_producer(program, query.goal):
        with suppress(LimitReached):
            found = observe(program, query.goal, names, settings, Console(), _CELLS, underway, is_dry=True)
            if isinstance(found, Failure):
                return {}
    return next(iter(underway.values()), {})
