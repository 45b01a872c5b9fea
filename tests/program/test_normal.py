"""Spellings of one body have one normal form."""

import pytest

from corepl.program.normal import normal_body
from corepl.program.ways import MOST_WAYS, ways
from corepl.terms.rational import is_variant
from tests.support import answers, term


@pytest.mark.parametrize(
    "written, normal",
    [
        ("( a | b )", "( a ; b )"),
        ("( a -> b | c )", "( a -> b ; c )"),
        ("( a -> b )", "( a -> b ; fail )"),
        ("( X > 1 *-> a ; b )", "( X > 1 -> a ; b )"),
        ("( a *-> b ; c )", "( a *-> b ; c )"),
        ("( a -> false ; true )", "\\+ a"),
        ("( a *-> fail ; true )", "( a *-> fail ; true )"),
        ("once((a, !))", "( a, ! -> true ; fail )"),
        ("forall(a, b)", "\\+ ( a, \\+ b )"),
        ("call(call(p(X)), Y)", "p(X, Y)"),
        ("call(',', a, user:b)", "a, b"),
        ("( call((a -> b)) ; c )", "( ( a -> b ; fail ) ; c )"),
        ("call((a, !))", "call((a, !))"),
        ("call((a, X))", "call((a, X))"),
        ("call((fail, 1))", "call((fail, 1))"),
        ("G = p(X), call(G, Y)", "G = p(X), p(X, Y)"),
        ("p(X) = G, G", "p(X) = G, p(X)"),
        ("( G = a ; true ), G", "( G = a ; true ), call(G)"),
        ("G, G = a", "call(G), G = a"),
        ("G = call(G), G", "G = call(G), call(G)"),
        ("G = !, G", "G = !, call(G)"),
        ("a, X", "a, call(X)"),
        ("call(lists:append(A), B, C)", "system:append(A, B, C)"),
    ],
)
def test_normal_forms(written, normal):
    assert is_variant(normal_body(term(written)), term(normal))


def test_a_deep_body_is_no_trouble():
    body = "a"
    for _ in range(20_000):
        body = ("once", (",", body, "b"))
    assert normal_body(body)[0] == ";"


def test_a_cut_inside_a_call_stays_there():
    program = "p(X) :- member(X, [1,2]), call(!). q(X) :- member(X, [1,2]), once((true, !))."
    assert answers(program, "p(X)") == answers(program, "q(X)") == ["X = 1", "X = 2"]


def test_the_ways_through_a_condition():
    assert list(ways(normal_body(term("a, ( b -> c ; fail, d ), true")))) == [
        ["a", "b", "c"],
        ["a", ("\\+", "b"), "fail"],
    ]


def test_many_branches_are_left_whole():
    found = list(ways(term(", ".join(["( a ; b )"] * 30))))
    assert MOST_WAYS <= len(found) < MOST_WAYS + 30 and all(len(goals) == 30 for goals in found)
    assert len(list(ways(term(" ; ".join(f"p{n}" for n in range(200)))))) == 200
