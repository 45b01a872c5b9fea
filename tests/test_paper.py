"""The worked examples of Komendantskaya and Li, in the paper's order."""

import pytest

from corepl.analysis.report import Analyser
from corepl.console import Console
from corepl.errors import LimitReached
from corepl.query import Query
from corepl.settings import Settings
from corepl.syntax.reader import read_term
from corepl.terms.truncation import distance
from tests.support import answers, make_program, observed, query, shown, term

NAT = "nat(0). nat(s(X)) :- nat(X). "
NATS = NAT + "nats(scons(X,Y)) :- nat(X), nats(Y). "
BAD = "bad(f(X)) :- bad(f(X))."
ZEROS = "zeros([0|X]) :- zeros(X). "
SWAP = "p(s(_),X2,Y1,Y2) :- q(X2,X2,Y1,Y2). q(X1,X2,s(_),Y2) :- p(X1,X2,Y2,Y2)."
DEAD_END = "p(X,s(X)) :- q(X). q(s(X)) :- p(X,X)."
WILD = "p(Y,s(X)) :- p(f(Y),X)."
FIBS = "add(0,Y,Y). add(s(X),Y,s(Z)) :- add(X,Y,Z). fibs(X,Y,[X|S]) :- add(X,Y,Z), fibs(Y,Z,S)."


def first(program, goal, **settings):
    solution = next(query(program, goal, **settings))
    return shown(solution.values), solution.verdict.name


def prefix(program, goal, rounds, **settings):
    unfolding = next(query(program, goal, **settings)).unfold(rounds)
    return shown(unfolding.values, names=unfolding.names)


def report(program):
    return Analyser().report(make_program(program), full=True)


def test_the_least_model_of_nat_and_its_first_limit_ordinal():
    assert answers(NAT, "nat(X)", 3, mode="sld") == ["X = 0", "X = s(0)", "X = s(s(0))"]
    assert "X = s(X)" in answers(NAT, "nat(X)", 2)


@pytest.mark.parametrize("mode", ["cos", "colp"])
def test_streams_of_natural_numbers(mode):
    assert first(NATS, "nats(X)", mode=mode) == ("X = scons(0,X)", "productive")


def test_the_server_with_an_exception():
    server = """
        resource([get(X)|In], [X|L]) :- resource(In, L).
        resource([get(X)|_], []) :- signal(novalue(get(X))).
        signal(_).
    """
    assert answers(server, "resource(X,[7])") == ["X = [get(7),get(_A)|_B]"]


def test_bad_succeeds_in_colp_and_computes_nothing():
    assert first(BAD, "bad(X)", mode="colp") == ("X = f(_A)", "unproductive")
    assert prefix(BAD, "bad(X)", 9) == prefix(BAD, "bad(X)", 1)


def test_the_server_on_a_stream_of_zeros():
    program = ZEROS + "resource([get(X)|In], [X|L]) :- resource(In, L)."
    assert first(program, "resource(X,Y), zeros(Y)") == ("X = [get(0)|X], Y = [0|Y]", "productive")


def test_case_1_has_no_constructor():
    program = ZEROS + "resource(In, L) :- resource(In, L)."
    assert first(program, "resource(X,Y), zeros(Y)", mode="colp") == ("Y = [0|Y]", "unproductive")
    assert report(program).productive == "no"


def test_case_2_cuts_the_first_stream_off():
    program = ZEROS + "resource([get(X)|_], [X|L]) :- resource(_, L)."
    assert prefix(program, "resource(X,Y), zeros(Y)", 3) == "X = [get(0)|X1], Y = [0,0,0|Y3]"
    assert not report(program).universal


def test_case_3_is_infinite_only_by_circular_unification():
    program = "resource([get(X)|In], In, [X|L]) :- resource(In, In, L)."
    assert first(program, "resource(X,Y,[0|Z])", mode="colp")[1] == "unproductive"
    assert answers(program, "resource(X,Y,[0|Z])") == []


def test_constructors_that_are_hard_to_detect():
    assert first(SWAP, "p(s(X),s(Y),s(Z),s(W))", mode="colp")[1] == "unproductive"
    assert report(SWAP).productive == "no"


def test_a_term_is_a_tree():
    assert term("stream(scons(0,y))") == ("stream", ("scons", 0, "y"))


def test_rewriting_stops_where_resolution_goes_on():
    assert answers(NATS, "nats(X)", mode="rewrite") == []
    with pytest.raises(LimitReached):
        answers(NATS, "nats(X)", mode="sld", steps=5_000, fair_work=1_000)


def test_observational_productivity():
    assert report(NATS).productive == "yes"
    assert (report(BAD).productive, report(BAD).witness) == ("no", "bad(f(A))")


def test_s_resolution_alternates_substitution_and_rewriting():
    steps, read = [], read_term("nats(scons(0,X))")
    next(
        Query(
            make_program(NATS),
            read.term,
            read.names,
            Settings(),
            Console(),
            trace=lambda e: steps.append(e.kind),
        )
    )
    assert steps[:2] == ["rewriting", "rewriting"]
    assert [node.step for node in next(query(NATS, "nats(X)")).proof().roots] == ["substitution"]
    assert observed(NATS, "nats(X)", 2)[0] == "X = scons(0,scons(0,X2))"


def test_prefixes_converge_on_the_answer():
    solution = next(query(NATS, "nats(X)"))
    gaps = [distance(solution.values["X"], solution.unfold(n).values["X"]) for n in (1, 2, 3)]
    assert gaps == [1 / 4, 1 / 8, 1 / 16]


def test_an_existential_variable_hides_the_infinite_term():
    assert first(NATS + "p(_) :- nats(_).", "p(Y)") == ("true", "unproductive")


def test_circular_unification_reaches_a_dead_end():
    assert first(DEAD_END, "p(X,s(X))", mode="naive") == ("X = s(X)", "unproductive")
    assert answers(DEAD_END, "p(X,s(X))") == answers(DEAD_END, "p(X,s(X))", mode="s") == []


def test_circular_unification_overshoots():
    assert first(WILD, "p(Y,s(X))", mode="naive") == ("Y = f(Y), X = s(X)", "unproductive")
    assert observed(WILD, "p(Y,s(X))", 2)[0] == "X = s(s(X2))"
    lazy = next(query(WILD, "p(Y,s(X))", depth=30, fair_work=1_000))
    assert lazy.open and lazy.verdict.infinite == ("X",)  # no loop closes, and Y is never built


def test_a_bad_clause_does_not_spoil_other_queries():
    assert first(NATS + BAD, "nats(X)")[1] == "productive"


def test_local_productivity():
    assert next(query("p(s(X),_) :- p(X,_).", "p(X,Y)")).verdict.infinite == ("X",)


def test_fibonacci_numbers():
    assert observed(FIBS, "fibs(0,s(0),F)", 4)[0] == "F = [0,s(0),s(0),s(s(0))|F4]"


def test_decircularization():
    solution = next(query("r(f(A,B,_), s(B)) :- r(A,B).", "r(X,Y)"))
    unfolding = solution.unfold(3)
    assert shown(solution.values) == "X = f(X,Y,_A), Y = s(Y)"
    assert [shown(step, names=unfolding.names) for step in unfolding.rounds] == [
        "X = f(X1,Y1,V1), Y = s(Y1)",
        "X1 = f(X2,Y2,V2), Y1 = s(Y2)",
        "X2 = f(X3,Y3,V3), Y2 = s(Y3)",
    ]
