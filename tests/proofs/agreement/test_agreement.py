"""Streams that agree for ever, and those that only seem to."""

import re

import pytest

import corepl
from tests.proofs.agreement import survey
from tests.support import outcome, source

OWN = """
    guesses(N, [X|T]) :- ( X == 0 -> true ; N > 40 -> X = 0 ; X = N ), M is N + 1, guesses(M, T).
    both([X|Xs], [X|Ys]) :- ( X < 50000000 -> true ; member(_, [a,b]) ), both(Xs, Ys).
    safe([X|T]) :- _ is 1 // (X - 50000000), safe(T).
    halves([X|Xs], [Y|Ys]) :- Y is X * 2 / 2.0, halves(Xs, Ys).
    towards(N, [Q|T]) :- Q is N // 2, M is N - 1, towards(M, T).
    floored(N, [Q|T]) :- Q is N div 2, M is N - 1, floored(M, T).
    short(K, N, [N|T]) :- N < K, M is N + 1, short(K, M, T).
    tries(N, [X|T]) :- ( short(50000000, N, _) -> X = N ; X = none ), M is N + 1, tries(M, T).
    often(P, [X|T]) :- soon(P, [X|T]), often(P, T).
    soon(P, [X|T]) :- ( call(P, X) ; soon(P, T) ).
    :- coinductive no_later/2, bisimilar/2.
    no_later([X|_], [Y|_]) :- X < Y.
    no_later([X|A], [X|B]) :- no_later(A, B).
    bisimilar(S, T) :- moves(S, X, A), moves(T, X, B), bisimilar(A, B).
    moves(count(N), N, count(M)) :- M is N + 1.
    moves(ones, 1, ones).
    moves(S + T, Z, A + B) :- moves(S, X, A), moves(T, Y, B), Z is X + Y.
    moves(upto(K, N), X, upto(K, M)) :- X is min(K, N), M is N + 1.
    never(V, [X|T]) :- X \\= V, never(V, T).
    tag(V, N, [X|T]) :- ( var(V) -> X = a ; X = b ), M is N + 1, tag(V, M, T).
    thirds(X, Y, [Z|T]) :-
        Z is X * X - 3 * Y, ( ( X mod 3 =:= 1 ; X =:= 50000000 ) -> A is X + 1 ; A is X + 2 ),
        B is A * A div 3, thirds(A, B, T).
    delayed([X|T]) :- ( X < 50000000 -> true ; dif(Y, Z), Y = Z ), delayed(T).
    dropping([X|T]) :- C is min(1, 50000000 - X), drop(C, [a,b], _), dropping(T).
    :- inductive via/2.
    via(G, S) :- call(G, S).
    climbs([X,Y|T]) :- X < Y, via(climbs, [Y|T]).
    late([]).
    late([X|T]) :- X >= 0, late(T).
"""


@pytest.fixture(scope="module")
def session():
    session = corepl.Session(steps=200_000, stage_work=20_000, fair_work=40_000)
    session.consult_text(source("agreeing") + OWN)
    return session


def verdict(session, goal):
    return outcome(session, goal, lambda answer: answer.verdict.name)


@pytest.mark.parametrize(
    "goal",
    [
        "from(0,A), naturals(B), same(A,B)",
        "from(0,A), naturals(B), alike(A,B)",
        "naturals(A), from(0,B), A = B",
        "from(0,A), successors(B), A == B",
        "successors(A), naturals(A)",
        "fibs(F), fib(0,1,F)",
        "fibs(F), fib(0,1,G), F = G",
        "from(0,N), map(square,N,A), by(1,2,O), sums(0,O,B), A = [_|B]",
        "from(0,N), map(triangle,N,A), sums(0,N,B), A == B",
        "from(0,N), map(power,N,A), iterate(times(2),1,B), A == B",
        "by(0,2,E), by(1,2,O), merge(E,O,A), from(0,B), A == B",
        "by(0,2,E), by(1,2,O), zip(E,O,A), from(0,B), A = B",
        "hamming(A), hamming(B), A = B",
        "hamming(A), hamming(B), A == B",
        "hamming(S), even(S,E), odd(S,O), zip(E,O,Z), S == Z",
        "hamming(S), even(S,E), odd(S,O), zip(E,O,Z), S = Z",
        "dice(1,_S), twice(_S,_T), even(_T,_Z), same(_S,_Z)",
        "dice(1,_S), unzip(_S,_E,_O), zip(_E,_O,_Z), _Z == _S",
        "dice(1,_S), dice(2,_T), add(_S,_T,_A), add(_T,_S,_B), _A == _B",
        "dice(1,_S), add(_S,_S,_A), map(times(2),_S,_B), _A == _B",
        "dice(1,_S), sums(0,_S,_A), steps([0|_A],_B), _B == _S",
        "from(0,N), map(parity,N,A), blink(B), A == B",
        "blink(B), from(0,N), map(parity,N,A), A = B",
        "blink(B), from(0,N), map(parity,N,B)",
        "peano(0,A), iterate(wrap,0,B), A == B",
        "peano(0,A), map(wrap,A,B), A = [_|B]",
        "heap(1,T), mirror(T,M), mirror(M,U), T == U",
        "heap(1,T), heap(1,U), T = U",
        "from(0,A), from(1,B), below(A,B)",
        "from(0,A), rising(A)",
        "from(0,_A), naturals(_A), nth1(1000,_A,999)",
        "from(0,A), naturals(B), no_later(A,B)",
        "from(0,A), often(divides(3),A)",
        "from(0,N), filter(divides(2),N,A), by(0,2,B), A == B",
        "from(0,N), filter(divides(2),N,A), by(0,2,A)",
        "by(0,2,A), from(0,N), filter(divides(2),N,A)",
        "from(0,N), filter(fizz,N,A), by(0,3,T), by(0,5,F), merge(T,F,B), A == B",
        "from(0,A), from(1,B), maplist([X,Y]>>(Y is X+1),A,C), B == C",
        "from(0,A), from(1,B), maplist(succ,A,B)",
        "factorials(0,1,A), from(1,N), products(1,N,B), A == B",
        "pairs(0,A), pairs(1,B), A = [0|B]",
        "from(0,A), naturals(B), \\+ A \\= B",
        "from(0,A), naturals(B), once(same(A,B))",
        "findall(x,(from(0,A), naturals(B), A = B),L)",
        "from(0,A), naturals(B), ( same(A,B) -> R = yes ; R = no )",
        "from(0,A), nth1(100,A,_), naturals(B), A == B",
        "from(0,N), map(times(2),N,E), take(50,E,_), even(N,F), E == F",
        "from(0,A), scanl([X,Y,Z]>>(Z is X+Y),A,0,B), sums(0,A,C), B = [0|C]",
    ],
)
def test_it_is_proved(session, goal):
    assert verdict(session, goal) in ("productive", "unverified" if goal.startswith("findall") else "")


@pytest.mark.parametrize(
    "goal",
    [
        "from(0,A), naturals(B), A \\== B",
        "from(0,A), naturals(B), A \\= B",
        "from(0,A), naturals(B), dif(A,B)",
        "dif(A,B), from(0,A), naturals(B)",
        "from(0,A), from(1,B), A = B",
        "from(0,A), skips(20,0,B), f(A,X) == f(B,Y)",
        "from(0,A), skips(3,0,B), same(A,B), _ is foo",
        "from(0,A), from(1,B), A = B, write(never), throw(reached)",
        "from(0,A), from(1,B), once(same(A,B))",
        "from(0,A), from(1,B), findall(x, same(A,B), [_])",
        "from(0,A), skips(3000,0,B), A == B",
        "from(0,A), skips(3000,0,B), A = B",
        "from(0,A), skips(3000,0,A)",
        "from(0,A), wraps(300,0,B), same(A,B)",
        "from(0,A), from(0,B), below(A,B)",
        "from(0,A), halves(A,B), A == B",
        "towards(30,A), floored(30,B), A == B",
        "pairs(0,A), pairs(2,B), A = [0|B]",
        "heap(1,T), mirror(T,M), T == M",
        "from(0,A), guesses(0,B), A = B",
    ],
)
def test_it_is_false(session, goal):
    assert verdict(session, goal) == "false"


@pytest.mark.parametrize(
    "goal",
    [
        "from(0,A), skips(50000000,0,B), A == B",
        "from(0,A), skips(50000000,0,B), A = B",
        "from(0,A), skips(50000000,0,B), dif(A,B)",
        "from(0,A), skips(50000000,0,B), \\+ same(A,B)",
        "dif(A,B), from(0,A), skips(50000000,0,B)",
        "from(0,A), capped(50000000,0,A)",
        "from(0,A), wraps(50000000,0,B), same(A,B)",
        "from(0,A), stops(50000000,0,A)",
        "from(0,A), divides_by_zero(50000000,0,A)",
        "from(0,A), safe(A)",
        "from(0,A), climbs(A)",
        "from(0,A), never(V,A), V = a",
        "from(0,A), rising(A), tag(V,0,T), V = 1",
        "by(1,0,A), thirds(1,0,B), A == B",
        "from(0,A), delayed(A)",
        "from(0,A), dropping(A)",
        "from(0,A), capped(50000000,0,B), no_later(A,B)",
        "bisimilar(count(0), upto(50000000,0))",
        "by(0,3,A), often(divides(2),A), often(>(50000000),A)",
        "from(0,A), findall(x, ( often(divides(3),A), nl ), [_])",
        "by(50000000,-1,A), late(A)",
        "towards(50000000,A), floored(50000000,B), A == B",
        "from(0,A), tries(0,B), A == B",
        "wander(0,A), wander(0,B), A == B",
        "from(0,A), from(0,N), filter(small,N,A)",
        "from(0,A), from(0,B), findall(x, both(A,B), [_])",
    ],
)
def test_it_is_unknown(session, goal):
    assert verdict(session, goal) == "unknown"


def test_a_declared_goal_on_states_that_count_is_proved(session):
    answer = next(session.query("bisimilar(count(0) + ones, count(1))"))
    assert answer.holds == "coinductively" and "bisimilar(count(K)+ones,count(K+1))" in answer.lemma.words


def test_equal_streams_are_shown_as_one(session):
    for question in ("same(A,B)", "A == B", "A = B"):
        answer = next(session.query(f"from(0,A), by(0,1,B), {question}"))
        assert answer.equations()["B"] == "A" and len(answer.open) == 1
        assert [cell.to_python() for cell, _ in zip(answer["B"].elements(), range(20), strict=False)] == [
            *range(20)
        ]


def test_the_answer_states_the_relation(session):
    lemma = next(session.query("from(0,N), map(times(2),N,E), even(N,F), E == F")).lemma
    assert re.search(r"for every integer K.*from\(2\*K,.*even\(.*from\(K,.*map\(.* give X = Y", lemma.words)
    assert re.search(r"X = Y :- K:integer, .*from\(2\*K,", lemma.clause)


@pytest.mark.parametrize(
    ("goal", "asker"), [("A == B", "(==)/2"), ("A = B", "(=)/2"), ("same(A,B)", "same/2")]
)
def test_no_proof_says_how_many_cells_agree(session, goal, asker):
    with pytest.raises(corepl.LimitReached) as raised:
        next(session.query(f"from(0,A), skips(50000000,0,B), {goal}"))
    said = re.fullmatch(
        r"the agreement that (\S+) asks for is not proved: ([\d,]+) cells agree", raised.value.reason
    )
    assert said[1] == asker and 100 < int(said[2].replace(",", "")) < 100_000


def test_a_sample_of_the_survey():
    shared = survey.make_session()
    found = [survey.trial(seed, shared) for seed in range(16)]
    assert found.count(("equal", "equal")) >= 8 and ("apart", "neither") in found
