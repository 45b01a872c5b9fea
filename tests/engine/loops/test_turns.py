"""A program that declares nothing has every answer that Prolog finds."""

import pytest

from corepl.errors import LimitReached, PrologError
from tests.proofs.impure.survey import GENERATORS_EVERY, Transcript, survey
from tests.support import answers, query, shown, source

PROGRAM = (
    source("generators")
    + """
refined(f(_,c)).
refined(X) :- refined(X), X = f(b,_).
spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
path(X, Y) :- edge(X, Y).
path(X, Y) :- edge(X, Z), path(Z, Y).
edge(a, b). edge(b, a).
up(I, N) :- I >= N.
up(I, N) :- I < N, J is 1 + I, up(J, N).
zeros([0|T]) :- zeros(T).
short(L, N) :- freeze(L, ( L = [] -> true ; N > 0, L = [_|T], M is N - 1, short(T, M) )).
:- table tabled/1.
tabled(N) :- once(( list(L), length(L, N), N > 1 )).
"""
)
SMALL = {"steps": 300_000, "stage_work": 4_000, "depth": 500, "stages": 20, "fair_work": 800}


def first(goal, **settings):
    return answers(PROGRAM, goal, 1, **SMALL | settings)


@pytest.mark.parametrize("prefix", ["", "flag(other, _, 1), "], ids=["afresh", "after an effect"])
@pytest.mark.parametrize(
    "goal, expected",
    [
        ("nat(_X), value(_X, N), N > 60", "N = 61"),
        ("list(_L), length(_L, N), N > 60", "N = 61"),
        ("nat(_X), acyclic_term(_X), value(_X, N), N > 60", "N = 61"),
        ("nat(X), X == s(s(0)), spin(30000)", "X = s(s(0))"),
        ("( nat(X), X == s(s(0)) ; throw(none) )", "X = s(s(0))"),
        ("( nat(X), X == s(s(0)) ; repeat, fail )", "X = s(s(0))"),
        ("catch(( list(_L), length(_L, N), N > 1 ), _, fail)", "N = 2"),
        ("member(K, [1,2]), catch(( nat(_X), value(_X, _N), _N > 1, throw(e) ), e, true), K > 1", "K = 2"),
        ("member(K, [1,2]), catch(( list(_L), length(_L, 2), throw(e) ), e, true), K > 1", "K = 2"),
        ("nat(X), tick(N), N =:= 3", "X = s(s(s(0))), N = 3"),
        ("again, tick(N), N >= 500", "N = 500"),
        ("again, X is random(50), X =:= 7", "X = 7"),
        ("findall(x, limit(4, again), L)", "L = [x,x,x,x]"),
        ("findall(_N, limit(4, ( nat(_X), value(_X, _N) )), L)", "L = [0,1,2,3]"),
        ("refined(X), X == f(b,c)", "X = f(b,c)"),
        ("once(( nat(_X), value(_X, N), N > 1 )), zeros(Z)", "N = 2, Z = [0|Z]"),
        ("up(0, 2000)", "true"),
        ("forall(between(1, 300, _), ( again, tick(_N), _N mod 5 =:= 4 ))", "true"),
        ("( between(1, 300, _), once(again), fail ; findall(x, limit(3, again), L) )", "L = [x,x,x]"),
        ("_E = random(50), again, X is _E, X =:= 7", "X = 7"),
        ("format(atom(A), '~@', [( again, tick(_N), _N > 3, write(_N) )])", "A = '4'"),
        ("catch(( nat(_X), _X == s(s(0)), throw(x) ), x, fail) ; list(_L), length(_L, N), N > 1", "N = 2"),
        ("call_with_inference_limit(( nat(_X), value(_X, N), N > 1 ), 400, R)", "N = 2, R = true"),
        ("tabled(N)", "N = 2"),
        ("findall(_N, ( short(_L, 3), list(_L), tick(_N) ), Ns)", "Ns = [0,1,2,3]"),
    ],
)
def test_prologs_answer_comes(prefix, goal, expected):
    assert first(prefix + goal) == [expected]


def test_random_generators():
    tally, failures = survey(range(0, 120 * GENERATORS_EVERY, GENERATORS_EVERY))
    assert failures == [] and tally["has the first answers of an endless run in mode sld"] > 60


def test_each_answer_comes_once_and_in_prologs_order():
    assert answers(PROGRAM, "nat(_X), value(_X, N)", 6, **SMALL) == [f"N = {n}" for n in range(6)]


def test_an_endless_generator_beside_it_does_not_starve_it():
    solutions = query(PROGRAM, "( nat(X) ; between(1, inf, X) )", **SMALL)
    assert any(shown(each.values) == "X = s(0)" for each, _ in zip(solutions, range(2000), strict=False))


def test_a_read_loop_reads_to_the_end():
    goal = "open_string('a. b. c. d. e.', _S), again, read(_S, T), write(T), T == end_of_file, !"
    console = Transcript()
    assert next(query(PROGRAM, goal, console)) and console.text == "abcdeend_of_file"


def test_a_guess_that_takes_long_still_gives_its_answer():
    assert first("list(L), L = [a,a|T], L == T, spin(20000)") == ["L = [a|L], T = L"]


def test_a_search_whose_repeats_nothing_sees_still_ends():
    assert first("path(a, c), fail") == []
    assert answers(PROGRAM, "findall(x, again, _L), length(_L, N)") == ["N = 2"]


def test_a_count_that_took_in_a_guess_is_no_ground_for_false():
    assert first("limit(3, nat(X)), X == s(s(0))") == ["X = s(s(0))"]
    assert first("limit(3, nat(X)), X == a") == []
    with pytest.raises(LimitReached, match="count of solutions"):
        first("tick(_), limit(3, nat(X)), X == s(s(0))")


def test_a_cut_still_commits_to_a_guess():
    assert answers(PROGRAM, "nat(X), X \\== 0, !") == ["X = s(X)"]


def test_an_error_that_prolog_meets_is_raised():
    with pytest.raises(PrologError, match="zero"):
        first("list(L), length(L, N), N > 1, _ is 1 // 0")


def test_an_error_on_a_guess_is_no_result_where_prolog_never_ends():
    search = query(PROGRAM, "list(L), cyclic_term(L), length(L, _)", **SMALL | {"steps": 2_000})
    with pytest.raises(LimitReached):
        next(search)
    assert any("raised an error" in note for note in search.notes)


IMPORT = ":- use_module(library(coinduction)).\n"


@pytest.mark.parametrize("mode", ["colp", "cos"])
def test_beside_the_library_only_a_loop_that_prolog_never_leaves_closes(mode):
    text = (
        IMPORT + source("imported_helpers") + "zeros([0|T]) :- zeros(T). ints([X|T]) :- integer(X), ints(T)."
    )
    assert answers(text, "once(final([a|T], b))", mode=mode) == ["T = [b]"]
    assert answers(text, "price(_, 99)", mode=mode) == answers(text, "ints([1|_])", mode=mode) == []
    assert answers(text, "zeros(X)", 1, mode=mode) == ["X = [0|X]"]


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("findall(_N, ( limit(4, list(_L)), length(_L, _N) ), Ns)", ["Ns = [0,1,2,3]"]),
        ("findall(_N, ( limit(4, nat(_X)), value(_X, _N) ), Ns)", ["Ns = [0,1,2,3]"]),
        ("limit(3, list(_L)), length(_L, N)", ["N = 0", "N = 1", "N = 2"]),
        ("call_nth(list(_L), 2), length(_L, N)", ["N = 1"]),
        ("\\+ ( limit(3, list(_L)), length(_L, 2) )", []),
        ("once(( distinct(W, ( list(_L), _L = [W|_], W = a )), length(_L, N) ))", ["W = a, N = 1"]),
    ],
)
def test_a_guess_that_is_given_up_is_not_counted(goal, expected):
    assert answers(PROGRAM, goal, **SMALL) == expected


def test_a_query_is_not_run_again_after_a_side_effect():
    goal = "nat(X), ( cyclic_term(X) -> spin(9000), assertz(ran), spin(1000000) ; spin(300), ran )"
    with pytest.raises(LimitReached):
        next(query(PROGRAM + ":- dynamic ran/0.", goal, **SMALL | {"steps": 14_000}))
