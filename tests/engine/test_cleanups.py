"""Cleanups, alarms, and the place of an error."""

import pytest

from corepl.errors import LimitReached, PrologError
from tests.support import answers, make_program, query

LOG = """
:- dynamic said/1.
say(X) :- assertz(said(X)).
two(X) :- member(X, [1,2]), say(X).
spin(N) :- M is N + 1, spin(M).
"""


def said(program):
    return answers(program, "findall(_X, said(_X), L)")[0].removeprefix("L = ")


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("setup_call_cleanup(say(s), true, say(c)), say(after)", "[s,c,after]"),
        ("call_cleanup(two(_), say(c)), say(after), fail", "[1,after,2,c,after]"),
        ("call_cleanup(two(_), say(c)), say(before), !, say(after)", "[1,before,c,after]"),
        ("\\+ call_cleanup(two(_), say(c)) ; say(after)", "[1,c,after]"),
        ("call_cleanup(fail, say(c)) ; say(after)", "[c,after]"),
        ("catch(call_cleanup(throw(x), say(c)), x, say(caught))", "[c,caught]"),
        ("catch((call_cleanup(two(_), say(c)), throw(x)), x, say(caught))", "[1,c,caught]"),
        ("call_cleanup(call_cleanup(two(_), say(inner)), say(outer)), !", "[1,inner,outer]"),
    ],
)
def test_a_cleanup_runs_once_when_its_goal_is_done(goal, expected):
    program = make_program(LOG)
    answers(program, goal)
    assert said(program) == expected


@pytest.mark.parametrize("goal, error", [("throw(x)", PrologError), ("spin(0)", LimitReached)])
def test_a_cleanup_runs_when_the_query_is_cut_short(goal, error):
    program = make_program(LOG)
    with pytest.raises(error):
        answers(program, f"call_cleanup({goal}, say(c))", steps=5000, mode="sld")
    assert said(program) == "[c]"


def test_a_cleanup_runs_when_the_query_is_closed():
    program = make_program(LOG)
    search = query(program, "call_cleanup(two(_), say(c))")
    next(search)
    assert said(program) == "[1]"
    search.close()
    assert said(program) == "[1,c]"


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("call_with_inference_limit(true, 100, R)", ["R = !"]),
        ("call_with_inference_limit(member(X,[1,2]), 100, R)", ["X = 1, R = true", "X = 2, R = !"]),
        ("call_with_inference_limit(spin(0), 100, R)", ["R = inference_limit_exceeded"]),
        (
            "call_with_inference_limit(call_with_inference_limit(spin(0), 9999, _), 100, R)",
            ["R = inference_limit_exceeded"],
        ),
        ("call_with_inference_limit(true, 50, _), forall(between(1,999,_), true)", ["true"]),
        ("catch(call_with_time_limit(0.01, (repeat, fail)), E, true)", ["E = time_limit_exceeded"]),
        ("call_with_time_limit(600, member(X,[1,2]))", ["X = 1"]),
    ],
)
def test_alarms(goal, expected):
    assert answers(LOG, goal) == expected


@pytest.mark.parametrize("rounds", [3, 20_000])
@pytest.mark.parametrize("goal, line", [("top(N)", 2), ("mapped(N)", 3), ("branch(N)", 4)])
def test_an_error_names_the_clause_that_was_running(goal, line, rounds):
    text = """down(0) :- !. down(N) :- M is N - 1, down(M).
        top(N) :- down(N), atom_length(_, _).
        mapped(N) :- down(N), nowhere(N).
        branch(N) :- down(N), ( N > 0 -> down(1), _ is foo + N ; true )."""
    with pytest.raises(PrologError) as raised:
        answers(text, goal.replace("N", str(rounds)), mode="sld")
    assert raised.value.place.line == line


def test_after_an_exception_a_cleanup_sees_what_was_bound_before_its_goal():
    goal = "catch(setup_call_cleanup(_A = 1, (_B = 2, throw(e)), assertz(v(_A, _B))), e, true)"
    assert answers("", f"{goal}, v(X, _Y), var(_Y)") == ["X = 1"]


def test_a_limit_on_inferences_does_not_end_the_cleanup():
    goal = "setup_call_cleanup(assertz(d(9)), ( repeat, fail ), retract(d(9)))"
    assert answers("", f"call_with_inference_limit({goal}, 500, R), \\+ d(9)") == [
        "R = inference_limit_exceeded"
    ]
