"""The checkers refuse certificates that prove nothing."""

import pytest

from corepl.proofs.circular.certificate import Cover, Invalid, Segment, check_endless, check_growth
from corepl.proofs.circular.levels import check_levels
from corepl.proofs.circular.linear import Equations, Sum
from corepl.proofs.replay import Leaf, Rule
from corepl.terms.walk import variables
from tests.support import term

P = object()  # stands for the one loop target


def rule(text):
    _, head, *goals = term(f"r({text})")
    return {P: Rule(head, [Leaf(P, goal) for goal in goals])}


def leaves(text):
    return [Leaf(P, goal) for goal in term(f"l({text})")[1:]]


def one_segment(goals, steps, *pairs):
    return [Segment(leaves(goals), steps, covers=[Cover(0, list(group)) for group in pairs])]


OMEGA = rule("p(s(X)), p(X)")
FIRST = [Cover(0, [(0, 0)])]


def test_a_true_certificate_passes():
    start = leaves("p(A)")
    assert list(check_endless(OMEGA, start, FIRST, one_segment("p(A)", [0], [(1, 0)])))[:1] == variables(
        start[0].goal
    )


@pytest.mark.parametrize(
    "rules, start, covers, segments",
    [
        pytest.param(OMEGA, "p(A)", FIRST, one_segment("p(A)", [], [(0, 0)]), id="no step"),
        pytest.param(OMEGA, "p(A)", FIRST, one_segment("p(A)", [0]), id="a goal left uncovered"),
        pytest.param(
            OMEGA, "p(A), p(B)", FIRST, one_segment("p(A)", [0], [(1, 0)]), id="a leaf left uncovered"
        ),
        pytest.param(OMEGA, "p(s(s(A)))", FIRST, one_segment("p(A)", [0], [(1, 0)]), id="no subsumption"),
        pytest.param(
            OMEGA,
            "p(A), p(A)",
            [*FIRST, Cover(0, [(1, 0)])],
            one_segment("p(A)", [0], [(1, 0)]),
            id="groups that share",
        ),
        pytest.param(
            rule("p(X,s(X)), p(X,X)"), "p(A,B)", FIRST, one_segment("p(A,B)", [0], [(1, 0)]), id="a dead end"
        ),
    ],
)
def test_a_false_certificate_is_refused(rules, start, covers, segments):
    with pytest.raises(Invalid):
        check_endless(rules, leaves(start), covers, segments)


def test_a_variable_that_the_segment_binds_is_not_rigid():
    segments = one_segment("p(A)", [0], [(1, 0)])
    segments[0].rigid = variables(segments[0].goals[0].goal)
    with pytest.raises(Invalid):
        check_endless(OMEGA, leaves("p(A)"), FIRST, segments)


def test_growth_needs_a_constructor_on_the_cycle():
    pattern = term("p(A,B,C)")
    assert check_growth(rule("p(s(X),Y,Z), p(X,Y,f(Z))"), {P: pattern}) == {pattern[1]}


def test_a_pattern_must_cover_the_goals_that_follow():
    with pytest.raises(Invalid):
        check_growth(OMEGA, {P: term("p(s(A))")})


def test_levels_allow_different_speeds_and_refuse_a_term_on_two():
    assert check_levels(rule("p(s(X),s(s(Y))), p(X,Y)"), leaves("p(A,A)"))
    assert not check_levels(rule("p(X,s(X)), p(X,X)"), leaves("p(A,B)"))


def test_linear_equations():
    x, y, equations = Sum({"x": 1}), Sum({"y": 1}), Equations()
    assert equations.add_zero(x + x - y) and equations.add_zero(y - 1) and equations.add_zero(1 - x - x)
    assert not equations.add_zero(x - 1)
