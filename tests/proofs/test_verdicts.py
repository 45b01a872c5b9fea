import sys
from contextlib import suppress

import pytest

from corepl.errors import LimitReached
from corepl.proofs import judge
from tests.proofs.survey import survey
from tests.support import make_program, query, source

PROGRAM = make_program(source("transducers"))
TRAPS = make_program(source("traps"))


def verdict(program, goal, **settings):
    return next(query(program, goal, **settings)).verdict


@pytest.mark.parametrize(
    "goal, growing",
    [
        ("even(X)", "X"),
        ("rows(X)", "X"),
        ("labelled(a,T)", "T"),
        ("labelled(A,T)", "T"),
        ("labelled(A,T), omega(A)", "AT"),
        ("copies(A,L), omega(A)", "AL"),
        ("zeros(X), thin(X,Y)", "XY"),
        ("zeros(X), thin(X,X)", "X"),
        ("zeros(X), stutter(X,Y), zip(X,Y,Z)", "XYZ"),
        ("blink(X), flip(X,Y)", "XY"),
        ("fan(X)", "X"),
        ("blink(X), X \\= [0,0|_], X \\== [], \\+ X = [1|_]", "X"),
        ("blink(A), tails(A,B), labelled(A,T)", "ABT"),
        ("rows(X), stutter(X,Y)", "XY"),
        ("forever([a,b,c],S)", "S"),
        ("length(L,2), forever(L,S)", "S"),
        ("digits(1,97,D)", "D"),
        ("blink(X), nth0(5,X,E)", "X"),
        ("blink(X), nth0(999,X,E)", "X"),
        ("blink(X), memberchk(1,X), member(1,X)", "X"),
        ("blink(X), arg(2,X,Y), functor(Y,_N,_A), _N == '[|]'", "XY"),
        ("blink(X), X = [_,B|_T], B > 0", ["X", "_T"]),
        ("maplist(zeros,[X,Y])", "XY"),
        ("catch(once(zeros(X)), _, true)", "X"),
        ("zeros(_)", "_"),
    ],
)
def test_productive(goal, growing):
    found = verdict(PROGRAM, goal)
    assert (found.name, sorted(found.infinite)) == ("productive", sorted(growing))


def test_loops_of_long_coprime_periods_on_one_stream():
    program = "".join(f"{name}([{'0,' * (n - 1)}0|T]) :- {name}(T).\n" for name, n in [("a", 97), ("b", 101)])
    assert verdict(program, "a(X), b(X)").name == "productive"


@pytest.mark.parametrize(
    "goal", ["by_two(X), by_three(X)", "tree(T)", "twice(X)", "r(X,Y)", "blink(X), nth0(150,X,E)", "nats(X)"]
)
def test_the_lifting_lemma_alone_proves_these(monkeypatch, goal):
    monkeypatch.setattr(judge, "check_levels", lambda rules, leaves: False)
    assert verdict(source("streams"), goal).name == "productive"


@pytest.mark.parametrize(
    "goal, mode, words",
    [
        ("late(X)", "cos", ["occurs check", "same/2 at test.pl:9"]),
        ("inner(X)", "cos", ["occurs check", "same/2 at test.pl:9"]),
        ("omega(X), omega(Y), same(X,Y), same(X,s(Y))", "cos", ["occurs check"]),
        ("dead_end(X,s(X))", "naive", ["occurs check", "dead_end/2 at test.pl:3"]),
        ("twin(Z,Z)", "colp", ["occurs check", "twin/2 at test.pl:19"]),
        ("\\+ \\+ true, twin(_Z,_Z)", "colp", ["occurs check"]),
        ("bad(X)", "cos", ["builds nothing", "bad/1 at test.pl:1"]),
        ("hidden(X)", "cos", ["in no variable", "omega/1 at test.pl:8"]),
        ("wild(Y,s(X))", "naive", ["never builds the infinite term in Y", "wild/2 at test.pl:6"]),
    ],
)
def test_unproductive_names_its_reason_and_clause(goal, mode, words):
    found = verdict(TRAPS, goal, mode=mode)
    assert found.name == "unproductive"
    assert all(word in found.reason for word in words), found.reason


@pytest.mark.parametrize("body", ["from(_,X)", "any(X), X = [A,B|_], A = s(B)"])
def test_an_element_that_is_never_built_spoils_a_growing_stream(body):
    program = f"from(N,[N|T]) :- from(s(N),T). any([_|T]) :- any(T). w(X) :- {body}."
    assert "never builds the infinite term in X" in verdict(program, "w(X)", mode="colp").reason


def test_a_cycle_in_a_variable_that_the_answer_drops_is_not_finite():
    assert verdict("p :- X = f(X).", "p", mode="sld", occurs="off").name == "unproductive"


def test_an_occurs_failure_after_round_1_is_found():
    late = "q(s(X),s(s(Y))) :- q(X,Y), same(X,Y). same(X,X)."
    assert "occurs check" in verdict(late, "q(X,Y)", mode="naive").reason


@pytest.mark.parametrize(
    "program, goal, words",
    [
        ("z([0|T]) :- z(T).", "z(X), cyclic_term(X)", "cyclic_term/1 in the query met a circular term"),
        ("z([0|T]) :- z(T).", "findall(X, once(z(X)), [Y])", "findall/3"),
        (":- coinductive nv/1. nv(X) :- nonvar(X), X = [a|T], nv(T).", "nv([a|X])", "nonvar/1"),
        ("in(X) :- arg(1,X,T), in(T).", "in(f(A))", "arg/3"),
        ("z([0|T]) :- z(T).", "z(X), X \\== Y", "met a circular term"),
        ("p :- p.", "findall(x, p, L)", "inside a built-in"),
        (
            "z([0|T]) :- var(T), z(T).",
            "z(X)",
            "var/1 in the clause of z/1 at test.pl:1 met unbound variables",
        ),
    ],
)
def test_unverified_says_what_stood_in_the_way(program, goal, words):
    found = verdict(program, goal)
    assert found.name == "unverified" and words in found.reason


def test_a_negation_with_only_its_own_variables_open_replays():
    program = ":- coinductive run/2. stop(9,now). run(S,[S|T]) :- \\+ stop(S,_), run(S,T)."
    assert verdict(program, "run(1,X)").name == "productive"


def test_a_built_in_in_a_loop_may_read_what_the_head_builds():
    program = "z(L,[A|T]) :- nonvar([A|T]), memberchk(A,L), z(L,T)."
    assert verdict(program, "z([a,b],X)").name == "productive"


def test_judging_has_a_work_limit():
    program = "p(c(Y,c(0,c(X,X)))) :- p(X). fan(c(s(X),X)) :- fan(X). q(c(Z,X),Z) :- q(X,Z)."
    found = verdict(program, "fan(A), q(B,A)", verdict_work=1)
    assert found.name == "unverified" and "verdict_work" in found.reason


def test_a_dropped_proof_is_unverified():
    program = "z([0|T]) :- z(T)."
    goal = "numlist(1,3000,L), reverse(L,_), maplist(integer,L), z(X)"
    assert verdict(program, goal, depth=10, proof_steps=10).name == "unverified"
    assert verdict(program, goal).name == "productive"


def test_a_repeated_answer_comes_again_only_with_a_better_verdict():
    program = "same(X,X). o(s(X)) :- o(X). p(X) :- o(X), same(X,s(X)). p(X) :- o(X). p(X) :- o(X)."
    names = []
    with suppress(LimitReached):
        for answer in query(program, "p(X)", stages=2):
            names.append(answer.verdict.name)
    assert names == ["unproductive", "productive"]


def test_verdicts_of_random_programs_agree_with_plain_resolution():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(20_000)
    try:
        tally = survey(range(120))
    finally:
        sys.setrecursionlimit(limit)
    assert tally["productive"] > 25 and tally["unproductive: occurs check"]
    assert tally["unverified"] <= 0.02 * tally.total()
