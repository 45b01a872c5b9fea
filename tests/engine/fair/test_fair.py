"""Fair S-resolution, and observing on top of it."""

from itertools import islice

import pytest

import corepl
from corepl.errors import LimitReached, PrologError
from corepl.terms.rational import variant_key
from tests.engine.generate import looping_program
from tests.support import answers, make_program, observed, query, source

PROGRAM = make_program(source("transducers") + source("traps").replace("omega", "endless"))


@pytest.mark.parametrize(
    "goal, cells, expected",
    [
        *[
            (f"primes({how},P)", 8, "P = [2,3,5,7,11,13,17,19|P8]")
            for how in ("by_condition", "by_tests", "by_cut")
        ],
        ("hamming(H)", 10, "H = [1,2,3,4,5,6,8,9,10,12|H10]"),
        ("thue_morse(X)", 8, "X = [0,1,1,0,1,0,0,1|X8]"),
        ("squares(2,X)", 4, "X = [2,4,16,256|X4]"),
        ("flip(X,Y), blink(X)", 3, "X = [0,1,0|X3], Y = [1,0,1|Y3]"),
        ("ints(0,X), thin(X,Y)", 3, "X = [0,1,2|X3], Y = [0,2,4|Y3]"),
        ("ints(0,X), nth0(5,X,E)", 2, "X = [0,1|X2], E = 5"),
        ("ints(1,X), maplist(succ,X,Y)", 2, "X = [1,2|X2], Y = [2,3|Y2]"),
        ("rows(X)", 2, "X = [[0,0|_A],[0,0|_B]|X2]"),
        ("numlist(1,4,L), zeros(X)", 2, "L = [1,2,3,4], X = [0,0|X2]"),
        ("bad(_), zeros(X)", 2, "X = [0,0|X2]"),
    ],
)
def test_observing(goal, cells, expected):
    assert observed(PROGRAM, goal, cells)[0] == expected


def test_a_prefix_that_a_test_refutes_is_not_shown():
    assert observed(PROGRAM, "zeros(X), blink(X)", 2) is None
    assert observed(source("irregular"), "doomed(0,X)", 1) is None


def test_observing_ends_on_an_unproductive_program():
    session = corepl.Session(fair_work=8000)
    session.consult_text(source("traps") + "spin :- spin.")
    seen = session.observe("bad(X)", 3)
    assert (str(seen), seen.note) == ("X = f(X1)", "X has only 1 of 3 cells: it stopped growing")
    with pytest.raises(LimitReached):
        session.observe("spin", 3)


def test_no_goal_is_starved():
    assert answers(PROGRAM, "bad(_), zeros(X), same(X,[1|_])", mode="s") == []


def test_a_built_in_waits_for_its_inputs_and_raises_if_they_never_come():
    assert answers("n(2).", "Y is X + 1, Y > 2, n(X)", mode="s") == ["Y = 3, X = 2"]
    with pytest.raises(PrologError):
        answers("", "Y is X + 1", mode="s")


def test_a_test_waits_for_the_goals_to_its_left():
    program = "slow(X) :- slower(X). slower(a). kind(X, K) :- ( X == a -> K = yes ; K = no )."
    assert answers(program, "slow(X), kind(X,K), \\+ X = b", mode="s") == ["X = a, K = yes"]


def test_a_variable_to_the_left_stays_so_when_it_is_renamed():
    program = """
        one(X) :- is_one(X). is_one(1).
        look(L,[L|T]) :- say(L,M), look(M,T).
        say([],[]).
        say([X|Xs],[N,X|R]) :- run(X,Xs,1,N,Rest), say(Rest,R).
        run(X,[X|T],A,N,R) :- !, B is A+1, run(X,T,B,N,R).
        run(_,R,N,N,R).
    """
    assert answers(program, "one(A), A = B, B == 1", mode="s") == ["A = 1, B = 1"]
    assert observed(program, "look([1],X)", 5)[0] == "X = [[1],[1,1],[2,1],[1,2,1,1],[1,1,1,2,2,1]|X5]"


def test_a_side_effect_in_a_guard_happens_once():
    assert answers("p :- flag(k,N,N+1), !. p.", "p, flag(k,M,M)", mode="s") == ["M = 1"]


def test_finite_searches_give_the_answers_of_sld():
    compared = 0
    for seed in range(60):
        text, goal, _ = looping_program(seed)
        program = make_program(text)
        try:
            found = [
                list(islice(query(program, goal, mode=mode, steps=2_000, fair_work=600), 30))
                for mode in ("sld", "s")
            ]
        except LimitReached:
            continue
        if len(found[0]) < 30:
            sld, fair = ({variant_key(("", *s.values.values())) for s in solutions} for solutions in found)
            assert sld == fair, (text, goal)
            compared += bool(sld)
    assert compared > 3
