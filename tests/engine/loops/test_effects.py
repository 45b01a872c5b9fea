"""Side effects in a staged search: each runs once, and in Prolog's order where that can be seen."""

import pytest

from corepl.errors import LimitReached
from tests.support import answers, source

EFFECTS = source("effects")
SMALL = {"stage_work": 5_000, "steps": 100_000, "fair_work": 2_000}
FIND = "bits(_X), blink(_X)"  # has its answer in stage 1


@pytest.fixture
def printed(capsys):
    return lambda program, goal: answers(program, goal, 1) and capsys.readouterr().out


@pytest.mark.parametrize(
    "goal, text",
    [
        (f"write(a), {FIND}, write(b)", "ab"),
        (f"( write(a), {FIND} -> write(b) ; write(c) )", "ab"),
        (f"\\+ ( write(a), fail ), {FIND}", "a"),
        (f"forall(member(N, [1,2]), ( write(N), {FIND} )), {FIND}", "12"),
        (f"findall(N, ( member(N, [1,2]), write(N) ), _), {FIND}", "12"),
        (f"member(N, [1,2]), write(N), {FIND}, N == 2", "12"),
        ("bits(X), X = [A,B|_], write(A-B), blink(X)", "0-01-10-10-1"),
    ],
)
def test_output_is_not_repeated(printed, goal, text):
    assert printed(EFFECTS, goal) == text


def test_an_effect_runs_once_for_each_answer_and_not_for_each_proof_of_a_loop(printed):
    graph = ":- coinductive live/1. live(S) :- member(S-T, [a-b,b-a,a-a,b-c,c-c]), live(T)."
    assert printed(graph, "forall(live(S), write(S))") == "abc"
    assert printed(graph, "between(1, 3, K), live(a), write(K), K = 3") == "123"


def test_an_effect_inside_a_declared_loop_runs_once_for_each_branch(printed):
    loud = ":- coinductive bits/1, blink/1. bits([B|T]) :- member(B,[0,1]), write(B), bits(T).\n"
    assert printed(loud + "blink([0,1|T]) :- blink(T).", FIND) == "0101"


@pytest.mark.parametrize(
    "goal, answer",
    [
        (f"retract(item(1)), {FIND}", "true"),
        (f"take_ticket(N), {FIND}, ticket(M)", "N = 1, M = 1"),
        (f"( retract(item(1)) -> A = first ; A = again ), {FIND}", "A = first"),
        (f"\\+ ticket(7), assertz(ticket(7)), {FIND}", "true"),
        (f"between(1, 2, I), nb_setval(k, I), {FIND}, nb_getval(k, V)", "I = 1, V = 1"),
        (f"( {FIND}, item(1) ; retract(item(1)), fail )", "true"),
        (f"_G = retract(item(1)), ( {FIND}, item(1) ; _G, fail )", "true"),
        (f"member(_G, [true, retract(item(1))]), _G, {FIND}, item(1)", "true"),
        (f"assertz(ticket(7)), member(A, [1,2]), {FIND}, A == 2", "A = 2"),
        (f"b_setval(k, 1), {FIND}, b_getval(k, V)", "V = 1"),
        (f"dif(A, 1), {FIND}, member(A, [1,2])", "A = 2"),
        ("bits(_X), flag(n, _N, _N + 1), blink(_X)", "true"),
    ],
)
def test_a_later_stage_sees_the_state_of_its_own_branch(goal, answer):
    assert answers(EFFECTS, goal, 1, **SMALL) == [answer]


def test_a_loop_is_unrolled_if_later_goals_have_given_it_another_answer():
    program = ":- coinductive s/1. :- dynamic d/1. d(0). s([X|T]) :- d(X), s(T)."
    assert answers(program, "s(X), ( d(1) -> true ; assertz(d(1)) ), X = [0,1|X]", 1, mode="colp")
    assert answers(program, "s(X), assertz(other)") == ["X = [0|X]"]


def test_a_failure_driven_loop_is_not_left_while_it_has_answers():
    with pytest.raises(LimitReached):
        answers(EFFECTS, "( bits(_), assertz(ticket(1)), fail ; true )", 1, **SMALL)


def test_an_exception_ends_the_branches_put_off_inside_its_catch():
    goal = "catch(( bits(_X), _X = [0,1|_], throw(found) ), found, true)"
    assert answers(EFFECTS, goal, **SMALL) == ["true"]
    outside = f"catch(member(A, [1,2]), _, true), {FIND}, A == 2, throw(late)"
    assert answers(EFFECTS, f"catch(( {outside} ), Ball, true)", **SMALL) == ["Ball = late"]


def test_an_effect_by_way_of_a_closure_makes_a_predicate_plain():
    each = "each(G, [X|Xs]) :- call(G, X), each(G, Xs). each(_, []). one(1).\n"
    assert answers(EFFECTS + each, "each(pop, L)", 2) == ["L = [1,2,3]", "L = [1,2]"]
    assert answers(EFFECTS + each, "each(one, L), flag(n, _N, _N + 1)", 1) == ["L = [1|L]"]


def test_an_undeclared_predicate_with_tests_loops_only_where_prolog_would():
    assert answers(EFFECTS, "\\+ integers([1|_])") == ["true"]
    assert answers("p([X|T]) :- member(X, [0,1]), X \\== 1, p(T).", "p([0|T])") == ["T = [0|T]"]
