"""Each search on its own, and that each check refuses a false certificate."""

import itertools
import random

import pytest

from corepl.analysis.budget import OutOfWork, Work
from corepl.analysis.looping.families import Family, Move, find_family, is_closed
from corepl.analysis.looping.loops import checked_loop, semi_unify
from corepl.analysis.rewriting.links import links_of
from corepl.analysis.rewriting.patterns import Workspace, to_terms
from corepl.analysis.rewriting.steps import DependencyGraph, step_of
from corepl.analysis.terminating.constraints import Solver
from corepl.analysis.terminating.measures import Formula, Measure, decreasing
from corepl.analysis.terminating.weights import Shape, find_measure
from corepl.terms.rational import is_variant
from corepl.terms.unify import Bindings
from tests.analysis.soundness import SIGNATURES, random_term
from tests.support import make_program, source, term


@pytest.fixture
def space():
    return Workspace(10**7)


def steps_of(space, text):
    rules = [rule for p in make_program(text).predicates() for rule in p.clauses if not rule.is_fact]
    return [step_of(space, link) for rule in rules for link in links_of(rule, ())]


def test_a_share_of_the_work_ends_its_block_and_leaves_the_rest():
    work = Work(100)
    with work.at_most(10):
        work.spend(11)
        pytest.fail("the block went on")
    assert (work.left, work.ran_out) == (89, True)
    with pytest.raises(OutOfWork):
        work.spend(90)


def test_unification_agrees_with_the_engines(space):
    rng = random.Random(1)
    unified = 0
    for _ in range(400):
        texts = [random_term(rng, SIGNATURES[2], lambda: rng.choice("XYZW"), 3) for _ in range(2)]
        pair = term("pair({}, {})".format(*texts))
        node = space.from_term(pair, {})
        unifier = space.unify(*node.args)
        assert (unifier is not None) == Bindings("on").unify(pair[1], pair[2])
        if unifier is not None:
            unified += 1
            assert is_variant(to_terms(space.substitute(node, {}, unifier))[0], pair)
    assert 50 < unified < 350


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


@pytest.mark.parametrize(
    ("clause", "goal"),
    [
        ("p(X, Y) :- p(Y, f(X)).", "p(A, B)"),
        ("p(f(X), Y) :- p(Y, f(Y)).", "p(f(A), f(B))"),
        ("p(X, X, Y) :- p(X, Y, Y).", "p(A, A, A)"),
        ("p(f(X)) :- p(X).", None),
        ("p(X, X) :- p(X, f(X)).", None),
        ("p(X, X) :- p(X, _).", None),
    ],
)
def test_semi_unification(space, clause, goal):
    found = semi_unify(space, steps_of(space, clause)[0])
    assert is_variant(to_terms(found)[0], term(goal)) if goal else found is None


def test_a_false_loop_is_refused(space):
    links = steps_of(space, "p(f(X), Y) :- p(Y, Y).")[0].links

    def loop(text, links=links):
        return checked_loop(space, space.from_term(term(text), {}), links)

    assert loop("p(f(A), f(B))")
    assert not loop("p(f(A), B)")
    assert not loop("p(a, a)")
    assert not loop("p(f(A), f(B))", ())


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


def test_narrowing_and_instantiation_keep_only_what_can_follow(space):
    graph = DependencyGraph(space)
    steps = steps_of(space, "p(X) :- q(f(X), X). q(f(f(X)), _) :- p(X).")

    def has(made, clause):
        return any(is_variant((":-", *to_terms(step.head, step.body)), term(clause)) for step in made)

    assert has(graph.narrowed(steps), "p(f(X)) :- p(X)")
    assert has(graph.instantiated(steps), "p(f(X)) :- q(f(f(X)), f(X))")
    assert has(graph.instantiated(steps), "q(f(f(X)), f(X)) :- p(X)")


def test_a_false_family_is_refused(space):
    family = find_family(DependencyGraph(space), steps_of(space, source("shuttle")))
    assert is_closed(space, family)
    assert not is_closed(space, Family({}))
    stuck = steps_of(space, "shuttle(X, Y) :- shuttle(stuck, stuck).")[0]
    for member, (_, targets) in family.moves.items():
        assert not is_closed(space, Family({**family.moves, member: Move(stuck, targets)}))
        if len(targets) == 2:
            one_case = Move(family.moves[member].how, targets[:1])
            assert not is_closed(space, Family({**family.moves, member: one_case}))
        for target in set(targets) - {member}:
            assert not is_closed(
                space, Family({m: move for m, move in family.moves.items() if m is not target})
            )
