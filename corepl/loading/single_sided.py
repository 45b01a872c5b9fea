"""Rules written ``Head, Guard => Body``, as ordinary clauses.

Each becomes a clause that matches its head and then commits. One more clause, kept after the last
rule, raises the error for a call that no rule matches.
"""

from __future__ import annotations

from typing import Any

from ..program.clause import Clause
from ..program.database import Program
from ..program.goals import unqualified
from ..syntax.shapes import has_functor, skeleton
from ..terms.core import Key, Term, Var, indicator, key_of
from ..terms.rational import is_variant


def translate(left: Term, body: Term) -> Term:
    start = unqualified(left)
    head: Any = unqualified(start[1]) if has_functor(start, ",", 2) else start
    body = (",", "!", body) if head is start else (",", start[2], (",", "!", body))
    if type(head) is not tuple:
        return (":-", head, body)
    general = skeleton(key_of(head))
    return (":-", general, (",", ("subsumes_term", head, general), (",", ("=", head, general), body)))


def add_rule(program: Program, rule: Clause) -> None:
    """Store a translated rule, and move the clause that raises the error behind it."""
    key = key_of(rule.head)
    fallback = Clause(*_no_match(key), source=rule.source, place=rule.place)
    for last in program.predicate(key).index.clauses[-1:]:
        if is_variant(last.term, fallback.term):
            program.erase(last)
    program.add(rule)
    program.add(fallback)


def _no_match(key: Key) -> tuple[Term, Term]:
    goal = skeleton(key)
    context = ("context", indicator(key), Var())
    return goal, ("throw", ("error", ("existence_error", "matching_rule", goal), context))
