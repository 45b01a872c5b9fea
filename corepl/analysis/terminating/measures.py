"""Weights and matrices that measure goals, and the exact check of what they prove.

A term's value is a vector of natural numbers: its symbol's constant, plus a matrix times the value
of each argument. A goal's value is one number, made in the same way. Symbols that are not listed,
and variables, have the value zero. Only whole goals are rewritten, so nothing need be monotone.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ..budget import Work
from ..rewriting.patterns import Node, Symbol, Variable, is_rigid, parents_first
from ..rewriting.steps import Step

Vector: TypeAlias = tuple[int, ...]
Matrix: TypeAlias = tuple[Vector, ...]


class Formula(NamedTuple):
    constant: Vector
    factors: tuple[Matrix, ...]  # one for each argument

    @property
    def numbers(self) -> list[int]:
        return [*self.constant, *(entry for matrix in self.factors for row in matrix for entry in row)]


class Measure(NamedTuple):
    dimension: int
    goals: dict[Symbol, Formula]
    terms: dict[Symbol, Formula]


def _value(work: Work, measure: Measure, goal: Node) -> tuple[int, dict[Node, list[int]]]:
    """A goal's value: a constant, and the row that multiplies each variable's vector."""
    total = 0
    rows: dict[Node, list[int]] = defaultdict(lambda: [0] * measure.dimension)
    uses = [(goal, [1], measure.goals)]
    uses += [(node, rows[node], measure.terms) for node in parents_first(*goal.args)]
    work.spend(len(uses) * (3 + measure.dimension**2))
    for node, row, formulas in uses:
        if formula := formulas.get(node.symbol):
            total += sum(times * constant for times, constant in zip(row, formula.constant, strict=True))
            for arg, matrix in zip(node.args, formula.factors, strict=True):
                for times, entries in zip(row, matrix, strict=True):
                    for column, entry in enumerate(entries):
                        rows[arg][column] += times * entry
    return total, {node: row for node, row in rows.items() if type(node) is Variable and not is_rigid(node)}


def decreasing(work: Work, measure: Measure, steps: Sequence[Step]) -> list[Step]:
    """The steps that lower the measure in all their instances, provided that none can raise it."""
    formulas = [*measure.goals.values(), *measure.terms.values()]
    if any(number < 0 for formula in formulas for number in formula.numbers):
        return []
    lowering = []
    for step in steps:
        before, available = _value(work, measure, step.head)
        after, used = _value(work, measure, step.body)
        if after > before:
            return []
        for variable, row in used.items():
            if any(needed > had for needed, had in zip(row, available[variable], strict=True)):
                return []
        if after < before:
            lowering.append(step)
    return lowering
