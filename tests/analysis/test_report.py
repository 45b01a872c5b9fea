"""What the report says, beyond yes and no."""

import pytest

from corepl.analysis.report import Analyser
from corepl.program.database import Program
from corepl.terms.core import Var, make_list
from tests.analysis.plain import Rewriter
from tests.support import make_program, source


def report(text, full=True):
    return Analyser().report(make_program(text), full=full)


def row(text, name):
    return next(row for row in report(text).predicates if row.name == name)


@pytest.mark.parametrize(
    ("name", "productive", "universal"),
    [
        ("streams", "yes", True),
        ("traps", "no", False),
        ("irregular", "yes", False),
        ("swap", "no", True),
        ("server", "no", False),
        ("automaton", "yes", False),
        ("ackermann", "yes", False),
        ("rotate", "yes", True),
        ("fresh", "yes", False),
        ("shuttle", "no", True),
    ],
)
def test_the_load_budget_decides_the_sample_programs(name, productive, universal):
    result = report(source(name), full=False)
    assert (result.productive, result.universal) == (productive, universal)


@pytest.mark.parametrize(
    ("text", "summary"),
    [
        ("p(a).", "not recursive"),
        ("p(N, [N|T]) :- p(s(N), T).", "argument 2 shrinks on every cycle"),
        ("p(N, [N|T]) :- M is N + 1, p(M, T).", "argument 2 shrinks on every cycle"),
        (
            "p(s(X), Y) :- p(X, s(s(Y))). p(X, s(Y)) :- p(X, Y).",
            "argument 1 shrinks, or else argument 2 shrinks",
        ),
        ("p(L, s(N)) :- q(N, f(f(L))). q(N, L) :- p(f(L), N).", "argument 2 shrinks on every cycle"),
        ("p(s(A), B, L) :- p(B, A, [x|L]).", "some argument shrinks as any cycle repeats"),
        ("p(c(s(X), Y)) :- p(c(X, s(Y))).", "a weighted size falls on every cycle"),
        ("p(a) :- p(b).", "its calls cannot keep matching its heads"),
        ("p(f(X)) :- p(f(X)).", "p(f(A)) rewrites to itself"),
        ("p(X) :- p(s(X)).", "p(A) rewrites to p(s(A)), and so on"),
        ("p(X) :- q(X). q(a) :- q(a).", "reaches the loop in q/1"),
        ("p :- q(b). q(a) :- q(a).", "its calls of q/1 always end"),
        ("p(G) :- G.", "calls a goal not known until run time"),
    ],
)
def test_summary(text, summary):
    assert row(text, "p").summary == summary


def test_a_measure_is_written_out():
    assert "n(A,B) = A + " in row(source("rotate"), "lean").argument[0]


def test_a_loop_comes_with_its_clauses_and_their_lines():
    found = row("ok.\nping(X) :- ok, pong(f(X), _).\npong(f(Y), _) :- ping(Y).\n", "ping")
    assert found.witness == "ping(A)"
    assert [(clause.text, clause.place.line) for clause in found.cycle] == [
        ("ping(X) :- ok, pong(f(X),_).", 2),
        ("pong(f(Y),_) :- ping(Y).", 3),
    ]
    assert "line 2" in found.advice[0]


def test_the_witness_of_a_program_is_in_the_loop_and_that_of_a_caller_is_its_own():
    text = "top(box(X)) :- spin(X). spin(on) :- spin(on)."
    assert report(text).witness == "spin(on)"
    assert row(text, "top").witness == "top(box(on))"


def test_a_witness_is_written_with_the_programs_operators_and_quotes():
    assert report(":- op(700, xfx, likes).\n'A b' likes X :- 'A b' likes X.").witness == "'A b'likes A"


def test_an_open_cycle_is_named():
    text = "main(X) :- p(X, X).\np(X, c(Y, Z)) :- p(c(c(X, Y), 0), Z), p(Y, X).\n"
    result = report(text, full=False)
    main, p = result.predicates
    assert (result.productive, result.witness) == ("unknown", None)
    assert (main.productive, p.summary) == ("unknown", "a cycle is left open")
    assert [clause.place.line for clause in p.cycle] == [2]


def test_universality_names_each_clause_and_variable():
    found = row("p(X) :- q(X).\np(X) :- q(Y), q(_), \\+ q(f(X, Z, Y)).\nq(_).", "p")
    assert not found.universal
    assert [(clause.place.line, names) for clause, names in found.body_only] == [(2, ("Y", "_", "Z"))]


def test_a_cycle_of_mixed_kinds_is_not_stratified():
    result = report(":- coinductive p/1.\n:- inductive q/1.\np(s(X)) :- q(X).\nq(s(X)) :- p(X).")
    assert not result.stratified
    assert len(result.warnings) == 1 and "p/1" in result.warnings[0] and "q/1" in result.warnings[0]
    assert report(source("mixed")).stratified


def test_a_family_tree_is_ordinary_though_it_is_not_productive():
    result = report("parent(a,b). above(X,Y) :- parent(X,Y). above(X,Z) :- parent(X,Y), above(Y,Z). b :- b.")
    assert {row.name: row.ordinary for row in result.predicates if row.productive == "no"} == {
        "above": True,
        "b": False,
    }


def test_a_declared_check_draws_no_warning():
    result = report(":- coinductive safe/1. step(a,a). safe(S) :- step(S,_), forall(step(S,T), safe(T)).")
    assert (
        result.productive == "no" and not result.warnings and all(row.ordinary for row in result.predicates)
    )


def test_a_call_of_the_librarys_namesake_is_no_recursion():
    assert report("append(A,B,C) :- lists:append(A,B,C).").productive == "yes"


def test_templates_hooks_and_coclauses_are_named():
    said = {
        row.name: " ".join(row.caveats) for row in report(source("hooks") + source("coclauses")).predicates
    }
    assert "(+,+,-)" in said["climb"] and "coinductive_success_hook/2" in said["has"]
    assert "flexible" in said["largest"] and not said["walk"]


def test_only_a_predicate_declared_coinductive_draws_a_warning():
    assert report("count(0) :- !.\ncount(N) :- M is N - 1, count(M).").warnings == ()
    assert "p/1" in report(":- coinductive p/1.\np(X) :- p(X).").warnings[0]


def test_kinds_come_with_their_reasons():
    found = row("p(X) :- q(X), !.\nq(_).", "p")
    assert (found.kind, found.kind_reason) == ("plain", "uses a cut")


@pytest.mark.parametrize(
    ("text", "caveat"),
    [
        ("p(N) :- N > 0, p(N).", "may stop the loop"),
        ("p(X) :- missing(X).", "missing/1"),
        ("p(G) :- call(G, 1).", "not known until run time"),
        (":- dynamic p/1.", "dynamic"),
    ],
)
def test_caveats(text, caveat):
    assert any(caveat in sentence for sentence in row(text, "p").caveats)


@pytest.mark.parametrize(
    ("clause", "productive"),
    [
        ("p(X) :- ( a ; \\+ p(X) -> b ).", "no"),
        ("p(X) :- findall(Y, Y^p(X), _).", "no"),
        ("p(X) :- catch(true, _, user:p(X)).", "no"),
        ("p(X) :- call(call, p, X).", "no"),
        ("p(s(X)) :- call(p, X).", "yes"),
        ("p(X) :- maplist(p, X).", "yes"),
        ("p(X) :- maplist(maplist(p), X).", "yes"),
        ("p(X) :- maplist(p, [a, X]).", "no"),
        ("p([X]) :- include(p, [[X]], _).", "no"),
        ("p(t(Kids), A, B) :- foldl(p, Kids, A, B).", "yes"),
        ("p(X, A, B) :- foldl(p, [X], A, B).", "no"),
        ("p(X) :- maplist([Y]>>p(Y), X).", "yes"),
        ("p(X) :- maplist([Y]>>p([Y]), X).", "no"),
        ("p(X) :- maplist([f(Y)]>>p(Y), X).", "unknown"),
        ("p([_|T], R) :- phrase(p, T, R).", "yes"),
        ("p(L, _) :- phrase((p ; [a]), L).", "no"),
        ("p(L, R) :- phrase(L, R).", "unknown"),
        ("p(_, X, _) :- predsort(p, X, _).", "unknown"),
        ("p(X) :- predsort(by, X, _). by(O, A, B) :- compare(O, A, B).", "yes"),
        ("p(M, X) :- M:p(M, X).", "unknown"),
        ("p(X) :- ignore(p(X)). ignore(_).", "yes"),
        ("p :- p().", "no"),
        ("p(X) :- apply(p, [X]).", "no"),
        ("p(s(X)) :- apply(p, [X]).", "yes"),
        ("p(X) :- apply(p, X).", "unknown"),
        ("p(_) --> sequence(p, [a]).", "unknown"),
        ("p --> sequence(d, p, [a, a]). d(X) --> [X].", "unknown"),
        ("p --> sequence([a], d, [b], p, _). d(X) --> [X].", "unknown"),
        ("p(L) --> sequence(d, [b], L). d(X) --> [X].", "yes"),
        ('p :- format("~@", [p]).', "unknown"),
        ("p :- format(user_error, '~w', [p]).", "yes"),
    ],
)
def test_control_and_meta_calls(clause, productive):
    assert row(clause, "p").productive == productive


OWN_META = """
twice(G) :- G, G.
each(_, []).
each(G, [X|Xs]) :- call(G, X), each(G, Xs).
rows(Rows, G) :- maplist(each(G), Rows).
parse(Body, L) :- phrase(Body, L).
run(loud, G) :- G.
nat(s(N)) :- nat(N).
spin(X) :- spin(X).
"""


@pytest.mark.parametrize(
    ("clause", "productive"),
    [
        ("p :- twice(nat(_)).", "yes"),
        ("p :- twice((nat(X), \\+ write(X))).", "yes"),
        ("p(L) :- each(nat, L).", "yes"),
        ("p(L) :- each([X]>>nat(s(X)), L).", "yes"),
        ("p(L) :- rows(L, nat).", "yes"),
        ("p(L) :- q(L). q(L) :- each(nat, L).", "yes"),
        ("p(G) :- run(quiet, G).", "yes"),
        ("p :- run(quiet, spin(a)).", "yes"),
        ("p(L) :- each(spin, L).", "unknown"),
        ("p(L) :- rows(L, spin).", "unknown"),
        ("p(L) :- q(L). q(L) :- each(spin, L).", "unknown"),
        ("p :- twice((true ; p)).", "unknown"),
        ("p :- twice(twice(p)).", "unknown"),
        ("p :- twice(q). q :- p.", "unknown"),
        ("p(G) :- twice(G).", "unknown"),
        ("p(box(G)) :- twice(G).", "unknown"),
        ("p :- G = p, twice(G).", "unknown"),
        ("p(Gs) :- maplist(twice, Gs).", "unknown"),
        ("p(Gs) :- each(call, Gs).", "unknown"),
        ("p :- parse({p}, []).", "unknown"),
        ("p(G) :- G, p('>>'([], G, a)).", "no"),
    ],
)
def test_goals_passed_to_the_programs_own_meta_predicates(clause, productive):
    assert row(OWN_META + clause, "p").productive == productive


def asserted(head, body):
    program = Program()
    program.assert_term((":-", head, body))
    return Analyser().report(program, full=True)


def test_deep_and_shared_terms():
    tail = Var()
    assert asserted(("p", make_list(["a"] * 20_000, tail)), ("p", tail)).productive == "yes"
    shared = tail
    for _ in range(200):
        shared = ("n", shared, shared)
    assert asserted(("p", shared), ("p", tail)).productive == "yes"
    assert asserted(("p", tail), ("p", shared)).witness == "p(A)"


def test_a_long_ring_of_predicates():
    ring = "".join(f"p{i}(X) :- p{i + 1}(X).\n" for i in range(150))
    assert report(ring + "p150(s(X)) :- p0(X).").productive == "yes"
    rows = report(ring + "p150(X) :- p0(X).").predicates
    assert {(row.productive, len(row.cycle), row.argument[-1]) for row in rows} == {
        ("no", 10, "Only the first 10 of these 151 clauses are listed.")
    }


@pytest.mark.parametrize(
    ("step", "last", "productive"),
    [
        ("s(X), Y", "p200(X, Y) :- p0(X, Y).", "no"),
        ("X, Y", "p200(0, Y) :- p0(s(Y), 0). p200(s(X), Y) :- p0(X, s(Y)).", "no"),
        ("Y, X", "p200(n(n(A, B), C), Y) :- p0(n(A, n(B, C)), s(Y)).", "yes"),
        ("X, s(Y)", "p200(a, Y) :- p0(b, Y).", "yes"),
    ],
)
def test_a_long_cycle_is_decided_by_joining_its_runs(step, last, productive):
    program = make_program("".join(f"p{i}(X, Y) :- p{i + 1}({step}).\n" for i in range(200)) + last)
    rows = Analyser().report(program, full=True).predicates
    assert {row.productive for row in rows} == {productive}
    for found in rows[::100]:
        assert productive == "yes" or Rewriter(program).rewrites_for(found.witness, 450)


def test_a_plain_loop_in_a_large_predicate_is_found_on_load():
    cases = "".join(f"run(X, c{i}(Y)) :- run(Y, X).\n" for i in range(100))
    assert report(cases + "run(X, Y) :- run(X, f(Y)).", full=False).productive == "no"
