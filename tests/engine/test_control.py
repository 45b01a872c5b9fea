"""Control constructs, in the compiled clauses and in the interpreter that stands in for them."""

import pytest

from corepl.errors import PrologError
from tests.support import answers

PROGRAM = """
n(1). n(2). n(3).
first(X) :- n(X), !.
through(X) :- ( n(X), X > 1, ! ; X = none ).
through(last).
local(X) :- ( ( n(X), !, X > 1 ) -> true ; X = no ).
opaque(X) :- call((n(X), !)).
opaque(4).
soft(X) :- ( n(X) *-> true ; X = no ).
softer(X) :- ( fail *-> true ; X = no ).
closed(X) :- ( n(7) -> true ; fail ), X = 1.
sign(N, S) :- ( N < 0 -> S = neg ; N =:= 0 -> S = zero ; S = pos ).
late(G, X) :- G, X = 1.
calc(A, B, [P,Q,R,S]) :- P is A // B, Q is A mod B, R is A * B - 1, S is A div B.
"""


@pytest.mark.parametrize("occurs", ["on", "error"], ids=["compiled", "interpreted"])
@pytest.mark.parametrize(
    "goal, expected",
    [
        ("first(X)", ["X = 1"]),
        ("through(X)", ["X = 2"]),
        ("local(X)", ["X = no"]),
        ("opaque(X)", ["X = 1", "X = 4"]),
        ("soft(X)", ["X = 1", "X = 2", "X = 3"]),
        ("softer(X)", ["X = no"]),
        ("closed(X)", []),
        ("sign(-1,A), sign(0,B), sign(0.5,C), sign(1-1,D)", ["A = neg, B = zero, C = pos, D = zero"]),
        ("n(X), late(!, _)", ["X = 1", "X = 2", "X = 3"]),
        ("_G = n(X), _G, !", ["X = 1"]),
        ("call(call, call, n, 2), user:n(X), _M = user, _M:n(X), !", ["X = 1"]),
        ("calc(7,2,L)", ["L = [3,1,13,3]"]),
        ("calc(-7,2,L)", ["L = [-3,1,-15,-4]"]),
        ("calc(7,-2,L)", ["L = [-3,-1,-15,-4]"]),
        ("catch(calc(7,0,_), error(E,_), true)", ["E = evaluation_error(zero_divisor)"]),
        ("catch((n(X), X > 1, throw(got(X))), got(Y), true)", ["Y = 2"]),
        ("catch(catch(throw(a), b, X = inner), a, X = outer)", ["X = outer"]),
        ("catch((catch(n(_), _, X = inner), throw(a)), a, X = outer)", ["X = outer"]),
        ("catch((n(X), (X > 1 -> throw(a) ; true)), a, X = caught)", ["X = 1", "X = caught"]),
        ("catch(call((fail, 1)), error(E,_), true)", ["E = type_error(callable,(fail,1))"]),
        ("catch(_, error(E,_), true)", ["E = instantiation_error"]),
        ("findall(_X, n(_X), L, T)", ["L = [1,2,3|T]"]),
    ],
)
def test_control(goal, expected, occurs):
    assert answers(PROGRAM, goal, occurs=occurs) == expected


def test_a_circular_conjunction_is_an_error():
    with pytest.raises(PrologError):
        answers("", "G = (true, G), G", occurs="off")


def test_clauses_too_large_to_compile_still_run():
    deep = "s(" * 300 + "X" + ")" * 300
    wide = ", ".join(f"n(X{i})" for i in range(1000))
    assert answers(f"n(1). p({deep}, X). q(X0) :- {wide}, !.", "p(_T, a), p(_T, Y), q(Z)") == ["Y = a, Z = 1"]


def test_names_that_look_like_python_are_only_data():
    program = """'); import os; ('(X, "\\n") :- X = 'return None'('{}', c0)."""
    assert answers(program, "'); import os; ('(X, _)") == ["X = 'return None'({},c0)"]


@pytest.mark.parametrize("goal", ["twin(Z,Z)", "same(Z,f(Z))", "body(Z)", "Z = f(Z)", "arg(1,g(Z),f(Z))"])
def test_the_occurs_setting_governs_every_unification(goal):
    program = "twin(V, f(V)). same(X, X). body(X) :- Y = X, X = f(Y)."
    assert answers(program, goal) == []
    assert answers(program, goal, occurs="off") == ["Z = f(Z)"]
    with pytest.raises(PrologError):
        answers(program, goal, occurs="error")


def test_the_occurs_check_governs_a_catcher():
    assert answers("", "catch(catch(throw(f(_X,_X)), f(_Y,g(_Y)), R = inner), _, R = outer)") == ["R = outer"]


def test_matching_only():
    assert answers("p(a). p(X) :- q(X). q(_).", "p(Y)", mode="rewrite") == ["true"]


def test_a_replaced_library_predicate_does_not_change_the_library():
    assert answers("append(_, _, mine).", "append(a,b,X), append([[1],[2]],Y), lists:append([],z,Z)") == [
        "X = mine, Y = [1,2], Z = z"
    ]


def test_a_closure_keeps_its_module():
    program = "append(_, _, mine). mine(1)."
    assert answers(program, "call(lists:append([]), z, X), call(lists:mine, Y)") == ["X = z, Y = 1"]


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("call(;(true -> X = a), X = b)", ["X = a"]),
        ("call(;, (fail *-> X = a), X = b)", ["X = b"]),
        ("call(','(member(X, [1,2])), !)", ["X = 1"]),
    ],
)
def test_the_arguments_of_call_may_complete_a_control_construct(goal, expected):
    assert answers("", goal) == expected
