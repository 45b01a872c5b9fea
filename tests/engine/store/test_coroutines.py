"""freeze/2, when/2 and dif/2. The finite cases give what SWI-Prolog 9 gives."""

import random

import pytest

from corepl import Session
from corepl.errors import PrologError
from tests.support import answers, make_program, source

PROGRAM = make_program(
    """
    pick(a) :- !.
    pick(b).
    positive(X, Y) :- X = 1, Y > 0.
    apart([X|T]) :- dif(X, a), apart(T).
    :- inductive given/1.
    given(a).
    given(s(X)) :- given(X).
    """
)


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("freeze(X, Y = 1), var(Y), X = a", ["X = a, Y = 1"]),
        ("freeze(X, Y = 1), X = Z, var(Y), Z = a", ["X = a, Y = 1, Z = a"]),
        ("freeze(X, member(Y,[1,2])), X = a", ["X = a, Y = 1", "X = a, Y = 2"]),
        ("freeze(X, A = 1), freeze(X, B is A + 1), X = a", ["X = a, A = 1, B = 2"]),
        ("dif(X, a), pick(X)", ["X = b"]),
        ("freeze(X, Y = 2), positive(X, Y)", ["X = 1, Y = 2"]),
        ("dif(X, a), memberchk(X, [a,b,c])", ["X = b"]),
        ("dif(X, a), X \\= a, \\+ X = a, X = c", ["X = c"]),
        ("( freeze(X, fail) ; true ), X = 1", ["X = 1"]),
        ("dif(X, 1), between(1, 3, X)", ["X = 2", "X = 3"]),
        ("dif(X, 1), catch(catch(throw(2), X, true), _, fail)", ["X = 2"]),
        ("dif(X, 1), catch(throw(1), X, true)", []),
        ("dif(X, a), copy_term(X, Y), Y = a", []),
        ("findall(_X, dif(_X, a), [Y]), member(Y, [a,b])", ["Y = b"]),
        ("dif(X, Y), X = Y", []),
        ("dif(f(X,Y), f(Y,X)), X = Y", []),
        ("when(?=(X,Y), R = yes), X = f(_), var(R), Y = g, X = f(1)", ["X = f(1), Y = g, R = yes"]),
        ("when((nonvar(X), ground(Y)), R = yes), Y = [A], X = 1, var(R), A = 2, Y = _", None),
        ("when((nonvar(X) ; nonvar(Y)), flag(w, N, N + 1)), f(X,Y) = f(1,2), flag(w, 1, 0)", None),
        ("freeze(_X, true), attvar(_X), \\+ attvar(_), frozen(_X, freeze(_, G))", ["G = user:true"]),
        ("dif(_X, a), copy_term(_X, b, Goals)", ["Goals = [dif(b,a)]"]),
        ("unifiable(f(_X,_Y), f(1,2), _U), _U == [_Y=2,_X=1]", ["true"]),
        ("freeze(X, given(X)), given(X), !", ["X = a"]),
        ("once(apart(L)), L = [a|_]", []),
    ],
)
def test_goals(goal, expected):
    found = answers(PROGRAM, goal)
    assert len(found) == 1 if expected is None else found == expected


def test_circular_terms():
    rings = "_A = [1|_A], _B = [X,1|_B], dif(_A,_B), member(X,[1,2])"
    assert answers("", rings, occurs="off") == ["X = 2"]
    assert answers("", "_L = [X|_L], when(ground(_L), Y = X), X = 1", occurs="off") == ["X = 1, Y = 1"]
    assert answers(source("streams"), "dif(X, [0|X]), once(bits(X))") == ["X = [1|X]"]


@pytest.mark.parametrize("goal", ["when(_, true)", "when(foo, true)", "_C = (_C,_C), when(_C, true)"])
def test_a_bad_condition_is_an_error(goal):
    with pytest.raises(PrologError):
        answers("", goal, occurs="off")


def test_dif_first_equals_disequality_last():
    rng = random.Random(7)

    def term(depth):
        return (
            rng.choice("XYZab")
            if not depth or rng.random() < 0.3
            else f"f({term(depth - 1)},{term(depth - 1)})"
        )

    solved = 0
    for _ in range(25):
        pairs = [(term(2), term(2)) for _ in range(2)]
        labelling = ", ".join(f"member({v},[a,b,f(a,b)])" for v in "XYZ")
        early = ", ".join(f"dif({a},{b})" for a, b in pairs)
        late = ", ".join(f"{a} \\== {b}" for a, b in pairs)
        found = answers("", f"v(X,Y,Z) = _, {early}, {labelling}", 30)
        assert found == answers("", f"{labelling}, {late}", 30), pairs
        solved += 0 < len(found) < 27
    assert solved > 3


def test_a_ball_keeps_the_goals_that_wait_on_it():
    goal = "catch((dif(_X,a), throw(f(_X))), f(Y), true), member(Y, [a,b])"
    assert [text.split(",")[-1].strip() for text in answers("", goal)] == ["Y = b"]
    assert answers("", "catch(catch((dif(_X,a), throw(f(_X))), f(a), true), _, true)") == []


@pytest.mark.parametrize(
    "goal, residual",
    [
        ("dif(X, a), dif(X, a), dif(a, X)", ["dif(X,a)"]),
        ("dif(X, Y), dif(Y, X)", ["dif(X,Y)"]),
        ("dif(X, a), dif(_Y, a), X = _Y", ["dif(X,a)"]),
        ("freeze(X, X > 0), freeze(X, X > 0)", ["freeze(X,X>0)"]),
        ("freeze(X, nl), freeze(X, nl)", ["freeze(X,nl)", "freeze(X,nl)"]),
        ("dif(X, a), dif(X, b)", ["dif(X,a)", "dif(X,b)"]),
    ],
)
def test_a_residual_goal_is_shown_once(goal, residual):
    assert sorted(str(next(iter(Session().query(goal)))).split(", ")) == residual


def test_two_like_frozen_goals_both_run(capsys):
    assert list(Session().query("freeze(X, write(a)), freeze(X, write(a)), X = 1"))
    assert capsys.readouterr().out == "aa"


@pytest.mark.parametrize("nested", ["(nonvar(V),C)", "(C,nonvar(V))", "(nonvar(V);C)", "(C;nonvar(V))"])
def test_a_deep_condition(nested):
    session = Session()
    session.consult_text(f"deeper(V, C, {nested}).")
    goal = "length(_L, 3000), foldl(deeper, _L, nonvar(_Z), _C), when(_C, R = woken), var(R)"
    assert [each["R"] for each in session.query(f"{goal}, maplist(=(1), [_Z|_L])")] == ["woken"]


WOKEN = """
:- coinductive lamp/2, ones/1.
:- inductive among/2.
lamp(S, L) :- member(S-T, [on-off, off-on]), freeze(L, lamp(T, R)), L = [S|R].
ones(L) :- freeze(L, (L = [1|T], ones(T))).
twisted(L) :- freeze(L, twisted(_)), \\+ L = [].
among(X, [X|_]).
among(X, [_|T]) :- among(X, T).
"""


@pytest.mark.parametrize(
    "goal, shown",
    [
        ("lamp(on, L)", "L = [on,off|L]"),
        ("ones(_L), _L = [A,B|_T], var(_T)", "A = 1, B = 1"),  # its ancestor has exited
        ("freeze(X, among(a, [a])), among(X, [a])", "X = a"),  # the goal that wakes it is no ancestor
    ],
)
def test_a_woken_goal_closes_loops_on_its_own_ancestors(goal, shown):
    session = Session()
    session.consult_text(WOKEN)
    assert str(next(iter(session.query(goal)))).startswith(shown)
