"""Small pieces of English, and terms and clauses as text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...program.clause import Clause
from ...syntax.operators import Operators
from ...syntax.writer import format_indicator, format_term, letter_name
from ...terms.core import Key, Term, Var, key_of
from ...terms.walk import variables
from ..report_data import ClauseRef
from ..rewriting.links import Link

_LONGEST_IN_CLAUSE = 300  # characters of the head, and of each goal
_LONGEST_GOAL = 120
_MOST_LISTED = 6


def listing(items: Iterable[str], more: int = 0) -> str:
    """The distinct items as in "a, b and c". A long list is cut short."""
    names = list(dict.fromkeys(items))
    if more := more + len(names[_MOST_LISTED:]):
        names[_MOST_LISTED:] = [f"{more} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def predicates(keys: Iterable[Key]) -> str:
    return listing(map(format_indicator, dict.fromkeys(keys)))


def place_of(clauses: Iterable[Clause]) -> str:
    """As in "the clauses at lines 3 and 5"."""
    distinct = list(dict.fromkeys(clauses))
    noun = "the clause" if len(distinct) == 1 else "the clauses"
    if not all(clause.place for clause in distinct):
        return f"{noun} of {predicates(key_of(clause.head) for clause in distinct)}"
    lines = dict.fromkeys(str(clause.place.line) for clause in distinct if clause.place)
    return f"{noun} at line{'s' * (len(lines) > 1)} {listing(lines)}"


def lettered(*terms: Term) -> dict[Var, str]:
    return {variable: letter_name(place) for place, variable in enumerate(variables(("", *terms)))}


def variable_names(clause: Clause) -> dict[Var, str]:
    """The names that the clause was written with, or letters if it was asserted."""
    if clause.names is None:
        return lettered(clause.term)
    return {variable: name for name, variable in clause.names.items()}


class Printer:
    """Writes with a program's operators. A variable without a name is ``_``."""

    def __init__(self, operators: Operators) -> None:
        self._operators = operators
        self._references: dict[Clause, ClauseRef] = {}

    def term(self, term: Term, names: dict[Var, str], longest: int = _LONGEST_GOAL) -> str:
        names = {variable: names.get(variable, "_") for variable in variables(term)}
        return format_term(term, self._operators, names=names, max_length=longest, priority=999)

    def reference(self, clause: Clause) -> ClauseRef:
        if clause not in self._references:
            names = variable_names(clause)
            head = self.term(clause.head, names, _LONGEST_IN_CLAUSE)
            goals: list[Term] = []
            rest = clause.body
            while type(rest) is tuple and key_of(rest) == (",", 2) and len(goals) < 2 * _MOST_LISTED:
                goals.append(rest[1])
                rest = rest[2]
            body = ", ".join(self.term(goal, names, _LONGEST_IN_CLAUSE) for goal in [*goals, rest])
            self._references[clause] = ClauseRef(f"{head} :- {body}.", clause.place)
        return self._references[clause]

    def calls(self, links: Sequence[Link]) -> str:
        """As in "the call p(T) (line 3)"."""
        shown = list(dict.fromkeys(map(self._call, links[:_MOST_LISTED])))
        more = max(0, len(links) - _MOST_LISTED)
        return f"the call{'s' * (len(shown) + more > 1)} {listing(shown, more)}"

    def _call(self, link: Link) -> str:
        if link.walked:
            text = f"inside {format_indicator(key_of(link.head))}"
        else:
            text = self.term(link.goal, variable_names(link.clause))
        return f"{text} (line {link.clause.place.line})" if link.clause.place else text
