import random

import pytest

from corepl.syntax.equations import equations
from corepl.syntax.reader import read_term
from corepl.syntax.shapes import members
from corepl.terms.core import Var, make_list
from corepl.terms.rational import is_variant
from corepl.terms.unify import Bindings


def solve(text):
    """The variables of some equations, solved without the occurs check."""
    read, bindings = read_term(text), Bindings("off")
    assert all(bindings.unify(left, right) for _, left, right in members(read.term, (",",)))
    return read.names


def answer(values, **options):
    return ", ".join(f"{name} = {text}" for name, text in equations(values, **options).items())


def reads_back(values):
    again = solve(answer(values) or "a = a")
    shown = [name for name in values if name[0] != "_"]
    return is_variant(make_list(values[n] for n in shown), make_list(again.get(n, Var()) for n in shown))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("X = [0,0|X]", "X = [0|X]"),
        ("X = [0|_S], _S = [0|_S]", "X = [0|X]"),
        ("X = [0|_T], _T = [1|_T]", "X = [0|_T], _T = [1|_T]"),
        ("X = [a|X], Y = [a,a|Y]", "X = [a|X], Y = X"),
        ("R = [p,[q|R]], R = [_|T]", "R = [p|T], T = [[q|R]]"),
        ("X = f(X,Y,_), Y = s(Y)", "X = f(X,Y,_A), Y = s(Y)"),
        ("L = [A|L]", "L = [A|L]"),
        ("X = h(_F), _F = f(_G), _G = g(_G)", "X = h(f(_G)), _G = g(_G)"),
        ("_W = [a,b|_W], _W = [_|X]", "X = [b,a|X]"),
        ("_W = [a|_W], X = 1", "X = 1"),
        ("S = g(a), X = f(S,S), Y = S", "S = g(a), X = f(g(a),g(a)), Y = g(a)"),
        ("_H = X, X = Y, Z = f(Y,_Q)", "Y = X, Z = f(X,_Q)"),
        ("X = f(_,_), _A = 1", "X = f(_B,_C)"),
        ("G = (u:-v,w), Z = (+), N = -(1)", "G = (u:-v,w), Z = (+), N = - 1"),
    ],
)
def test_answers(query, expected):
    assert answer(solve(query)) == expected


def test_a_cycle_without_a_query_variable_gets_a_fresh_name():
    assert answer({"X": solve("X = c(W,X), W = s(W)")["X"], "_A": 1}) == "X = c(_B,X), _B = s(_B)"


def test_suggested_names_never_clash():
    a, b, c, d = Var(), Var(), Var(), Var()
    suggested = {a: "X3", b: "X", c: "X3", d: "_A"}
    assert answer({"X": ("f", a, b, c, d)}, names=suggested) == "X = f(X3,_B,_C,_A)"


def test_a_heavily_shared_term_gets_helper_variables():
    tower = Var()
    for _ in range(200):
        tower = ("n", tower, tower)
    assert len(answer({"T": tower})) < 10_000
    assert reads_back({"T": tower})


def test_a_heavily_shared_cycle_gets_them_too():
    knot = tower = Var()
    for level in range(200):
        tower = ("n", tower, tower, level)
    knot.ref = tower
    assert len(answer({"T": knot})) < 20_000
    assert reads_back({"T": knot})


def test_a_long_ring_is_one_equation():
    ring = Var()
    ring.ref = make_list([0] * 19_999 + [1], ring)
    assert equations({"X": ring}) == {"X": "[" + "0," * 19_999 + "1|X]"}
    assert equations({"X": ring}, max_length=6) == {"X": "[0,0,0|...]"}


def test_random_graphs_read_back():
    rng = random.Random(1)
    for _ in range(1000):
        nodes = [Var() for _ in range(rng.randint(1, 8))]
        for node in nodes:
            name, arity = rng.choice([("f", 1), ("[|]", 2), ("-", 2), ("-", 1), (":-", 2), ("a", 0), ("", 0)])
            node.ref = (name, *rng.choices(nodes, k=arity)) if arity else name or None
        values = {name: rng.choice(nodes) for name in rng.sample(["X", "Y", "Z", "_A", "_H"], 3)}
        assert reads_back(values), answer(values)


def test_a_flat_lasso_is_written_as_its_minimal_graph_is(monkeypatch):
    rng, free, cases = random.Random(2), Var(), []
    for _ in range(500):
        stem, cycle = ([rng.choice([1, 1, 1.0, "a", free]) for _ in range(rng.randint(n, 3))] for n in (0, 1))
        knot = Var()
        knot.ref = make_list(cycle * rng.randint(1, 3), knot)
        values = {"A": free, "X": make_list(stem + cycle[rng.randint(0, 3) :], knot), "_T": Var()}
        cases.append((values, list(equations(values).items())))
    monkeypatch.setattr("corepl.syntax.equations.flat_lasso", lambda term: None)
    assert [values for values, quick in cases if list(equations(values).items()) != quick] == []
