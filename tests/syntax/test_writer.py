import random

import pytest

from corepl.syntax.layout import format_clause
from corepl.syntax.reader import parse_number, read_term
from corepl.syntax.writer import format_atom, format_indicator, format_number, format_term
from corepl.terms.core import Var, make_list


def rewritten(text, **options):
    read = read_term(text)
    return format_term(read.term, names={v: name for name, v in read.names.items()}, **options)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("[0, 1 | X]", {}, "[0,1|X]"),
        ("f('A b', \"s\", '')", {"quoted": False}, "f(A b,s,)"),
        ("f(a, [1, 2], (b, c))", {"spacing": True}, "f(a, [1, 2], (b, c))"),
        ("[1 + 2, {a}]", {"ignore_ops": True}, "[+(1,2),{a}]"),
        ("'$VAR'(1) - '$VAR'(27) - '$VAR'(x)", {"numbervars": True}, "B-B1-'$VAR'(x)"),
        ("'$VAR'(1)", {}, "'$VAR'(1)"),
        ("a = b", {"priority": 699}, "(a=b)"),
        ("+", {"priority": 699}, "(+)"),
        ("inductive(a) - coinductive", {}, "inductive(a)-coinductive"),
        ("[1, [2, 3, 4], 3, 4, 5]", {"max_depth": 4}, "[1,[2|...],3|...]"),
        ("f(g(h(i)), a + b + c)", {"max_depth": 3}, "f(g(h(...)),... + ... + c)"),
        ("f([10, 20, 30, 40], b)", {"max_length": 8}, "f([10,20|...],...)"),
        ("f(abcdefghijklmnopqrstuvwxyz)", {"max_length": 8}, "f(abcdef...)"),
        ("f([10, 20])", {"max_length": 10}, "f([10,20])"),
        ("[1, 2]", {"max_length": 4}, "[1,2]"),
    ],
)
def test_options(text, options, expected):
    assert rewritten(text, **options) == expected


def test_atoms_and_indicators():
    assert [format_atom(name) for name in ("a", "A", "", ".", "[]", "a\u00a0", "‘")] == (
        ["a", "'A'", "''", "'.'", "[]", "'a\\xA0\\'", "'‘'"]
    )
    assert [format_indicator(key) for key in (("p", 1), ("=", 2), ("a b", 0))] == ["p/1", "(=)/2", "'a b'/0"]


def test_floats():
    numbers = [1e14, 1e15, -1.25e15, 1e22, 1e-4, 1e-5, float("-inf"), float("nan")]
    expected = "100000000000000.0 1.0e+15 -1.25e+15 1.0e+22 0.0001 1.0e-5 -1.0Inf 1.5NaN"
    assert " ".join(map(format_number, numbers)) == expected


def test_long_integers_both_ways():
    assert format_number(-(10**20_000) - 7) == "-1" + "0" * 19_999 + "7"
    rng = random.Random(1)
    for bits in (1799, 1801, 2048, 4096, 6200, 70_000):
        number = rng.getrandbits(bits)
        assert parse_number(format_number(number)) == parse_number(hex(number)) == number


def test_an_unnamed_variable_keeps_its_name():
    first, second = Var(), Var()
    assert format_term(first) == format_term(first) != format_term(second)


def test_circular_terms():
    ring, left = Var(), Var()
    ring.ref, left.ref = make_list([0, 1, 0, 1], ring), ("+", left, 1)
    assert format_term(("f", ring)) == "@(f(S_1),[S_1=[0,1|S_1]])"
    assert format_term(left) == "@(S_1,[S_1=S_1+1])"
    assert format_term(ring, max_depth=4) == "[0,1,0|...]"
    assert format_term(left, max_length=20) == "..."


def test_clause_layout():
    read = read_term("p(X, Y) :- q(X, [1,2|_]), (X > 0 -> Y = a ; \\+ r, s ; t), \\+ (u, v)")
    assert format_clause(read.term, names=read.names).splitlines() == [
        "p(X, Y) :-",
        "    q(X, [1, 2|_]),",
        "    (   X>0",
        "    ->  Y=a",
        "    ;   \\+ r,",
        "        s",
        "    ;   t",
        "    ),",
        "    \\+ ( u,",
        "         v",
        "       ).",
    ]


def test_clause_variables_and_facts():
    shared = ("g", Var())
    assert format_clause((":-", ("p", shared, shared, Var()), "true")) == "p(g(A), g(A), _).\n"
    assert format_clause((":-", ("-->", "a", "b"), "true")) == "(a-->b) :-\n    true.\n"
    assert format_clause("#") == "# .\n"
