"""The ``.logic`` files of the CoALP tools."""

import pytest

MARKED = """% the two readings of the numerals
inductive : nat
nat(0).
nat(s(X)) :- nat(X).

coinductive:conat   % may be infinite
conat(s(X)) :- conat(X).

% inductive : ones
ones(cons(1, T)) :- ones(T).
"""


@pytest.mark.parametrize("name", ["a.logic", "a.pl"])
def test_marks_decide_kinds_and_an_unmarked_predicate_is_coinductive(space, name):
    space.load(MARKED, name)
    assert space.kinds() == {("nat", 1): "inductive", ("conat", 1): "coinductive", ("ones", 1): "coinductive"}
    assert (space.ask("conat(X)", 1), space.said) == (["X = s(X)"], [])


def test_a_mark_covers_every_arity_wherever_it_stands(space):
    space.load("p(a).\np(a, b).\ninductive : p.\ninductive : nowhere", "a.logic")
    assert space.kinds() == {("p", 1): "inductive", ("p", 2): "inductive"}
    assert space.said_just("a.logic:4:1: warning: nowhere is marked inductive, but has no clauses")


def test_their_looser_syntax(space):
    text = """
        arrow (+!, -?)
        arrow (X', -> (X', list (Y))).same(X, X).
        next' (A) :- same (A, 'it''s (b)'), \\+ (fail, fail), 1 < (2).
        :- arrow (int, T).
    """
    space.load(text, "a.logic")
    assert space.ask("arrow(int, T)") == ["T = (int->list(_A))"]
    assert space.ask("'next'''(A)") == ["A = 'it\\'s (b)'"]
    assert space.said_just(
        "a.logic:5:9: note: a query in a .logic file is not run; ask it yourself: arrow(int,T)."
    )


def test_prolog_declarations_work_there_too(space):
    space.load(":-coinductive z/1.\nz(cons(0, S)) :- z(S).", "a.logic")
    assert (space.ask("z(X)", 1), space.said) == (["X = cons(0,X)"], [])
