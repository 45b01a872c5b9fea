"""An undeclared predicate with no way to end, beside declarations or with conditions of its own."""

import pytest

from corepl import LimitReached
from corepl.engine.core.allowance import Allowance
from corepl.program.kinds import kind_of
from tests.support import answers, make_program

DECLARATION = ":- coinductive c/1. c([1|T]) :- c(T). "


@pytest.mark.parametrize(
    "text, kind",
    [
        ("p([0|T]) :- p(T).", "coinductive"),
        ("p([0|T]) :- q(T). q([1|T]) :- p(T).", "coinductive"),
        ("p(S) :- ( S = [0|T], p(T) ; S = [1|T], call(p, T) ).", "coinductive"),
        ("p([0|T]) :- p(T). p([1|T]) :- q(T). q([1|T]) :- q(T).", "coinductive"),
        ("p([0|T]) :- p(T). p([]) :- never. never :- fail.", "coinductive"),
        ("p([S|T]) :- c(S), p(T).", "coinductive"),
        ("p([X|T]) :- q(X), p(T). q(0). q(s(X)) :- p(X), q(X).", "coinductive"),
        ("p([X|T]) :- ( X > 0 -> p(T) ; X < 0, !, p(T) ).", "coinductive"),
        ("p(X) :- X > 0, !, p(X).", "plain"),
        ("p([X|_]) :- \\+ X = a, p([b]).", "plain"),
        ("p([X|T]) :- ( X > 0 -> p(T) ; true ).", "plain"),
        ("p([0|T]) :- p(T). p([]).", "plain"),
        ("p([0|T]) :- q(T). q(T) :- ( p(T) ; r(T) ). r([]).", "plain"),
        ("p([_|T]) :- p(T). p(S) :- c(S).", "plain"),
        ("p([_|T]) :- p(T). p(S) :- c(S). c([2|T]) :- p(T).", "plain"),
        ("p(X) :- q(X). q(a) :- \\+ p(b).", "plain"),
        ("p(X) :- findall(Y, p(Y), X).", "plain"),
        ("p(node(Children)) :- maplist(p, Children).", "plain"),
        (":- dynamic q/1. p([_|T]) :- p(T). p(S) :- q(S).", "plain"),
        ("p([_|T]) :- p(T). p(G) :- call(G).", "plain"),
    ],
)
def test_it_stays_coinductive_if_it_has_no_way_to_end(text, kind):
    assert kind_of(make_program(DECLARATION + text), ("p", 1)).name == kind


@pytest.mark.parametrize("mode", ["cos", "naive", "colp"])
@pytest.mark.parametrize(
    "text, goal",
    [
        ("p(f(X), X) :- p(X, X).", "p(f(Y), s(Y)) ; p(f(a), a)"),
        ("p(Y, s(X)) :- p(f(Y), X), q. p(_, _) :- fail. q.", "p(A, s(s(0)))"),
        ("p(X) :- var(X), p(f(X)).", "p(X)"),
        ("p(a, Y) :- p(Y, b).", "p(a, c)"),
        ("p(X) :- var(X), \\+ p(a), p(b).", "p(X)"),
        ("p(X) :- ( var(X) -> p(f(_)) ; X = f(Y), Y \\== a, !, p(f(a)) ).", "p(X)"),
        ("p(X, Y) :- q(X), p(f(Y), X). q(X) :- var(X).", "p(A, B)"),
    ],
)
def test_a_goal_that_prolog_fails_still_fails(text, goal, mode):
    assert answers(DECLARATION + text, goal, mode=mode) == []
    assert len(answers(DECLARATION + text, f"\\+ ({goal})", mode=mode)) == 1


@pytest.mark.parametrize("mode", ["cos", "naive", "colp"])
def test_it_closes_its_loop(mode):
    assert answers(DECLARATION + "alt([0,1|T]) :- alt(T).", "alt(S)", 1, mode=mode) == ["S = [0,1|S]"]


@pytest.mark.parametrize("beside", ["", DECLARATION])
@pytest.mark.parametrize(
    "text, goal, expected",
    [
        ("p([X|S], T) :- ( X = 1 -> T = U ; T = [X|U] ), p(S, U).", "alt(_S), p(_S, T)", "T = [0|T]"),
        ("p([0|S], T) :- !, p(S, T). p([X|S], [X|T]) :- p(S, T).", "alt(_S), p(_S, T)", "T = [1|T]"),
    ],
)
def test_a_condition_does_not_keep_a_circular_input_from_a_loop(beside, text, goal, expected):
    assert answers(f"{beside} alt([0,1|T]) :- alt(T). {text}", goal, 1) == [expected]


def test_a_source_with_a_condition_rests_and_has_one_answer():
    text = "p(N, [N|T]) :- ( N = 2 -> M = 0 ; M is N + 1 ), p(M, T)."
    assert answers(text, "p(0, S)") == ["S = [0,1,2|_A]"]


@pytest.mark.parametrize("beside", ["", DECLARATION])
@pytest.mark.parametrize("cut", ["true", "!"])
@pytest.mark.parametrize(
    "text, goal",
    [
        ("p(E) :- X is E, X > 0, CUT, p(E).", "p(random(50))"),
        ("p(G) :- call(G), CUT, p(G).", "p(\\+ \\+ (X is random(400), X > 0))"),
        ("p(X, Y) :- X @< Y, CUT, p(Y, X).", "p(X, Y)"),
        ("p(X, Y, [a|T]) :- X @< Y, CUT, p(Y, X, T).", "p(X, Y, _)"),
        ("p(E, [X|T]) :- X is E, X > 0, CUT, p(E, T).", "p(random(50), _)"),
        ("p(X) :- may(X, a), dif(X, a), CUT, p(X).", "p(X)"),
        ("p(X) :- X \\= a, CUT, p(_).", "dif(X, a), p(X)"),
        ("p(S) :- S \\= [], S = [a|T], CUT, p(T).", "dif(S, []), p(S)"),
    ],
)
def test_a_variant_that_goes_another_way_closes_no_loop(text, goal, cut, beside):
    text = f"{beside} may(X, Y) :- \\+ \\+ X = Y. {text.replace('CUT', cut)}"
    assert answers(text, f"set_random(seed(1)), {goal}") == []


@pytest.mark.parametrize("beside", ["", DECLARATION])
def test_a_loop_does_not_undo_a_test(beside):
    assert answers(beside + "p(X, Y) :- X \\== Y, p(Y, X).", "p(X, Y)") == ["true"]


UP = "up(N, Max) :- N < Max, M is (N + 1) mod 1000000, up(M, Max). "


@pytest.mark.parametrize("mode", ["cos", "colp"])
@pytest.mark.parametrize("before", ["true", "assertz(ran)"])
def test_a_run_that_prolog_ends_may_be_deeper_than_the_ancestors_go(before, mode):
    text = DECLARATION + UP + "ab([a,b|T]) :- ab(T)."
    assert answers(text, f"{before}, \\+ up(0, 130), ab(L)", 1, mode=mode, depth=100) == ["L = [a,b|L]"]


def test_so_may_one_below_a_remembered_goal():
    text = ":- coinductive h/1. h(S) :- \\+ up(0, 260), T is (S+1) mod 3, U is (S+2) mod 3, h(T), h(U)."
    assert answers(UP + text, "h(0)", 1, depth=200) == ["true"]


def test_it_lets_go_of_its_ancestors_when_memory_is_short(monkeypatch):
    text = DECLARATION + "p(N) :- M is (N + 1) mod 300, p(M)."
    assert answers(text, "p(0)", steps=20_000) == ["true"]
    monkeypatch.setattr(Allowance, "is_half_spent", True)
    with pytest.raises(LimitReached, match="steps"):
        answers(text, "p(0)", steps=20_000)
