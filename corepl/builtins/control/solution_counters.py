"""What ``limit/2``, ``distinct/1`` and their like remember of a goal's solutions across backtracking."""

from __future__ import annotations

from collections.abc import Hashable

from ...engine.machine import Machine
from ...program.registry import builtin
from ...terms.core import Term, make_list
from ...terms.rational import variant_key
from ...terms.walk import copy
from ..arguments import integer
from ..database.global_state import per_query


class Tally:
    """Clauses name one by a number, so that no term holds what can change."""

    def __init__(self, m: Machine) -> None:
        self.bookmark = m.turns.bookmark
        self.count = 0
        self.witnesses: set[Hashable] = set()
        self.kept: list[Term] = []


def tally_of(m: Machine, name: Term) -> Tally:
    return per_query(m, "tallies")[integer(name)]


@builtin("$tally", 1, "test")
def new_tally(m: Machine, name: Term) -> bool:
    tallies = per_query(m, "tallies")
    number, tally = len(tallies), Tally(m)
    tallies[number] = tally
    m.on_undo(tallies.popitem, lambda: tallies.update({number: tally}))
    return m.unify(name, number)


@builtin("$tick", 2, "test")
def tick(m: Machine, name: Term, count: Term) -> bool:
    tally = tally_of(m, name)
    tally.count += 1
    m.seen.state += 1
    m.turns.note_count(tally.bookmark)
    return m.unify(count, tally.count)


@builtin("$unseen", 2, "test")
def unseen(m: Machine, name: Term, witness: Term) -> bool:
    """Succeeds the first time that a variant of the witness is offered."""
    tally = tally_of(m, name)
    m.turns.note_count(tally.bookmark)
    seen = tally.witnesses
    size = len(seen)
    seen.add(variant_key(witness))
    return len(seen) > size


@builtin("$count", 2, "test")
def read_count(m: Machine, name: Term, count: Term) -> bool:
    return m.unify(count, tally_of(m, name).count)


@builtin("$restart", 1, "test")
def restart(m: Machine, name: Term) -> bool:
    tally_of(m, name).count = 0
    return True


@builtin("$keep", 2, "test")
def keep(m: Machine, name: Term, term: Term) -> bool:
    tally_of(m, name).kept.append(copy(term))
    return True


@builtin("$take", 3, "test")
def take(m: Machine, name: Term, terms: Term, tail: Term) -> bool:
    """What was kept since it was last taken."""
    tally = tally_of(m, name)
    kept, tally.kept = tally.kept, []
    return m.unify(terms, make_list(kept, tail))
