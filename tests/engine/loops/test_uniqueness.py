"""A search ends where it is proved that no other answer exists, and only there."""

import pytest

from tests.support import answers, make_program, query, shown, source

MORE = """
ones([1|T]) :- ones(T).
map(F, [X|T], [Y|U]) :- call(F, X, Y), map(F, T, U).
next(2, 0) :- !.
next(N, M) :- M is N + 1.
hours(N, [N|T]) :- next(N, M), hours(M, T).
swing(N, [N|T]) :- N < 1, swing(1, T).
swing(N, [N|T]) :- N >= 1, swing(0, T).
edge(a, b). edge(a, x). edge(x, y). edge(b, a).
walk(S, [S|T]) :- edge(S, U), walk(U, T).
rotate([H|T], [H|S]) :- append(T, [H], R), rotate(R, S).
onward(S, U) :- once(( edge(S, U), U \\== x )).
checked(S, [S|T]) :- edge(S, _), onward(S, U), checked(U, T).
rows([R|T]) :- blink(R), rows(T).

anys([_|T]) :- anys(T).
first([X|T]) :- pick(X), first(T).
pick(a) :- !.
pick(b).
wide(node(L,R)) :- wide(L), bits(R).
late([0|T]) :- late(T).
late([1|T]) :- zeros(T).
"""
PROGRAM = make_program(source("streams") + MORE)


@pytest.mark.parametrize(
    "goal, answer",
    [
        ("zeros(X)", "X = [0|X]"),
        ("tree(T)", "T = node(T,T)"),
        ("twice(X)", "X = s(X)"),
        ("copies(A,L)", "L = [A|L]"),
        ("by_two(X), by_three(X)", "X = [0|X]"),
        ("ones(_X), map(succ,_X,Y)", "Y = [2|Y]"),
        ("hours(0,X)", "X = [0,1,2|X]"),
        ("swing(0,X)", "X = [0,1|X]"),
        ("walk(a,X)", "X = [a,b|X]"),
        ("checked(a,X)", "X = [a,b|X]"),
        ("rotate([1,2,3],X)", "X = [1,2,3|X]"),
        ("rows(X)", "X = [_A|X], _A = [0,1|_A]"),
    ],
)
def test_a_stream_with_one_solution_is_exhausted(goal, answer):
    assert [(shown(s.values), s.verdict.name) for s in query(PROGRAM, goal)] == [(answer, "productive")]


@pytest.mark.parametrize("mode", ["cos", "naive", "colp"])
def test_its_answer_is_known_to_be_the_last(mode):
    solutions = query(PROGRAM, "tree(T)", mode=mode)
    next(solutions)
    assert not solutions.pending


@pytest.mark.parametrize("goal", ["r(X,Y)", "bits(X)", "anys(X)", "wide(X)", "late(X)", "nats(X)"])
def test_a_goal_with_more_answers_goes_on(goal):
    assert len(answers(PROGRAM, goal, 3)) == 3


def test_a_cut_that_an_instance_would_not_reach_proves_nothing():
    solutions = query(PROGRAM, "first(X)")
    next(solutions)
    assert solutions.pending


def test_a_long_loop_is_settled_when_another_answer_is_asked_for():
    ring = "ring(N, [N|T]) :- M is (N + 1) mod 600, ring(M, T)."
    assert answers(ring, "ring(0,_)") == ["true"]


def test_what_follows_from_an_exhausted_stream():
    assert answers(PROGRAM, "findall(_X, blink(_X), [L])") == ["L = [0,1|L]"]
    assert answers(PROGRAM, "\\+ ( zeros(_X), blink(_X) )") == ["true"]
    assert answers(source("checks"), "light(off,L), often(off,L)") == []


def test_a_new_clause_undoes_the_proof():
    program = ":- dynamic digit/1. digit(0). digits([D|T]) :- digit(D), digits(T)."
    goal = "findall(_X, digits(_X), [_]), assertz(digit(1)), digits(X), X = [0,1|X]"
    assert answers(program, goal, 1) == ["X = [0,1|X]"]


def test_a_loop_that_leads_to_the_occurs_check_is_still_unrolled():
    program = make_program("p(s(X), s(s(c(X,Y)))) :- p(Y, _), p(Y, X).")
    first = next(query(program, "p(A, B)"))
    assert first.verdict.name == "productive"
    assert next(query(program, "\\+ \\+ p(_, _)")).holds == "coinductively"


def test_a_clause_that_only_the_occurs_check_fails_is_a_second_way():
    text = "same(X, X). p(s(s(X))) :- p(X). p(s(c(Y))) :- p(Y), same(Y, s(Y))."
    assert answers(text, "p(_A), _A = s(s(s(c(Y))))", 1) == ["Y = s(Y)"]


def test_a_refusal_after_the_ancestor_has_its_answer_unrolls_nothing():
    assert answers("same(X, X). q(s(Y)) :- q(Y), same(_, Y).", "q(_), B = c(B)") == []
