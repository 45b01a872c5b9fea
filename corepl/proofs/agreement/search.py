"""Proposes claims for the checker. It follows a statement for some steps, generalises those that have one
outline, and then weakens each claim until the steps of all stay among them.

Streams that interleave need a claim for each turn, so statements may also be told apart by the number of
their step, modulo a period.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import cache, partial, reduce
from operator import sub
from typing import Any, NamedTuple

from ..lemmas.symbolic.definitions import Definitions
from ..lemmas.types.graphs import Stuck
from .checker import covers, instance, outline, proves
from .facts import Facts, Symbols
from .generalising import joined, with_facts
from .steps import Claim, cases
from .values import Polynomial, Symbol, leaves

SAMPLES = 40
FIRST_STEPS = 2  # are apt to be unlike the others, so each has claims of its own


class Proof(NamedTuple):
    claims: list[Claim]  # those that are worth stating
    is_sole: bool
    is_general: bool


class _Place(NamedTuple):
    turn: int
    outline: Hashable


class Search:
    def __init__(self, goal: Any, definitions: Definitions, symbols: Symbols) -> None:
        self._goal, self._symbols = goal, symbols
        self._cases = cache(partial(cases, definitions=definitions, symbols=symbols))
        self._samples = [(0, goal)]  # each with the number of its step

    def proof(self) -> Proof | None:
        """Raises ``Stuck`` if the first steps are."""
        self._follow()
        for period in dict.fromkeys((1, self._seeming_period(), 2)):
            try:
                claims = self._claims(period)
                if proves(claims.values(), self._goal, self._cases, self._symbols):
                    later = [claim for place, claim in claims.items() if place.turn >= FIRST_STEPS]
                    is_sole = all(case.is_sole for claim in claims.values() for case in self._cases(claim))
                    general = list(filter(_is_general, later))
                    return Proof(general or later or list(claims.values()), is_sole, bool(general))
            except Stuck:
                self._symbols.work.spend()  # goes on only if there is work left
        return None

    def _follow(self) -> None:
        seen = {self._goal}
        for number, statement in self._samples:
            for case in self._cases(Claim(statement)) if len(self._samples) < SAMPLES else ():
                new = [each for each in dict.fromkeys(case.successors) if each not in seen]
                seen.update(new)
                self._samples += [(number + 1, each) for each in new]

    def _seeming_period(self) -> int:
        """The fewest steps in which each integer always changes by the same amount."""
        later = [[x for x in leaves(each) if type(x) is int] for _, each in self._samples[SAMPLES // 4 :]]
        for period in range(1, len(later) // 3 + 1):
            triples = zip(later, later[period:], later[2 * period :], strict=False)
            if all(
                len(a) == len(b) == len(c) and [*map(sub, b, a)] == [*map(sub, c, b)] for a, b, c in triples
            ):
                return period
        return 1

    def _claims(self, period: int) -> dict[_Place, Claim]:
        def place_of(number: int, statement: Any) -> _Place:
            return _Place(min(number, FIRST_STEPS + (number - FIRST_STEPS) % period), outline(statement))

        samples: dict[_Place, list[Any]] = {}
        for number, statement in self._samples:
            samples.setdefault(place_of(number, statement), []).append(statement)
        claims = {place: with_facts(reduce(self._join, each), each) for place, each in samples.items()}
        is_stable = False
        while not is_stable:
            is_stable, places = True, list(claims)
            for place in places:
                for facts, successors, _ in self._cases(claims[place]):
                    for statement in successors:
                        self._symbols.work.spend()
                        following = place_of(place.turn + 1, statement)
                        if following not in claims:
                            claims[following], samples[following] = Claim(statement), [statement]
                            places.append(following)
                        elif not covers(claims[following], statement, facts):
                            claims[following] = self._weaker(
                                claims[following], statement, facts, samples[following]
                            )
                            is_stable = False
        return claims

    def _join(self, pattern: Any, statement: Any) -> Any:
        return (
            pattern if instance(pattern, statement) is not None else joined(pattern, statement, self._symbols)
        )

    def _weaker(self, claim: Claim, statement: Any, facts: Facts, samples: list[Any]) -> Claim:
        if instance(claim.statement, statement) is None:
            claim = with_facts(joined(claim.statement, statement, self._symbols), samples)
        if (values := instance(claim.statement, statement)) is None:
            raise Stuck("two statements have no claim in common")
        return claim._replace(facts=tuple(f for f in claim.facts if facts.entails(f.substituted(values))))


def _is_general(claim: Claim) -> bool:
    return any(type(leaf) in (Symbol, Polynomial) for leaf in leaves(claim.statement))
