"""Clauses: what is stored, what is said of them, and what a reload or a failed load does."""

import pytest

from corepl.errors import Halt, LimitReached, UsageError
from corepl.program.clause import TYPED


def test_a_clean_file_says_nothing(space):
    result = space.load("p(1).\np(2).\nq(X) :- p(X).\ng --> [].\nmain() :- true.\nend_of_file.\nnot read")
    assert (result.clauses, result.predicates) == (5, [("p", 1), ("q", 1), ("g", 2), ("main", 0)])
    assert space.said == result.diagnostics == []
    assert space.values("q") == ["1", "2"]
    assert space.program.find(("q", 1)).clauses[0].place == ("a.pl", 3, 1)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ("p(2 3).", "a.pl:2:5: syntax error: a comma"),
        ("X :- p(X).", "a.pl:2:1: error: the head of a clause cannot be a variable"),
        ("42.", "42 cannot be a head or a goal"),
        ('q :- p(1), "text".', '"text" cannot be a head or a goal'),
        ("atom(a).", "atom/1 is built in, so no clause can be added to it; give yours another name"),
        ("  nl.", "full stop where a comma"),
        ("a, b.", "the head of a clause cannot be `,`"),
        ("[other].", "a list is not a clause"),
        ("g --> 1.", "a.pl:2:1: error: "),
        (":- missing.", "missing/0"),
        (":- dynamic p.", "a.pl:2:1: error: "),
        (":- X.", "a.pl:2:1: error: "),
        (":- 1.", "a.pl:2:1: error: "),
        (":- op(9999, xfx, a).", "9999"),
        (":- p(7), p(Y).", "a.pl:2:1: warning: the directive failed: p(7),p(Y)"),
    ],
)
def test_a_bad_clause_is_reported_and_the_rest_loads(space, bad, words):
    space.load(f"p(1).\n{bad}\np(3).\n")
    assert space.said_just(words)
    assert space.values("p") == ["1", "3"]


def test_singletons(space):
    space.load("p(X, _Y, _).\nq(A, B) :- true.\n:- style_check(-singleton).\nr(Z).")
    assert space.said_just(
        "1:1: warning: singleton variable X occurs", "2:1: warning: singleton variables A, B"
    )


def test_scattered_clauses_draw_one_warning_unless_declared(space):
    space.load(":- discontiguous q/1.\n:- dynamic r/1.\n" + "p(1).\nq(1).\nr(1).\n" * 3)
    assert space.said_just("a.pl:6:1: warning: the clauses of p/1 are not together (see line 3)")
    assert space.values("p") == ["1"] * 3


def test_a_ligature_in_a_name_is_pointed_out(space):
    space.load("% ﬁne here\nﬁb('ﬁ').\nﬁb(1).\n")
    assert space.said_just("a.pl:2:1: warning: ﬁb has the ligature ﬁ (U+FB01), so it is not the name fib")


def test_a_library_predicate_is_replaced_quietly(space):
    space.load("append(_, _, mine).\nplus(_, _, mine).\ntable(oak).\n:- table(oak).")
    assert space.ask("append(a, b, X), plus(1, 2, Y)") == ["X = mine, Y = mine"]
    assert space.said == []


def test_single_sided_rules_match_and_commit(space):
    space.load("size([], S) => S = none.\nsize([_|T], S), T == [] => S = one.\nsize(_, S) => S = other.")
    assert [space.ask(f"size({of}, S)") for of in ("[]", "[a]", "[a,b]", "L")] == (
        [["S = none"], ["S = one"], ["S = other"], ["S = other"]]
    )


def test_a_call_that_no_single_sided_rule_matches_is_an_error(space):
    space.load("sign(0, S) => S = zero.\nsign(N, S), integer(N), N > 0 => S = plus.\nsign(no, _) => fail.")
    caught = "catch(sign({}, _), error(existence_error(Kind, sign(What, _)), _), true)"
    assert space.ask(caught.format(-1)) == ["Kind = matching_rule, What = -1"]
    assert (space.ask("sign(2, S)"), space.ask("sign(no, _)")) == (["S = plus"], [])
    assert space.ask("predicate_property(sign(_, _), number_of_clauses(N))") == ["N = 4"]


def test_a_script_whose_main_takes_the_arguments(space):
    space.load(":- use_module(library(main)).\n:- initialization(main).\nmain(Argv) :- assertz(p(Argv)).")
    assert (space.values("p"), space.said) == (["[]"], [])


def test_term_expansion(space):
    space.load("term_expansion(both(X), [p(X), p(s(X))]).\nboth(0).\np(last).")
    assert (space.values("p"), space.said) == (["0", "s(0)", "last"], [])


def test_a_reload_replaces_only_that_file(space):
    space.load(":- coinductive p/1.\np(old).\ngone.")
    space.load("q(other).", "b.pl")
    space.loader.consult_text("p(typed).", TYPED, replace=False)
    space.load("p(new).", "./a.pl")
    assert (space.values("p"), space.values("q")) == (["new", "typed"], ["other"])
    assert space.program.find(("gone", 0)) is None
    assert space.program.find(("p", 1)).declarations == {}
    assert (len(space.loader.files), space.said) == (2, [])


def test_unload(space):
    space.load("p(1).")
    space.loader.unload("a")
    assert (space.text(), space.loader.files) == ("", [])


def test_a_later_file_takes_a_predicate_over_unless_it_is_multifile(space):
    space.load(":- multifile m/1.\n:- inductive p/1.\np(a).\nm(a).")
    space.load("p(b).\nm(b).", "b.pl")
    assert space.said_just("b.pl:1:1: warning: this replaces the definition of p/1 from a.pl")
    assert (space.values("p"), space.values("m")) == (["b"], ["a", "b"])
    assert space.program.find(("p", 1)).declarations == {}


@pytest.mark.parametrize("stop", [KeyboardInterrupt(), Halt(0), LimitReached("timeout", "time is up")])
def test_an_interrupted_load_changes_nothing(space, stop):
    def interrupt(_):
        raise stop

    space.load(":- dynamic d/1.\nd(1).\np(old).")
    before, files = space.text(), list(space.loader.files)
    space.put("b.pl", "q(1).")
    space.write = interrupt
    with pytest.raises(type(stop)):
        space.load("p(new).\n:- op(700, xfx, foo).\n:- [b].\n:- initialization(p(_), main).\n:- write(x).")
    assert (space.text(), space.loader.files, space.loader.main_goal) == (before, files, None)
    assert space.loader.current is None


def test_a_directive_that_hits_a_limit_is_an_error_and_the_load_goes_on(space):
    space.settings = space.settings.change("steps", 5000)
    space.load(":- repeat, fail.\np(1).")
    assert space.said_just("a.pl:1:1: error: the directive was cut short")
    assert space.values("p") == ["1"]


def test_a_file_that_is_not_prolog_at_all_is_given_up(space):
    space.load("p(1).")
    with pytest.raises(UsageError, match="over 200 syntax errors"):
        space.load("p(2).\n" + "Some lines of prose.\n" * 1000)
    assert space.values("p") == ["1"]
