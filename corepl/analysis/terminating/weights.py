"""The search for a measure that no step raises and some step lowers.

Each number of the measure is a few unknown bits. A goal's value is then a polynomial in the bits
for each of its variables, and one for its constant part. Comparing a head's polynomials with the
body's gives inequalities for the solver; terms that both sides share cancel first.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ..budget import Work
from ..rewriting.patterns import Node, Symbol, Variable, is_rigid, parents_first
from ..rewriting.steps import Step
from .constraints import Solver
from .measures import Formula, Measure, decreasing

Polynomial: TypeAlias = dict[int, int]
"""The coefficient of each product of bits. A product is a set, written as a mask."""

Number: TypeAlias = list[int]
"""The bits of an unknown number, lowest first."""

_GOAL_CONSTANT_BITS = 4
_BITS_PER_UNIT = 1000  # of work: long masks are slow


class Shape(NamedTuple):
    """The measures to search: their dimension, and how many bits each kind of number has."""

    dimension: int
    factor_bits: int
    goal_factor_bits: int
    constant_bits: int


class _Unknowns(NamedTuple):
    constant: list[Number]
    factors: list[list[list[Number]]]

    def formula(self, chosen: set[int]) -> Formula:
        def vector(numbers: list[Number]) -> tuple[int, ...]:
            return tuple(sum(1 << place for place, bit in enumerate(n) if bit in chosen) for n in numbers)

        return Formula(vector(self.constant), tuple(tuple(map(vector, matrix)) for matrix in self.factors))


class _Problem:
    def __init__(self, work: Work, shape: Shape) -> None:
        self.work = work
        self.shape = shape
        self.solver = Solver(work)
        self.goals: dict[Symbol, _Unknowns] = {}
        self.terms: dict[Symbol, _Unknowns] = {}
        self.bits: list[int] = []  # those of the unknowns; masks count places in this list
        self._place: dict[int, int] = {}
        self._lower: dict[int, int] = {}
        self._products: dict[int, int] = {}

    def _number(self, width: int) -> Number:
        self.work.spend(3 * width)
        bits = [self.solver.new_bit() for _ in range(width)]
        for bit in bits:
            self._place[bit] = len(self.bits)
            self.bits.append(bit)
        self._lower.update(zip(bits[1:], bits, strict=False))
        return bits

    def _unknowns(self, symbol: Symbol, is_goal: bool) -> _Unknowns:
        table = self.goals if is_goal else self.terms
        if symbol not in table:
            columns, factor, goal_factor, constant = self.shape
            rows = columns
            if is_goal:
                rows, factor, constant = 1, goal_factor, _GOAL_CONSTANT_BITS
            table[symbol] = _Unknowns(
                [self._number(constant) for _ in range(rows)],
                [
                    [[self._number(factor) for _ in range(columns)] for _ in range(rows)]
                    for _ in range(symbol[1])
                ],
            )
        return table[symbol]

    def _add_product(self, total: Polynomial, polynomial: Polynomial, number: Number) -> None:
        self.work.spend(1 + len(polynomial) * len(number) * (1 + len(self.bits) // _BITS_PER_UNIT) // 2)
        for power, bit in enumerate(number):
            mask = 1 << self._place[bit]
            for product, coefficient in polynomial.items():
                total[product | mask] += coefficient << power

    def add_value(
        self, goal: Node, sign: int, constant: Polynomial, rows: dict[Node, list[Polynomial]]
    ) -> None:
        """Add the goal's value, or take it away, as ``measures`` defines it."""
        inner: dict[Node, list[Polynomial]] = {}
        for node in parents_first(*goal.args):
            row: list[Polynomial] = [defaultdict(int) for _ in range(self.shape.dimension)]
            inner[node] = rows.setdefault(node, row) if type(node) is Variable else row
        for node, row in [(goal, [{0: sign}]), *inner.items()]:
            if type(node) is Variable:
                continue
            unknowns = self._unknowns(node.symbol, node is goal)
            for place, polynomial in enumerate(row):
                self._add_product(constant, polynomial, unknowns.constant[place])
                for arg, matrix in zip(node.args, unknowns.factors, strict=True):
                    for total, number in zip(inner[arg], matrix[place], strict=True):
                        self._add_product(total, polynomial, number)

    def weights(self, polynomial: Polynomial) -> dict[int, int]:
        """The polynomial as a sum over single bits."""
        return {self._product(mask): weight for mask, weight in polynomial.items() if weight}

    def _product(self, mask: int) -> int:
        if mask not in self._products:
            bits, rest = [], mask
            while rest:
                bits.append(self.bits[rest.bit_length() - 1])
                rest ^= 1 << rest.bit_length() - 1
            self.work.spend(len(bits) * (len(self.bits) // _BITS_PER_UNIT))
            self._products[mask] = self.solver.conjunction(bits)
        return self._products[mask]

    def without(self, chosen: set[int], bit: int) -> Iterator[set[int]]:
        """Solutions in which a bit that is set is cleared, or else moved down one place in its number."""
        if bit in chosen:
            yield chosen - {bit}
            if bit in self._lower:
                yield chosen - {bit} | {self._lower[bit]}

    def measure(self, chosen: set[int]) -> Measure:
        goals, terms = (
            {symbol: unknowns.formula(chosen) for symbol, unknowns in table.items()}
            for table in (self.goals, self.terms)
        )
        return Measure(self.shape.dimension, goals, terms)


def find_measure(work: Work, steps: Sequence[Step], shape: Shape) -> tuple[Measure, list[Step]] | None:
    """A measure of that shape, with the steps that the exact check finds it to lower."""
    problem = _Problem(work, shape)
    solver = problem.solver
    strict = [solver.new_bit() for _ in steps]
    solver.require(dict.fromkeys(strict, 1), 1)
    for step, lowers in zip(steps, strict, strict=True):
        constant: Polynomial = defaultdict(int)
        rows: dict[Node, list[Polynomial]] = {}
        problem.add_value(step.head, 1, constant, rows)
        problem.add_value(step.body, -1, constant, rows)
        solver.require({**problem.weights(constant), lowers: -1}, 0)
        for variable, row in rows.items():
            for polynomial in row:
                if not is_rigid(variable) and any(weight < 0 for weight in polynomial.values()):
                    solver.require(problem.weights(polynomial), 0)
    chosen = solver.solve()
    if chosen is None:
        return None
    lowered = decreasing(work, problem.measure(chosen), steps)
    if not lowered:
        return None
    with work.at_most(work.left / 4):  # a measure with fewer and smaller numbers is easier to read
        for bit in reversed(problem.bits):
            for smaller in problem.without(chosen, bit):
                work.spend(len(problem.bits))
                still = decreasing(work, problem.measure(smaller), steps)
                if len(still) >= len(lowered):
                    chosen, lowered = smaller, still
                    break
    return problem.measure(chosen), lowered
