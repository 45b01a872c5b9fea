"""A quick result does not wait for a slow search to give up, and is the result that it would have been."""

import pytest

from corepl import LimitReached, PrologError, Session

PROGRAM = """
lcg(S, [S|T]) :- N is (S * 1103515245 + 12345) mod 2147483648, lcg(N, T).
odometer(N, [N|T]) :- M is (N + 1) mod 3000, odometer(M, T).
down(0, X) :- zeros(X).
down(N, [N|T]) :- N > 0, M is N - 1, down(M, T).
zeros([0|T]) :- zeros(T).
bits([0|T]) :- bits(T).
bits([1|T]) :- bits(T).
upto(N, []) :- N < 0.
upto(N, [N|T]) :- N >= 0, M is N + 1, upto(M, T).
same(X, X).
forks(_).
forks(c(_)) :- forks(_).
soon(X) :- sooner(X).
sooner(X) :- X = s(_).
digit(0).
late_error(N, [Y|T]) :- Y is 1 // (N - 3000), M is N + 1, late_error(M, T).
late_failure(N, [N|T]) :- N < 9000, M is N + 1, late_failure(M, T).
inf(s(X)) :- inf(X).
pair(A, B) :- same(A, B).
work(0).
work(s(N)) :- work(N), work(N).
tied([a|X]) :- inf(W), pair(f(V,W), f(s(U),V)), U = V, work(s(s(s(s(s(s(s(s(s(s(s(s(0))))))))))))), tied(X).
fed(X) :- fed(Y), Y = f(Y), same(X, X).
"""
OUT_OF_REACH = {"depth": 10**9, "stage_work": 200_000, "stages": 10**9, "loop_work": 10**12}


def session(**settings):
    made = Session(**settings)
    made.consult_text(PROGRAM)
    return made


def first(goal, **settings):
    return next(iter(session(**settings).query(goal)), None)


def test_a_prefix_does_not_wait_for_a_circular_answer():
    assert first("lcg(1, _X), nth1(2, _X, N)", steps=200_000, **OUT_OF_REACH)["N"] == 1103527590
    assert first("lcg(1, _X), nth1(2, _X, 0)", steps=200_000, **OUT_OF_REACH) is None


def test_the_lazy_turn_comes_before_any_limit(monkeypatch):
    monkeypatch.setattr("corepl.settings.Settings.reached", lambda *_: pytest.fail("a limit was reached"))
    assert first("lcg(1, _X), _X = [A|_]", **OUT_OF_REACH)["A"] == 1


def test_output_is_written_once(capsys):
    assert first("lcg(1, _X), nth1(2, _X, N), write(N)", **OUT_OF_REACH)
    assert capsys.readouterr().out == "1103527590"


@pytest.mark.parametrize(
    "goal", ["odometer(0, X)", "odometer(0, _X)", "odometer(0, _X), _X = [_|Y]", "down(400, X)"]
)
def test_a_stream_that_is_shown_or_unread_has_its_circular_answer(goal):
    answer = first(goal, stage_work=20_000)
    assert answer.verdict.name == "productive" and answer.lemma is None


@pytest.mark.parametrize(
    "goal", ["upto(0, X)", "nl, upto(1000000, X)", "upto(0, _X), upto(5, X)", "nl, upto(0, [0,1|X])"]
)
def test_a_clause_that_is_never_reached_does_not_keep_a_producer_from_resting(goal):
    assert first(goal, steps=100_000).verdict.name == "productive"


def test_a_finite_failure_does_not_wait_for_the_stages(monkeypatch):
    reached = []
    original = LimitReached.__init__
    monkeypatch.setattr(LimitReached, "__init__", lambda *args: reached.append(args[1]) or original(*args))
    assert first("bits(X), X = [_,_,2|_]", **OUT_OF_REACH) is None
    assert "stage_work" not in reached


@pytest.mark.parametrize(
    "goal",
    ["bits(B), same(A, c(A,B))", "forks(B), soon(B), digit(B)", "forks(B), soon(B), digit(B), _ is B + 1"],
)
def test_failures_that_the_fair_runs_find(goal):
    assert first(goal, stage_work=5_000, steps=50_000, fair_work=40_000) is None


def test_a_cycle_that_a_loop_may_close_is_no_failure():
    with pytest.raises(LimitReached):
        first("bits(_), fed(_)", stage_work=5_000, steps=50_000, fair_work=40_000)


def test_a_cycle_that_is_refused_before_it_reaches_a_looping_goal_is_no_failure():
    assert str(first("tied(X)", stage_work=100_000)).startswith("X = [a|X]")


def test_a_producer_with_no_lemma_is_not_overtaken(capsys):
    assert first("catch((late_error(0, _X), fail), error(E, _), true)", stage_work=20_000)
    assert first("late_failure(0, _X), write(no), fail ; odometer(0, _S), _S = [A|_]", stage_work=20_000)
    assert capsys.readouterr().out == ""


def test_a_later_answer_that_shows_the_stream_is_circular():
    answers = session(stage_work=20_000).query("odometer(0, _S), _S = [A|_], ( true ; X = _S )")
    assert [each.lemma for each in answers] == [None, None]


def test_an_equation_that_only_ties_a_cycle_is_not_solved_away():
    checked = Session()
    checked.consult_text(":- coinductive p/1. p(A) :- L = [A|L], p(s(A)).")
    assert list(checked.query("p(0)")) == []


def test_a_loop_inside_a_built_in_is_not_forgotten():
    assert first('format("~@", [zeros(_)])').verdict.name != "finite"


def test_a_cell_that_is_asked_for_may_close_a_loop():
    given = Session()
    given.consult_text(
        ":- coinductive g/2. g(N, []) :- N < 0. g(N, [a|T]) :- M is N+1, g(M, T). g(N, [b|T]) :- g(N, T)."
    )
    assert str(next(iter(given.query("g(0, [b|T])")))) == "T = [b|T]"


def test_a_list_predicate_that_refuses_a_circular_answer_reads_the_resting_stream():
    session = Session(steps=3_000_000)
    session.consult_text(PROGRAM)
    assert str(next(session.query("zeros(_Z), maplist(succ, _Z, _S), take(3, _S, L)"))) == "L = [1,1,1]"
    with pytest.raises(PrologError, match="circular list"):
        next(session.query("zeros(Z), last(Z, _)"))
