"""``call_with_depth_limit/3``, which the solver knows nothing of.

A call of one of the program's predicates becomes the disjunction of its clauses, with each goal in
them wrapped to go one level deeper. So a cut works as usual, and no loop is closed. A built-in or a
library predicate is one level, and the closures that it calls, as ``maplist/2`` does, are not limited.
"""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...program.goals import CONNECTIVES, META_CALLS, add_arguments, names_the_library, resolved, unqualified
from ...program.negations import negated_from
from ...program.registry import builtin
from ...syntax.shapes import has_functor
from ...terms.core import Term, key_of
from ...terms.nesting import fold
from ...terms.walk import copy
from ..arguments import bounded_body, callable_term, integer, is_atom
from .solution_counters import tally_of


def _wrapped(body: Term, state: tuple[Term, ...]) -> Term:
    """The body with ``'$within'(Goal, Depth, Limit, Tally)`` for each goal but the cut."""

    def bare(written: Any) -> Any:
        return written if names_the_library(written) else unqualified(written)

    def wrapped(part: Any, below: list[Any]) -> Term:
        return (part[0], *below) if below else part if is_atom(part, "!") else ("$within", part, *state)

    return fold(bare(body), lambda part: list(map(bare, part[1:])) if _is_connective(part) else (), wrapped)


def _is_connective(part: Any) -> bool:
    return type(part) is tuple and key_of(part) in CONNECTIVES


def _expansion(m: Machine, term: Term, deeper: tuple[Term, ...]) -> Term:
    goal = resolved(term, m.program.find)
    key = key_of(goal)
    if m.program.find(key):
        if "table" in m.program.predicate(key).declarations and key in negated_from(m.program, key):
            return goal  # only its table can say whether it is undefined
        clauses = list(m.program.candidates(goal))
        if all(clause.is_fact for clause in clauses):
            return goal
        choices: Term = "fail"
        for clause in reversed(clauses):
            _, head, body = copy(("", clause.head, clause.body))
            choices = (
                ";",
                (",", ("=", goal, head), body if clause.is_fact else _wrapped(body, deeper)),
                choices,
            )
        return choices
    if key[0] == "call" and key in META_CALLS:
        callable_term(goal[1])
        return _wrapped(bounded_body(add_arguments(goal[1], goal[2:])), deeper)
    parts = list(goal) if key in META_CALLS else []
    for position, gained in META_CALLS.get(key, {}).items():
        if not gained and not has_functor(unqualified(parts[position]), "^", 2):
            parts[position] = ("$within", parts[position], *deeper)
    return tuple(parts) or goal


@builtin("$descend", 5, "test")
def descend(m: Machine, term: Term, depth: Term, limit: Term, name: Term, expanded: Term) -> bool:
    """What to call for a goal at a depth. The tally keeps the greatest depth, even beyond the limit."""
    goal, level, tally = callable_term(term), integer(depth), tally_of(m, name)
    tally.count = max(tally.count, level)
    if level > integer(limit):
        return False
    deeper = (level + 1, limit, name)
    is_body = _is_connective(goal)
    return m.unify_with(
        expanded, _wrapped(bounded_body(goal), deeper) if is_body else _expansion(m, term, deeper), False
    )
