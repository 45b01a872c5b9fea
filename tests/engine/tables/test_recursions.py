"""The spelling of a clause does not decide how far a table stands in for its search."""

import pytest

from corepl.engine.tables.recursions import Recursion
from tests.support import make_program


def recursion(clauses, arity=1):
    return Recursion(make_program(f":- inductive p/{arity}. e(1, 2). m(1). {clauses}"), ("p", arity))


@pytest.mark.parametrize(
    ("body", "commits", "depends_on_ancestors", "is_plainly_inductive"),
    [
        ("e(S, T), p(T)", False, False, True),
        ("( m(S) | e(S, T), call(user:p, T) )", False, False, True),
        ("( e(S, T) -> p(T) ; m(S) )", False, False, True),
        ("( e(S, T), p(T) ; m(S), ! )", False, False, False),
        ("e(S, T), p(T), !", True, True, False),
        ("e(S, T), once(p(T))", True, True, False),
        ("e(S, T), ( p(T) -> true | m(S) )", True, True, False),
        ("findall(T, ( e(S, T), p(T) ), _)", True, True, False),
        ("forall(e(S, T), once(p(T)))", False, True, False),
        ("e(S, T), not(p(T))", False, True, False),
    ],
)
def test_control(body, commits, depends_on_ancestors, is_plainly_inductive):
    found = recursion(f"p(S) :- {body}.")
    assert found.commits == commits
    assert found.depends_on_ancestors == depends_on_ancestors
    assert found.is_plainly_inductive == is_plainly_inductive


@pytest.mark.parametrize(
    ("clause", "is_evidence"),
    [
        ("p(S, by(V)) :- e(S, T), p(T, V)", True),
        ("p(S, W) :- e(S, T), U = V, call(p(T), U), by(V) = W", True),
        ("p(S, W) :- ( e(S, T), p(T, W) -> true | e(T, S), p(T, W) )", True),
        ("p(S, by(Vs)) :- findall(T, e(S, T), Ts), maplist(p, Ts, Vs)", True),
        ("p(S, by(V)) :- e(S, T), p(T, V), V = a", False),
        (r"p(S, by(V)) :- e(S, T), p(T, V), \+ m(V)", False),
        ("p(S, by(V)) :- e(S, T), p(T, V), m(V), !, fail", False),
        ("p(S, by(V)) :- e(S, T), p(T, V), p(S, U), U = V", False),
        ("p(S, by(Vs)) :- findall(V, ( e(S, T), p(T, V) ), Vs)", False),
    ],
)
def test_evidence(clause, is_evidence):
    assert (2 in recursion(f"{clause}.", 2).evidence["p", 2]) == is_evidence
