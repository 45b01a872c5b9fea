"""Decides whether some claims prove a statement, by circular coinduction (Roşu and Lucanu).

Each claim takes one step, in every case, and what is left must be an instance of a claim again. Then the
instances of the claims are a bisimulation, so all of them are true.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from .facts import Facts, Symbols
from .polynomials import ONE, add, divided, substitute, subtract, terms_of
from .steps import Case, Claim
from .values import (
    Applied,
    Back,
    Parameter,
    Polynomial,
    Slot,
    Stream,
    Symbol,
    Verbatim,
    is_integer,
    label,
    leaves,
    parts,
)

_DEPTH = 3


def proves(
    claims: Iterable[Claim], goal: Any, cases_of: Callable[[Claim], list[Case]], symbols: Symbols
) -> bool:
    alike: dict[Hashable, list[Claim]] = {}
    for claim in claims:
        alike.setdefault(outline(claim.statement), []).append(claim)
    found = [case for group in alike.values() for claim in group for case in cases_of(claim)]
    return all(
        any(covers(claim, statement, facts) for claim in alike.get(outline(statement), ()))
        for facts, successors, _ in [Case(Facts((), symbols), [goal]), *found]
        for statement in successors
    )


def covers(claim: Claim, statement: Any, facts: Facts) -> bool:
    values = instance(claim.statement, statement)
    return values is not None and all(facts.entails(fact.substituted(values)) for fact in claim.facts)


def instance(pattern: Any, value: Any) -> dict[Symbol, Any] | None:
    """Values of the right sorts for the pattern's symbols that make it this value."""
    values: dict[Symbol, Any] = {}
    pairs = [(pattern, value)]
    while pairs:
        general, special = pairs.pop()
        if type(general) is Symbol:
            if not _has_sort(special, general):
                return None
            values.setdefault(general, special)
        elif type(general) is Polynomial:
            if not (is_integer(special) and _solve(general, special, values)):
                return None
        elif label(general) == label(special):
            pairs += reversed(list(zip(parts(general), parts(special), strict=True)))
    return values if substitute(pattern, values) == value else None


def _has_sort(value: Any, symbol: Symbol) -> bool:
    if symbol.is_stream:
        return type(value) is Symbol and value.sort == symbol.sort
    return not any(type(leaf) in (Back, Slot, Parameter) for leaf in leaves(value))


def _solve(linear: Polynomial, value: Any, values: dict[Symbol, Any]) -> bool:
    """Give an integer value to the one symbol that has none yet, if there is one."""
    unknown = []
    for monomial, coefficient in terms_of(linear).items():
        if monomial == ONE:
            value = subtract(value, coefficient)
            continue
        (symbol, times), *others = monomial
        if others or times > 1 or isinstance(symbol, Applied):
            return False
        if symbol in values:
            value = add(value, values[symbol], -coefficient)
        else:
            unknown.append((symbol, coefficient))
    if len(unknown) != 1:
        return not unknown
    (symbol, coefficient), *_ = unknown
    values[symbol], rest = divided(value, coefficient)
    return rest == 0


def outline(value: Any) -> Hashable:
    """A statement's streams and the cells before them, with only the top of any other term, and no number."""
    return _with_streams(value) or _top(value, _DEPTH)


def _with_streams(value: Any) -> Hashable:
    """The outline of a value that has an open end, and otherwise None."""
    if type(value) in (Back, Slot) or (type(value) is Symbol and value.is_stream):
        return value.sort if type(value) is Symbol else value
    inner = list(map(_with_streams, parts(value)))
    if type(value) is not Stream and not any(inner):
        return None
    return (
        label(value),
        *[each or _top(part, _DEPTH) for each, part in zip(inner, parts(value), strict=True)],
    )


def _top(value: Any, depth: int) -> Hashable:
    is_number = (
        is_integer(value) or type(value) is Applied or (type(value) is Verbatim and type(value.term) is float)
    )
    if is_number or type(value) is Symbol or not depth:
        return None
    return (label(value), *[_top(part, depth - 1) for part in parts(value)])
