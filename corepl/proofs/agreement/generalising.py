"""Guesses a claim from some statements that it is to cover. No result rests on this.

Where the statements have different integers, the claim has the least lattice that holds them all, so
``from(3,_)`` beside ``from(6,_)``, and ``from(4,_)`` beside ``from(8,_)``, give ``from(K,_)`` beside
``from(2*K,_)``. Its facts are the bounds that the statements have, and the closed forms that fit them.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from itertools import permutations
from typing import Any

from .checker import instance
from .facts import Fact, Symbols
from .polynomials import ONE, add, factors, integer_function, power, substitute, subtract, terms_of
from .steps import Claim
from .values import Monomial, Polynomial, Symbol, is_integer, label, leaves, parts, with_parts

MOST_SAMPLES = 10
HIGHEST_DEGREE = 4
BASES = (2, 3, 5, 10)  # of the powers that are tried
LARGEST_EXPONENT = 200


def joined(one: Any, other: Any, symbols: Symbols) -> Any:
    """The most special statement that has both as instances. They have one outline."""
    differences: dict[tuple[Any, Any], Symbol] = {}

    def general(x: Any, y: Any) -> Any:
        symbols.work.spend()
        if type(x) not in (Symbol, Polynomial) and label(x) == label(y):
            return with_parts(x, list(map(general, parts(x), parts(y))))
        sort = x.sort if type(x) is Symbol and x.is_stream else "term"
        return differences.setdefault((x, y), symbols.symbol(sort))

    pattern = general(one, other)
    columns = {pair: symbol for pair, symbol in differences.items() if all(map(is_integer, pair))}
    return substitute(pattern, dict(zip(columns.values(), _lattice(list(columns), symbols), strict=True)))


def _lattice(pairs: list[tuple[Any, Any]], symbols: Symbols) -> list[Any]:
    """For each pair a linear form, such that the first parts are one instance and the second another."""
    base = [terms_of(x).get(ONE, 0) for x, _ in pairs]
    rows = [[terms_of(y).get(ONE, 0) - start for (_, y), start in zip(pairs, base, strict=True)]]
    for side in zip(*pairs, strict=True):
        monomials: dict[Monomial, Any] = {m: None for each in side for m in terms_of(each) if m != ONE}
        rows += [[terms_of(each).get(monomial, 0) for each in side] for monomial in monomials]
    basis: list[list[int]] = []
    for column in range(len(pairs)):  # Hermite's normal form
        while len(rivals := sorted((r for r in rows if r[column]), key=lambda r: abs(r[column]))) > 1:  # noqa: B023
            symbols.work.spend(len(rivals))
            for row in rivals[1:]:
                _reduce(row, rivals[0], column)
        if rivals:
            rows.remove(rivals[0])
            pivot = rivals[0] if rivals[0][column] > 0 else [-each for each in rivals[0]]
            for row in (base, *basis):
                _reduce(row, pivot, column)
            basis.append(pivot)
    forms: list[Any] = base
    for row in basis:
        parameter = symbols.value("integer")
        forms = [add(form, parameter, times) for form, times in zip(forms, row, strict=True)]
    return forms


def _reduce(row: list[int], pivot: list[int], column: int) -> None:
    times = row[column] // pivot[column]
    row[:] = [own - times * other for own, other in zip(row, pivot, strict=True)]


def with_facts(pattern: Any, samples: list[Any]) -> Claim:
    columns = list(dict.fromkeys(leaf for leaf in leaves(pattern) if type(leaf) is Polynomial))
    found = filter(None, (instance(pattern, sample) for sample in samples[:MOST_SAMPLES]))
    seen = [[substitute(column, values) for column in columns] for values in found]
    numbers = {
        column: values
        for column, values in zip(columns, zip(*seen, strict=True), strict=False)
        if all(type(each) is int for each in values)
    }
    facts = [Fact(">=", subtract(column, min(values))) for column, values in numbers.items()]
    facts += [Fact(">=", subtract(max(values), column)) for column, values in numbers.items()]
    facts += [Fact(">=", column) for column, values in numbers.items() if min(values) > 0]
    for (x, xs), (y, ys) in permutations(numbers.items(), 2):
        if set(factors(x)) != set(factors(y)):
            facts += [Fact("=", subtract(y, form)) for form in _closed_forms(x, xs, ys)]
    return Claim(pattern, tuple(dict.fromkeys(facts)))


def _closed_forms(x: Any, xs: tuple[int, ...], ys: tuple[int, ...]) -> Iterator[Any]:
    """A polynomial in x, or else a multiple of a power and a constant, that gives each of the ys."""
    shapes = [[power(x, degree) for degree in range(HIGHEST_DEGREE + 1)]]
    tables = [[[each**degree for degree in range(HIGHEST_DEGREE + 1)] for each in xs]]
    if all(0 <= each <= LARGEST_EXPONENT for each in xs):
        shapes += [[1, integer_function("**", base, x)] for base in BASES]
        tables += [[[1, base**each] for each in xs] for base in BASES]
    for shape, table in zip(shapes, tables, strict=True):
        if len(set(xs)) > len(shape) and (weights := _solution(table, ys)):
            yield reduce(lambda total, pair: add(total, *pair), zip(shape, weights, strict=True), 0)
            return


def _solution(table: list[list[int]], wanted: tuple[int, ...]) -> list[Fraction] | None:
    """The weights of the columns that give the wanted number in each row. They are independent."""
    distinct = dict.fromkeys((*row, goal) for row, goal in zip(table, wanted, strict=True))
    width = len(table[0])
    rows = [list(map(Fraction, row)) for row in distinct][: 2 * width]
    for column in range(width):
        place = next((at for at in range(column, len(rows)) if rows[at][column]), None)
        if place is None:
            return None
        pivot = rows.pop(place)
        pivot = [each / pivot[column] for each in pivot]
        rows = [[own - row[column] * other for own, other in zip(row, pivot, strict=True)] for row in rows]
        rows.insert(column, pivot)
    return None if any(row[-1] for row in rows[width:]) else [row[-1] for row in rows[:width]]
