"""The answers to a query that are undefined in the well-founded model, which are told after the true ones."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import islice
from typing import Any

from ..engine.loops.repeats import variant_of
from ..engine.machine import Machine
from ..engine.tables.answer_tables import Literal
from ..engine.tables.delays import SEE_DELAYS, literals_since, require_definite
from ..engine.tables.residual import clauses
from ..errors import FOR_GOOD, LimitReached
from ..program.goals import conjuncts
from ..program.negations import may_be_undefined
from ..syntax.writer import format_term, letter_name
from ..terms.core import Term
from ..terms.rational import variant_key
from ..terms.unify import match
from ..terms.walk import copy, is_ground, variables

MOST_CLAUSES = 100
CLAUSES_IN_MESSAGE = 4


class UndefinedAnswers:
    """A solution with delays is left out if a true answer, earlier or later, covers it."""

    def __init__(self, m: Machine, goal: Term) -> None:
        self._m = m
        self._is_possible = may_be_undefined(m.program, goal)
        self._found: dict[Hashable, tuple[dict[str, Term], list[Literal]]] = {}
        self._true: set[Hashable] = set()
        self._general: list[Term] = []  # the true answers with variables

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self) -> None:
        """Take the machine's present solution."""
        m = self._m
        if m.lazy.start is not None:
            require_definite(m, "a stream that rests")
        m.seen.solutions += 1
        _, *terms = copy(("", *m.shown.values()))
        values = dict(zip(m.shown, terms, strict=True))
        name, shown = self._name(), _shown(values)
        if name not in self._true and all(match(each, shown) is None for each in self._general):
            _, literals = self._found.setdefault(name, (values, []))
            literals += literals_since(m, None)

    def note_true(self, values: dict[str, Term], is_constrained: bool) -> None:
        if not (self._is_possible or self._found) or (is_constrained and self._m.lazy.start is not None):
            return
        shown = _shown(values)
        name = self._name() if is_constrained else variant_key(shown)
        self._true.add(name)
        self._found.pop(name, None)
        if not (is_constrained or is_ground(shown)):
            self._general.append(general := copy(shown))
            found = self._found.items()
            self._found = {name: each for name, each in found if match(general, _shown(each[0])) is None}

    def report(self) -> LimitReached:
        literals = [literal for _, own in self._found.values() for literal in own]
        residual = list(dict.fromkeys(map(self._text, islice(clauses(self._m, literals), MOST_CLAUSES))))
        some = " ".join(residual[:CLAUSES_IN_MESSAGE] + ["..."] * (len(residual) > CLAUSES_IN_MESSAGE))
        limit = LimitReached("negation", f"undefined {FOR_GOOD}{': ' * bool(some)}{some}", SEE_DELAYS)
        limit.undefined, limit.residual = [values for values, _ in self._found.values()], residual
        return limit

    def _name(self) -> Hashable:
        """Of the machine's present solution, with the goals that wait on it."""
        m, shown = self._m, _shown(self._m.shown)
        return variant_of(m, shown) if m.store.parked else variant_key(shown)

    def _text(self, clause: Any) -> str:
        _, head, body = clause
        names = {variable: f"_{letter_name(n)}" for n, variable in enumerate(variables(clause))}
        first, *others = (
            format_term(
                goal, self._m.program.operators, names=names, priority=999, max_depth=10, max_length=200
            )
            for goal in (head, *conjuncts(body))
        )
        return f"{first} :- {', '.join(others)}."


def _shown(values: dict[str, Term]) -> Term:
    return ("", *[value for name, value in values.items() if not name.startswith("_")])
