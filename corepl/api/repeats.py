"""Notices a typed clause that the program has already."""

from __future__ import annotations

from collections.abc import Iterator

from ..loading import Diagnostic, LoadResult
from ..program.clause import TYPED, Clause
from ..program.database import Program
from ..syntax.writer import format_indicator
from ..terms.rational import is_variant, variant_key

_MOST_CHECKED = 1_000  # clauses that come at once; more are data, and no slip


class Repeats:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._hashes: dict[Clause, int] = {}

    def warnings(self, added: LoadResult, first_line: int) -> Iterator[Diagnostic]:
        """One for each predicate that now has a clause twice, since the text typed from that line on."""
        for key in added.predicates if added.clauses <= _MOST_CHECKED else ():
            for clause in self._program.predicate(key).clauses:
                is_new = clause.source == TYPED and clause.place and clause.place.line >= first_line
                if is_new and (twin := self._earlier_twin(clause)):
                    name = format_indicator(key)
                    where = f" ({twin.place.file}:{twin.place.line})" if twin.place else ""
                    advice = f"its answers now come twice, and :forget {name} starts afresh"
                    yield Diagnostic(
                        "warning", f"{name} has this clause already{where}; {advice}", clause.place
                    )
                    break

    def _earlier_twin(self, clause: Clause) -> Clause | None:
        for other in self._program.candidates(clause.head):
            if other is clause:
                break
            if self._hash(other) == self._hash(clause) and is_variant(other.term, clause.term):
                return other
        return None

    def _hash(self, clause: Clause) -> int:
        if clause not in self._hashes:
            self._hashes[clause] = hash(variant_key(clause.term))
        return self._hashes[clause]
