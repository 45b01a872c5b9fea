"""The claims of a proof of agreement, in English and as clauses."""

from __future__ import annotations

from functools import reduce
from itertools import count
from math import lcm
from typing import Any

from ...engine.lazy.producers import as_written
from ...program.database import Program
from ...syntax.writer import format_term, numbered_name
from ...terms.core import Var
from ...terms.walk import variables
from ..lemmas.symbolic.world import Work
from ..lemmas.words import listed
from .facts import Fact, Facts, Symbols
from .freezing import Thawer
from .polynomials import ONE, add, terms_of
from .steps import Claim
from .values import Applied, Polynomial, Stream, Symbol, parts, with_parts

_SHOWN = 3
_GOALS = 6
_WORK = 10_000
_NAMES = {"integer": "KMNIJ", "term": "ABCDE", "stream": "STUVW", "integers": "STUVW", None: "XYZ"}
_NOUNS = {"integer": "integer", "term": "term", "stream": "stream", "integers": "stream of integers"}
_TYPES = {"integer": "integer", "integers": ("stream", "integer")}


def state(program: Program, claims: list[Claim]) -> tuple[str, str]:
    stated = list(dict.fromkeys(_Writer(program).claim(each) for each in claims))
    words = "; ".join(sentence for sentence, _ in stated[:_SHOWN])
    more = f"; and {len(stated) - _SHOWN} more of the kind" if stated[_SHOWN:] else ""
    return words + more, "\n".join(clause for _, clause in stated[:_SHOWN])


class _Writer:
    def __init__(self, program: Program) -> None:
        self._operators = program.operators
        self._symbols: dict[Symbol, Var] = {}
        self._names: dict[Var, str] = {}

    def claim(self, claim: Claim) -> tuple[str, str]:
        thawer, statement = Thawer(), self._plain(claim.statement)
        is_check = type(statement) is Stream
        head = as_written(thawer.term(statement.goal)) if is_check else thawer.term(statement)
        makers = [as_written(goal) for goal, *_ in thawer.goals]
        facts = list(map(self._fact, _strongest(claim.facts)))
        for variable in variables(("", head, *makers)):
            self._name(variable, None)
        each = [f"{_NOUNS[symbol.sort]} {self._names[name]}" for symbol, name in self._symbols.items()]
        types = [(":", name, _TYPES[s.sort]) for s, name in self._symbols.items() if s.sort in _TYPES]
        goals = self._texts(makers[:_GOALS]) + [f"{len(makers) - _GOALS} more goals"] * (len(makers) > _GOALS)
        words = self._text(head)
        if is_check:
            words += f" holds after {listed(goals)}" if goals else " holds"
        elif goals:
            words = f"{listed(goals)} {'give' if goals[1:] else 'gives'} {words}"
        condition = f" with {listed(self._texts(facts))}" if facts else ""
        words = f"for every {listed(each)}{condition}, {words}" if each else words
        body = ", ".join(self._texts([*types, *facts, *makers]))
        return words, f"{self._text(head)}{' :- ' if body else ''}{body}."

    def _plain(self, value: Any) -> Any:
        """With variables for the symbols, and expressions for the integers."""
        if type(value) is Symbol:
            return self._name(self._symbols.setdefault(value, Var()), value.sort)
        if type(value) is Applied:
            return (value.name, *map(self._plain, value.arguments))
        if type(value) is not Polynomial:
            return with_parts(value, list(map(self._plain, parts(value))))
        total: Any = None
        for monomial, times in sorted(value.terms.items(), key=lambda term: (term[1] < 0, term[0] == ONE)):
            powers = [self._plain(f) if n == 1 else ("^", self._plain(f), n) for f, n in monomial]
            weight = times if total is None else abs(times)
            product = reduce(
                lambda x, y: ("*", x, y), powers if weight == 1 and powers else [weight, *powers]
            )
            total = product if total is None else ("+" if times > 0 else "-", total, product)
        return total

    def _fact(self, fact: Fact) -> Any:
        """With no fraction, and no negative term on either side."""
        terms = terms_of(
            add(0, fact.value, lcm(*[each.denominator for each in terms_of(fact.value).values()]))
        )
        left = reduce(add, [Polynomial({m: c}) for m, c in terms.items() if c > 0], 0)
        right = reduce(add, [Polynomial({m: -c}) for m, c in terms.items() if c < 0], 0)
        return (">=" if fact.kind == ">=" else "=:=", self._plain(left), self._plain(right))

    def _name(self, variable: Var, sort: Any) -> Var:
        if variable not in self._names:
            letters = _NAMES[sort]
            names = (numbered_name(letter, n) if n else letter for n in count() for letter in letters)
            self._names[variable] = next(name for name in names if name not in self._names.values())
        return variable

    def _text(self, term: Any) -> str:
        if term[0] in ("=", ">=", "=:="):
            return f" {term[0]} ".join(self._written(side, 699) for side in term[1:])
        return self._written(term, 999)

    def _texts(self, terms: list[Any]) -> list[str]:
        return list(map(self._text, terms))

    def _written(self, term: Any, priority: int) -> str:
        return format_term(term, self._operators, names=self._names, priority=priority, max_length=200)


def _strongest(facts: tuple[Fact, ...]) -> list[Fact]:
    """Without those that follow from the others."""
    kept = list(facts)
    for fact in reversed(facts):
        if Facts([each for each in kept if each != fact], Symbols(Work(_WORK))).entails(fact):
            kept.remove(fact)
    return kept
