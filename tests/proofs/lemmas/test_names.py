"""The provers give a name the meaning that the solver does."""

import pytest

from corepl.proofs.lemmas import Lemma, prove_growing, prove_streams
from tests.support import answers, make_program, term

OWN = "last(_, 0). order(_, _). apply_to(G) :- call(G, [], _)."
WORK = 60_000


def has_lemma(goal):
    program = make_program(f"{OWN} s(N, [N|T]) :- ( N < 50000000 -> true ; {goal} ), M is N + 1, s(M, T).")
    return isinstance(prove_streams(program, [term("s(0, X)")], WORK), Lemma)


@pytest.mark.parametrize(
    "goal",
    [
        "last([], _)",
        "user:last([], _)",
        "lists:last([], _)",
        "lists:last([a], _)",
        "call(lists:last, [], _)",
        "call(lists:last([]), _)",
        "apply_to(last)",
        "apply_to(lists:last)",
        "call([L]>>(lists:last(L, _)), [])",
        "call([]>>(lists:last), [], _)",
        "maplist(lists:last, [[]], _)",
        "( user:(true -> fail) ; true )",
        "call(;(true -> fail), true)",
    ],
)
def test_a_stream_has_a_lemma_just_if_its_late_goal_succeeds(goal):
    assert has_lemma(goal) == bool(answers(OWN, goal))


@pytest.mark.parametrize(
    "goal",
    ["R is N mod 10, _ is divmod(N, 10)", "N / 3 > 0.5, _ is order(N, 1)", "'$$new'(_)", "'$$count'([], _)"],
)
def test_the_provers_own_names_mean_nothing_to_a_program(goal):
    assert not has_lemma(goal)


def test_a_check_that_calls_the_library_is_not_proved_by_the_users_predicate():
    text = f":- coinductive ok/1. {OWN} ok(N) :- ( N < 50000000 -> true ; {{}} ), M is N + 1, ok(M)."
    assert prove_growing(make_program(text.format("last([], _)")), term("ok(0)"), WORK)
    assert not prove_growing(make_program(text.format("lists:last([], _)")), term("ok(0)"), WORK)


@pytest.mark.parametrize(
    "goal",
    ["apply(lists:last, [[a], X])", "bagof(_Y, lists:last([a], _Y), [X])", "call([]>>(lists:last), [a], X)"],
)
def test_a_goal_that_is_built_keeps_its_module(goal):
    assert answers(OWN, goal) == ["X = a"]
