"""The search for a measure, and that the check refuses a false one."""

import itertools
import random

from corepl.analysis.budget import Work
from corepl.analysis.terminating.constraints import Solver
from corepl.analysis.terminating.measures import Formula, Measure, decreasing
from corepl.analysis.terminating.weights import Shape, find_measure
from tests.analysis.steps import steps_of


def test_the_solver_agrees_with_trying_every_assignment():
    rng = random.Random(2)
    solved = 0
    for _ in range(300):
        solver = Solver(Work(10**6))
        bits = [solver.new_bit() for _ in range(7)]
        parts = {bit: [bit] for bit in bits}
        for factors in (rng.sample(bits, rng.randint(2, 3)) for _ in range(4)):
            parts[solver.conjunction(factors)] = factors
        inequalities = [
            (
                {bit: rng.choice([-3, -2, -1, 1, 2, 3]) for bit in rng.sample(list(parts), 5)},
                rng.randint(-2, 1),
            )
            for _ in range(9)
        ]
        for weights, bound in inequalities:
            solver.require(weights, bound)
        solutions = []
        for values in itertools.product([0, 1], repeat=len(bits)):
            chosen = {bit for bit, factors in parts.items() if all(values[factor] for factor in factors)}
            if all(sum(weights.get(bit, 0) for bit in chosen) >= bound for weights, bound in inequalities):
                solutions.append(chosen)
        found = solver.solve()
        assert found in solutions if solutions else found is None
        solved += bool(solutions)
    assert 30 < solved < 270


def test_a_false_measure_is_refused(space):
    steps = steps_of(space, "p(c(s(X), Y)) :- p(c(X, s(Y))).")

    def lowered(left, right, layer=1):
        one = ((1,),)
        terms = {("c", 2): Formula((0,), (((left,),), ((right,),))), ("s", 1): Formula((1,), (((layer,),),))}
        return decreasing(space, Measure(1, {("p", 1): Formula((0,), (one,))}, terms), steps)

    assert lowered(1, 0) == lowered(2, 1) == steps
    assert lowered(1, 1) == []  # it stays the same
    assert lowered(0, 1) == []  # it rises
    assert lowered(2, 1, layer=2) == []  # it falls for small Y only
    assert lowered(0, -1) == []  # it falls for ever


def test_a_matrix_counts_modulo_two_where_no_weight_can(space):
    steps = steps_of(space, "p(s(s(N)), M) :- p(N, s(s(M))). p(z, M) :- p(s(M), z).")
    assert find_measure(space, steps, Shape(1, 1, 2, 2)) is None
    measure, lowered = find_measure(space, steps, Shape(2, 1, 1, 2))
    assert (measure.dimension, lowered) == (2, steps[1:])
