"""Stages, kinds and limits."""

import pytest

from corepl.engine.core import allowance
from corepl.errors import LimitReached
from corepl.program.kinds import kind_of
from tests.benchmarks import workloads
from tests.support import answers, make_program, query, shown, source

STREAMS = make_program(source("streams") + source("irregular") + "never([X|T]) :- never(T), X = 2.")
SMALL = {"stage_work": 20_000, "depth": 500, "fair_work": 4_000, "steps": 400_000, "mode": "naive"}


def limit_of(program, goal, **settings):
    with pytest.raises(LimitReached) as raised:
        list(query(program, goal, **{**SMALL, **settings}))
    assert f":set {raised.value.limit} " in str(raised.value)
    return raised.value.limit


@pytest.mark.parametrize(
    "goal",
    [
        "\\+ from(0,_)",
        "\\+ (bits(X), never(X))",
        "( bits(X), never(X) -> Y = yes ; Y = no )",
        "( bits(X), never(X) *-> Y = yes ; Y = no )",
        "( bits(X), never(X), ! ; true )",
        "findall(X, bits(X), _)",
        "findall(X, nat(X), _)",
        "forall(bits(X), X = [_|_])",
        "catch(from(0,_), _, true)",
    ],
)
def test_a_search_cut_short_never_becomes_a_definite_result(goal):
    assert limit_of(STREAMS, goal) in ("depth", "stage_work")


def test_a_condition_is_searched_through_its_own_stages():
    assert answers(STREAMS, "( bits(X), blink(X) -> Y = yes ; Y = no )") == ["X = [0,1|X], Y = yes"]
    assert answers(STREAMS, "\\+ (bits(X), blink(X))") == []
    assert answers(STREAMS, "findall(_X, limit(3, nat(_X)), [A,B,C])") == ["A = 0, B = s(B), C = s(0)"]


def test_each_limit_is_named():
    assert limit_of(STREAMS, "bits(X), blink(X)", stages=2) == "stages"
    assert limit_of(STREAMS, "repeat, zeros(X)") == "stage_work"
    assert limit_of(STREAMS, "bits(X), blink(X)") == "stage_work"
    assert limit_of(STREAMS, "from(0,X)") == "depth"
    assert limit_of("p(Y,X) :- p(f(Y),X).", "p(Y,X)", loop_work=5_000, mode="cos") == "loop_work"
    assert limit_of("", "repeat, fail", steps=10_000) == "steps"
    assert limit_of(STREAMS, "zeros(X)", mode="s") == "fair_work"


@pytest.mark.parametrize("goal, mode", [("bad(X)", "sld"), ("bad(f(X))", "rewrite"), ("a", "sld")])
def test_a_call_that_repeats_exactly_ends_at_once(goal, mode):
    with pytest.raises(LimitReached, match="calls itself for ever"):
        answers(
            "bad(f(X)) :- bad(f(X)). a :- b. b :- c. c :- a.", goal, mode=mode, steps=2_000_000, fair_work=80
        )


def test_a_call_that_repeats_with_side_effects_goes_on():
    assert answers("p :- flag(n,N,N+1), N < 9000, !, p. p.", "p") == ["true"]


def test_the_memory_limit(monkeypatch):
    readings = iter(range(0, 10_000, 10))
    monkeypatch.setattr(allowance, "megabytes_in_use", lambda: next(readings))
    assert limit_of("p(X) :- p(s(X)), nonvar(p).", "p(z)", memory=25) == "memory"


def test_the_timeout():
    with pytest.raises(LimitReached) as raised:
        answers("", "repeat, fail", timeout=0.01)
    assert raised.value.limit == "timeout"


def test_a_fair_run_turns_a_limit_into_false_only_for_pure_goals():
    assert answers(STREAMS, "doomed(0,X)", **SMALL) == []
    assert answers(STREAMS, "count(0,X), X = [_,_,5|_]", **SMALL) == []
    assert limit_of(STREAMS, "from(0,X), assertz(seen), fail") == "depth"
    assert STREAMS.find(("seen", 0)) is None
    late = ":- dynamic done/0. :- coinductive down/1. down(0) :- assertz(done)."
    late += " down(N) :- M is abs(N) - 1, down(M)."
    assert limit_of(late, "down(600), done") == "depth"


def test_a_finite_proof_that_the_stages_did_not_reach_comes_before_the_limit():
    solutions = query(workloads.NREV, "nrev(X,[1,2,3,4,5,6])", stage_work=20_000, steps=200_000)
    assert shown(next(solutions).values) == "X = [6,5,4,3,2,1]"
    with pytest.raises(LimitReached):
        next(solutions)


def test_a_program_without_loops_runs_once_with_its_duplicates():
    program = "m(X,[X|_]). m(X,[_|T]) :- m(X,T)."
    assert answers(program, "m(X,[1,2,1]), flag(runs,N,N+1)") == [
        "X = 1, N = 0",
        "X = 2, N = 1",
        "X = 1, N = 2",
    ]


def test_answers_are_computed_only_when_asked_for():
    program = make_program(":- dynamic seen/1.")
    solutions = query(program, "between(1,3,X), assertz(seen(X))")
    next(solutions)
    assert program.find(("seen", 1)).size == 1 and solutions.pending


@pytest.mark.parametrize("goal", ["bit(1)", "nat(s(0))", "between(1,1,_)", "member(X,[a])", "once(nat(_))"])
def test_the_last_answer_is_known_to_be_last(goal):
    solutions = query(STREAMS, goal)
    next(solutions)
    assert not solutions.pending


@pytest.mark.parametrize("mode", ["cos", "colp", "sld", "s"])
def test_an_inductive_goal_fails_on_an_identical_ancestor(mode):
    assert sorted(answers(source("mixed"), "reaches(c,X)", mode=mode)) == ["X = a", "X = b", "X = c"]


@pytest.mark.parametrize(
    "text, kind, reason",
    [
        (":- coinductive p/1. p(X) :- !, p(X).", "coinductive", "declared"),
        (":- inductive([p/1]). p(X) :- p(X).", "inductive", "declared"),
        (":- coinductive q/0. p(0). p(s(X)) :- p(X).", "plain", "its file"),
        (":- dynamic p/1. p(X) :- p(X).", "plain", "dynamic"),
        ("p(a). p(X) :- p(X), !.", "plain", "a cut"),
        ("p(a). p(X) :- \\+ X = a, p(X).", "plain", "negation"),
        ("p(X) :- ( X = a -> true ; p(X) ).", "plain", "if-then-else"),
        ("p(X) :- write(X), p(X).", "plain", "side effect"),
        ("p(X) :- say(X), p(X). say(X) :- write(X).", "plain", "reaches a side effect"),
        ("p([X|T]) :- say(X), p(T). say(X) :- write(X).", "plain", "reaches a side effect"),
        ("p([X|T]) :- maplist([Y]>>say(Y), X), p(T). say(X) :- write(X).", "plain", "reaches a side effect"),
        ("p([X|T]) :- X is 1 + random(6), p(T).", "plain", "reaches a side effect"),
        ("p([0|T]) :- later(T). later(T) :- freeze(T, p(T)).", "plain", "freezes"),
        (":- inductive q/1. q(X) :- p(X). p(X) :- q(X).", "inductive", "on a cycle with q/1"),
        (":- table q/1. q(X) :- p(X). p(X) :- q(X).", "plain", "tabled q/1"),
        (":- table p/1. p(X) :- p(X).", "inductive", "tabled"),
        (":- flexible p/1. p(X) :- p(X).", "coinductive", "flexible"),
        ("p(N) :- p(M), N is M + 1.", "plain", "is/2 follows"),
        ("p(N) :- q(M), N is M + 1. q(N) :- p(N).", "plain", "is/2 follows"),
        ("p(N) :- ( p(N) ; N > 0 ).", "coinductive", "undeclared"),
        ("p(N) :- N > 0, p(M), N = M.", "coinductive", "undeclared"),
    ],
)
def test_kinds(text, kind, reason):
    found = kind_of(make_program(text), ("p", 1))
    assert found.name == kind and reason in found.reason


def test_a_loop_through_a_meta_call_closes():
    assert answers("p(G,[0|T]) :- call(G,G,T).", "p(p,X)", 1) == ["X = [0|X]"]
    assert answers("a([0|X]) :- apply(a,[X]).", "a(X)", 1) == ["X = [0|X]"]
    assert answers("v([0|X]) :- call([Y]>>v(Y), X).", "v(X)", 1) == ["X = [0|X]"]


def test_a_change_to_the_program_changes_how_a_predicate_runs():
    program = make_program("p :- q. :- dynamic q/0.")
    assert answers(program, "p") == []
    assert answers(program, "assertz((q :- p)), p") == ["true"]
