"""What may be concluded from producers that have several solutions, or that share variables."""

import pytest

import corepl
from tests.engine.lazy.consumers import survey
from tests.support import outcome, source

MORE = """
holes(N, [_|T]) :- M is N + 1, holes(M, T).
same(A, N, [A|T]) :- M is N + 1, same(A, M, T).
tag([X|Xs], [Y|Ys]) :- ( var(X) -> Y = free ; Y = bound ), tag(Xs, Ys).
echo([X|Xs], [X|Ys]) :- echo(Xs, Ys).
fill([a|T]) :- fill(T).
marks(N, V, [N|T]) :- ( N =:= 50 -> V = 1 ; true ), M is N + 1, marks(M, V, T).
peek(V, N, [Y|T]) :- ( var(V) -> Y = free ; Y = bound ), M is N + 1, peek(V, M, T).
sign(N, [S|T]) :- sign(N, S, _), M is N + 1, sign(M, T).
sign(N, low, _) :- N < 5.
sign(N, high, _) :- N >= 5.
late(N, [B|T]) :- ( N =:= 1000 -> member(B, [0,1]) ; B = 0 ), M is N + 1, late(M, T).
each(G, [X|Xs], [Y|Ys]) :- with(G, X, Y), each(G, Xs, Ys).
with(G, X, Y) :- call(G, X, Y).
keeps(G, N, [G|T]) :- call(G, N), M is N + 1, keeps(G, M, T).
zeros([0|T]) :- zeros(T).
stride(N, D, [N|T]) :- member(D-K, [slow-1, fast-2]), M is N + K, stride(M, D, T).
two(N, [N|S], [B|T]) :- member(B, [0,1]), !, M is N + 1, two(M, S, T).
ones(N, [1|T]) :- M is N + 1, ones(M, T).
second(N, [B|T]) :- ( N =:= 1 -> member(B, [0,1]) ; B = 0 ), M is N + 1, second(M, T).
guard(_, V, _) :- V == stop, !, fail.
guard(N, V, [N|T]) :- M is N + 1, guard(M, V, T).
flip([0|S], [1|T]) :- flip(S, T).
flip([1|S], [0|T]) :- flip(S, T).
"""


@pytest.fixture(scope="module")
def session():
    session = corepl.Session(depth=300, steps=100_000, fair_work=4_000, stage_work=4_000)
    session.consult_text(source("choices") + MORE)
    return session


def test_random_consumers_agree_with_an_eager_run():
    tally, failures = survey(range(150))
    assert failures == []
    assert tally["true"] > 20 and tally["false"] > 20


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("coin(1, _X), _X = [t,R|_]", "R = h"),
        ("coin(1, _X), \\+ _X = [edge|_]", "true"),
        ("coin(1, _X), _X = [t|_], findall(_A, member(_A, [1,2]), L)", "L = [1,2]"),
        ("coin(1, _), count(0, _X), copy_term(_X, _Y), _Y = [_,R|_]", "R = 1"),
        ("aggregate_all(count, sign(0, _), N)", "N = 1"),
        ("aggregate_all(count, ( count(0, _X), inc(_X, _) ; count(5, _) ), N)", "N = 2"),
        ("aggregate_all(set(x), coin(1, _), L)", "L = [x]"),
        (
            "count(0, _X), each([_A,B]>>(B is _A * 2), _X, _Y), nth0(2, _Y, B), nth0(5, _Y, C)",
            "B = 4, C = 10",
        ),
        ("count(0, _X), scanl([_A,_S,B]>>(B is _A + _S), _X, 0, _Y), once(nth0(3, _Y, B))", "B = 3"),
        ("count(0, _), catch(atom_length(_, _), _, true)", "true"),
        ("two(0, _, B), ones(0, B), B = [1|_]", "false"),
        ("two(0, _, B), ones(0, B), count(0, _)", "false"),
        ("count(0, _), marks(0, V, _)", "marks(0,V,_A)"),
        ("nats(_X), nth0(5, _X, 7)", "false"),
        ("aggregate_all(count, nats(_), N)", "N = 1"),
        ("holes(0, _X), echo(_X, _Y), once(_Y = [a|_]), _X = [R|_]", "R = a"),
        ("same(A, 0, _X), echo(_X, _Y), A = 1, _Y = [_,R|_]", "A = 1, R = 1"),
    ],
)
def test_results(session, goal, expected):
    assert outcome(session, goal) == expected


@pytest.mark.parametrize(
    "goal",
    [
        "coin(1, X), once(( member(A, [t,h]), X = [A|_] )), A = h",
        "count(0, _), stride(0, D, _), D \\= slow",
        "count(0, _), once(stride(0, D, _)), D = fast",
        "count(0, _), stride(0, D, _), findall(x, member(D, [slow, fast]), [_,_])",
        "count(0, _), stride(0, D, _), atom_length(D, _)",
        "count(0, _), once(flip(X, _)), ones(0, X), X = [1|_]",
        "second(0, X), ( X = [_,_,_|_], copy_term(X, _), fail ; copy_term(X, Y), X = [_,0|_], Y = [_,1|_] )",
        "count(0, _), guard(0, V, _), V = stop",
        "count(0, X), peek(V, 0, S), V = X, S = [free|_]",
        "count(0, _), peek(V, 0, S), count(0, V), S = [free|_]",
        "call_cleanup(coin(1, _), D = true), var(D)",
        "aggregate_all(count, late(0, _), 1)",
        "( coin(1, _), flag(n, N, N + 1), fail ; flag(n, 1, 0) )",
        "with_output_to(atom(x), forall(coin(1, _), write(x)))",
        "with_output_to(atom(_), coin(1, X)), X = [t|_]",
        "coin(1, X), ( X = [h|_], throw(e) ; true )",
        "count(0, X), catch(_ is X, error(instantiation_error, _), true)",
        "same(A, 0, X), tag(X, Y), A = 1, Y = [free|_]",
        "holes(0, X), tag(X, Y), X = [a|_], Y = [free|_]",
        "holes(0, X), fill(X), \\+ X = [b|_]",
        "holes(0, X), call([]>>(X = [a|_])), X = [b|_]",
        "count(0, _), marks(0, V, _), peek(V, 0, X), X = [bound|_]",
        "count(0, _), keeps([_]>>(B = 1), 0, X), B = 2, X = [_|_]",
    ],
)
def test_nothing_definite_is_said(session, goal):
    assert outcome(session, goal) == "unknown"


def test_answers_that_differ_only_in_their_resting_goals_are_both_given(session):
    answers = session.query("zeros(_Z), ( count(0, X) ; count(7, X) )")
    assert [str(answer["X"]).split("|")[0] for answer in answers] == ["[0,1,2", "[7,8,9"]


@pytest.mark.parametrize("goal", ["\\+ \\+ count(0, _)", "findall(x, count(0, _), _)"])
def test_a_stream_that_was_relied_on_makes_no_finite_proof(session, goal):
    answer = next(session.query(goal))
    assert (answer.holds, answer.verdict.name) == ("coinductively", "unverified")
