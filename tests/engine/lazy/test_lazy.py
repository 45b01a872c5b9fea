"""Producers that rest: what is demanded of them, and what may not rely on them."""

from itertools import islice

import pytest

import corepl
from tests.support import answers, outcome, source

MORE = """
upto(N, Max, [N|T]) :- N < Max, M is N + 1, upto(M, Max, T).
below([X|Xs], Max, [X|Ys]) :- X < Max, below(Xs, Max, Ys).
ones([1|T]) :- ones(T).
twice([], []).
twice([X|Xs], [Y|Ys]) :- Y is 2 * X, twice(Xs, Ys).
parity(N, [P|T]) :- ( N mod 2 =:= 0 -> P = even ; P = odd ), M is N + 1, parity(M, T).
keep(G, [X|Xs], [X|Ys]) :- call(G, X), !, keep(G, Xs, Ys).
keep(G, [_|Xs], Ys) :- keep(G, Xs, Ys).
small(X) :- X < 3.
wander(N, [N|T]) :- step(N, M), wander(M, T).
step(N, M) :- M is N + 1.
step(N, M) :- M is N + 2.
flagged(N, F, [N|T]) :- ( N =:= 50 -> F = yes ; true ), M is N + 1, flagged(M, F, T).
unzip([X,Y|T], [X|A], [Y|B]) :- unzip(T, A, B).
has(X, [X|_]).
has(X, [_|T]) :- has(X, T).
paths(P, rose(P, [L,R])) :- paths([l|P], L), paths([r|P], R).
stutter([X|Xs], [X,X|Ys]) :- stutter(Xs, Ys).
echo([X|Xs], [X|Ys]) :- echo(Xs, Ys).
backlog([1|H]) :- stutter([1|H], A), echo(A, H).
ternary(N, n(L,R)) :- M is (N + 1) mod 3, ternary(M, L), ternary(M, R).
lit(N, [Y|T]) :- ( fuse(0, _) -> Y = a ; Y = b ), M is N + 1, lit(M, T).
peek(V, N, [Y|T]) :- ( var(V) -> Y = free ; Y = bound ), M is N + 1, peek(V, M, T).
powers([1|P]) :- twice([1|P], Q), echo(Q, P).
positive([X|T]) :- X > 0, positive(T).
main(L) :- assertz(ran), count(1, X), take(3, X, L).
"""


@pytest.fixture
def session():
    session = corepl.Session(depth=6000, steps=600_000, fair_work=40_000, stage_work=30_000)
    session.consult_text(source("lazy") + MORE)
    return session


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("count(0, X)", "X = [0,1,2|X3], count(3,X3)"),
        ("count(0, _X), nth0(5000, _X, N)", "N = 5000"),
        ("count(1, _X), twice(_X, _Y), take(3, _Y, L)", "L = [2,4,6]"),
        ("count(1, _X), maplist(square, _X, _Y), take(3, _Y, L)", "L = [1,4,9]"),
        ("map(square, _X, _Y), count(1, _X), take(3, _Y, L)", "L = [1,4,9]"),
        ("parity(0, _X), take(3, _X, L)", "L = [even,odd,even]"),
        ("count(0, _X), unzip(_X, _A, _B), take(2, _B, L), take(2, _A, K)", "L = [1,3], K = [0,2]"),
        ("ones(_X), sums(0, _X, _Y), nth1(9, _Y, N)", "N = 9"),
        ("count(0, _X), has(7, _X), memberchk(9, _X)", "true"),
        ("count(0, _X), length(L, 2), append(L, _, _X)", "L = [0,1]"),
        ("count(0, _X), findall(_E, limit(3, member(_E, _X)), L)", "L = [0,1,2]"),
        ("findall(_X, count(4, _X), [_Y]), take(2, _Y, L)", "L = [4,5]"),
        ("findall(_X, count(4, _X), L)", "L = [[4,5,6|_A]], count(7,_A)"),
        ("paths([], T)", "T = rose([],[_A,_B]), paths([l],_A), paths([r],_B)"),
        ("count(0, _X), nonvar(_X), _X \\== [], _X \\= [1|_], \\+ _X = [_,0|_]", "true"),
        ("count(0, _X), freeze(_X, Y = woken)", "Y = woken"),
        ("count(0, _X), var(_X)", "false"),
        ("count(0, _X), count(1, _Y), _X == _Y", "false"),
        ("count(0, _X), below(_X, 5, _Y), nth1(9, _Y, _)", "false"),
        ("count(0, _X), below(_X, 200, _)", "false"),
        ("backlog(X)", "X = [1|X]"),
        ("ternary(0, T)", "T = n(T,T)"),
        ("powers(_X), nth0(10, _X, N)", "N = 1024"),
        ("twice(_X, Y), count(1, _X)", "Y = [2,4,6|Y3], count(4,_A), twice(_A,Y3)"),
        ("count(1, _X), scanl(plus, _X, 0, _Y), take(4, _Y, L)", "L = [0,1,3,6]"),
        ("count(0, _X), maplist([_I,_E]>>nth0(_I, _X, _E), [3,4], L)", "L = [3,4]"),
        ("count(0, _X), maplist([_A,_B]>>(_B is 2 * _A), _X, _Y), once(nth0(4, _Y, N))", "N = 8"),
        ("count(0, _X), setof(_E, _I^(member(_I, [2,1]), nth0(_I, _X, _E)), L)", "L = [1,2]"),
        ("count(0, _X), b_setval(k, _X), b_getval(k, [a|_])", "false"),
        ("count(0, _X), dif(_X, [0,1|_Y]), count(3, _Y)", "true"),
        ("freeze(_X, fail), count(0, _X)", "false"),
        ("catch(count(0, _X), _, true), _X = [a|_]", "false"),
        ("count(1, X), positive(X)", "X = [1,2,3|X3], count(4,X3), positive([1,2,3|X3])"),
        ("count(0, X), X = [_|X]", "false"),
        ("upto(0, 3000, _)", "false"),
        ("odometer(0, _X), cyclic_term(_X)", "true"),
    ],
)
def test_definite_results(session, goal, expected):
    assert outcome(session, goal) == expected


@pytest.mark.parametrize(
    "goal",
    [
        "count(0, X), length(X, _)",
        "count(0, X), print(X)",
        "count(0, X), \\+ below(X, 100000000, _)",
        "count(0, X), ( below(X, 100000000, _) -> fail ; true )",
        "count(0, X), findall(a, below(X, 100000000, _), [_])",
        "count(0, X), ( below(X, 100000000, _), assertz(seen), fail ; seen )",
        "count(0, X), catch((below(X, 100000000, _), throw(a)), a, fail)",
        "wander(0, X), \\+ X = [_,1|_]",
        "count(0, _), flagged(0, F, _), \\+ F = no",
        "count(0, X), catch(throw(X), [a|_], true)",
        "count(0, _), catch(shares(20, X), _, true), X = [a|_]",
        "count(0, _), catch(shares(20, _), _, true)",
        "count(0, _), peek(V, 0, X), V = 1, X = [free|_]",
        "count(0, _), lit(0, X), X = [b|_]",
        "count(0, X), dif(X, [0,1|Y]), capped(2, Y)",
        "count(0, _), freeze(X, fail), \\+ count(0, X)",
        "count(0, _), with_output_to(string(_), ( fuse(0, X) ; X = [a|_] )), X = [a|_]",
        "once(wander(0, X)), X = [_,2|_]",
        "count(0, _), ones(Y), Y = [1|Y]",
    ],
)
def test_nothing_definite_rests_on_what_is_not_proved(session, goal):
    assert outcome(session, goal) == "unknown"


def test_a_stream_rests_whose_trial_passes_the_largest_integer():
    program = "squares(N, [N|T]) :- M is N * N, squares(M, T)."
    assert answers(program, "squares(2, _S), take(4, _S, L)") == ["L = [2,4,16,256]"]


def test_an_effect_before_a_producer_runs_once(session):
    assert outcome(session, "main(L)") == "L = [1,2,3]"
    assert outcome(session, "aggregate_all(count, ran, N)") == "N = 1"


def test_a_producer_rests_in_a_file_that_declares_others_coinductive(session):
    session.consult_text(":- coinductive z/1. z([0|T]) :- z(T). up(N, [N|T]) :- up(s(N), T).")
    assert outcome(session, "up(0, _X), _X = [_,N|_]") == "N = s(0)"


def test_a_lemma_is_not_sought_again_at_each_effect(session):
    goal = "count(0, _X), forall(limit(2000, member(_E, _X)), assertz(kept(_E))), kept(1999)"
    assert outcome(session, goal) == "true"


def test_a_counter_that_fails_beyond_the_limit_on_depth_is_false(session):
    assert outcome(session, "upto(0, 40000, _)") == "false"


def test_a_producer_that_is_not_shown_can_refute_an_observation(session):
    assert session.observe("upto(0, 10, _), count(0, X)", 4) is None


def test_a_table_takes_no_answer_that_rests_on_what_is_not_proved(session):
    session.consult_text(source("lazy") + ":- table t/1. t(a) :- count(0, _), fuse(0, _).")
    assert outcome(session, "t(X)") == "unknown"


def test_each_choice_of_a_producer_is_an_answer(session):
    found = [str(answer["L"]) for answer in islice(session.query("wander(0, _X), take(2, _X, L)"), 4)]
    assert set(found) == {"[0,1]", "[0,2]"}


def test_an_answer_reads_back_and_goes_on(session):
    answer = next(session.query("count(1, _X), map(square, _X, Y)"))
    assert (answer.verdict.name, answer.verdict.infinite) == ("productive", ("_X", "Y"))
    assert outcome(session, f"{answer}, nth1(6, Y, 36)") not in ("false", "unknown")
    session.forget("square", 2)
    assert [term.to_python() for term in islice(answer["Y"].elements(), 50)] == [n * n for n in range(1, 51)]
    assert str(answer.unfold(2)["Y"]).startswith("[1,4,9,16,25|")


@pytest.mark.parametrize(
    ("goal", "name"),
    [
        ("count(0, _X), exclude(small, _X, _Y), nth1(2, _Y, N)", "partition/4"),
        ("count(0, _X), keep(small, _X, Y), take(3, Y, _), N = 4", "keep/3"),
        ("primes(_P), take(4, _P, _L), findall(_X, member(_X, _L), _M), length(_M, N)", "sieve/2"),
        ("\\+ \\+ primes(_), count(4, [N|T])", "sieve/2"),
        ("findall(4, primes(_), [N]), ones(T)", "sieve/2"),
    ],
)
def test_what_rests_on_a_weak_lemma_holds_but_is_not_productive(session, goal, name):
    answer = next(session.query(goal))
    assert (answer["N"], answer.holds) == (4, "coinductively")
    assert (answer.verdict.name, answer.verdict.may_stall, answer.verdict.infinite) == (
        "unverified",
        name,
        (),
    )


def test_what_is_known_comes_with_the_limit(session):
    with pytest.raises(corepl.LimitReached, match="fuse/2") as raised:
        next(session.query("count(0, _), fuse(20, _P), nth1(10, _P, N)"))
    assert raised.value.observation["N"] == 29


def test_a_resting_goal_cannot_wait_for_a_table_that_is_being_filled():
    session = corepl.Session(steps=6000, stage_work=2000, depth=40)
    session.consult_text(
        """:- table r/1.
        r(X) :- each(r(_), S), S = [X|_].
        each(G, [0|T]) :- call(G), each(G, T).
        count(N, [N|T]) :- M is N + 1, count(M, T)."""
    )
    with pytest.raises(corepl.LimitReached, match="by a resting producer"):
        list(session.query("count(0, _), r(X)"))
