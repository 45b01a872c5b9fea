import pytest

from corepl.syntax.writer import format_term


@pytest.mark.parametrize(
    "form", [" p/1, q//0", "(p/1), dynamic(q/2)", " [p/1, m:q/2]", "((p/1, q/2) as local)"]
)
def test_forms_of_a_declaration(space, form):
    space.load(f":- dynamic{form}.")
    assert (space.ask("p(_) ; q(_, _)"), space.said) == ([], [])


def test_kinds(space):
    space.load(":- coinductive s/1.\n:- inductive(m/1).\ns([0|T]) :- s(T).\nm(1).\nother.")
    assert space.kinds() == {("s", 1): "coinductive", ("m", 1): "inductive", ("other", 0): "plain"}


def test_contrary_declarations(space):
    space.load(":- coinductive p/0.\n:- inductive p/0.")
    assert space.said_just("a.pl:2:1: warning: p/0 was declared coinductive, and is now inductive")


def test_declarations_and_loads_are_goals_too(space):
    space.put("b.pl", "p(1).")
    assert space.ask("dynamic(d/1), \\+ d(_), [b], ensure_loaded(b), p(X)") == ["X = 1"]
    assert space.ask("catch(consult(none), error(E, _), true)") == ["E = existence_error(source_sink,none)"]


def test_operators_and_flags_apply_to_the_clauses_after_them(space):
    space.load('p("a").\n:- op(200, xfy, &), set_prolog_flag(double_quotes, chars).\np(x & "a").')
    assert space.values("p") == ['"a"', "x&[a]"]


def test_the_occurs_check_flag_is_passed_on(space):
    space.load(":- set_prolog_flag(occurs_check, false).")
    assert space.program.flags["occurs_check"] == "false"


def test_a_module_is_read_into_the_one_namespace(space):
    header = ":- module(m, [p/1, op(700, xfx, ~>)]).\n:- set_prolog_flag(double_quotes, codes).\n"
    space.put("lib/m.pl", header + ':- meta_predicate p(?).\np(a ~> "b").\nm:hidden(1).')
    space.load(':- use_module(lib/m).\nq(X) :- m:p(X) ; hidden(X) ; X = "s".')
    assert (space.values("q"), space.said) == (["(a~>[98])", "1", '"s"'], [])


def test_initialization_waits_for_the_file(space):
    space.load(
        ":- initialization(late).\n:- write(1).\n?- write(2).\nlate :- write(3).\n:- initialization(m, main)."
    )
    assert (space.output, format_term(space.loader.main_goal), space.said) == ("123", "m", [])


def test_without_goals_only_declarations_count(space):
    space.put("b.pl", ":- write(b).\nq(1).")
    text = (
        ":- op(200, xf, ++), write(a).\n:- dynamic d/0.\n:- initialization(write(c)).\n:- ensure_loaded(b).\n"
    )
    space.load(text + "ok :- write(d).\n:- if(ok).\np(1++).\n:- endif.", run_goals=False)
    assert space.said_just("a.pl:6:1: note: this condition is taken to hold")
    assert (space.output, space.ask("p(X), q(Y), \\+ d")) == ("", ["X = 1++, Y = 1"])


def test_an_included_file_belongs_to_the_one_that_includes_it(space):
    space.put("sub/b.pl", "p(2).\n:- include(c).")
    space.put("sub/c.pl", "p(3).\np(4 4).")
    space.load("p(1).\n:- include('sub/b').\np(5).")
    assert space.said_just("c.pl:2:5: syntax error")
    assert space.values("p") == ["1", "2", "3", "5"]
    space.load("p(0).")
    assert space.values("p") == ["0"]


@pytest.mark.parametrize(("directive", "warnings"), [("include", 1), ("consult", 1), ("ensure_loaded", 0)])
def test_cycles_of_files_end(space, directive, warnings):
    space.put("b.pl", f":- {directive}(a).\nq(1).")
    space.load(f":- {directive}(b).\np(1).")
    assert space.said_just(*["b.pl:1:1: warning: a.pl is being loaded already"] * warnings)
    assert space.values("p") == space.values("q") == ["1"]


def test_a_long_chain_of_files_is_refused(space):
    for number in range(40):
        space.put(f"f{number}.pl", f":- true, consult(f{number + 1}).")
    space.loader.consult("f0")
    assert space.said_just("over 30 deep")


def test_a_missing_file_is_an_error_of_its_directive(space):
    space.put("lists.pl", "")
    result = space.load(":- ensure_loaded(list).\np(1).")
    assert space.said_just("a.pl:1:1: error: cannot read list: no such file; did you mean lists.pl?")
    assert result.clauses == 1


def test_a_program_can_ask_whether_a_source_exists(space):
    space.load(":- catch(consult(none), _, true).")
    sources = "[a, none, library(lists), library(clpfd)]"
    assert space.ask(f"member(X, {sources}), exists_source(X)") == ["X = a", "X = library(lists)"]
    assert space.said == []


def test_libraries(space):
    uses = "".join(f":- use_module(library({name})).\n" for name in ("lists", "clpfd", "clpfd", "csv"))
    space.load(uses + ":- use_module(library(apply), [maplist/3]).\np(X) :- X in 1..3, X #\\= 2.")
    assert space.said_just("library(clpfd) is not available", "library(csv) is not available")


@pytest.mark.parametrize("run_goals", [True, False])
def test_conditional_compilation(space, run_goals):
    text = """
        :- if(fail). p(1). not prolog. :- if(true). p(2). :- else. p(3). :- endif.
        :- elif(current_prolog_flag(bounded, false)). p(4).
        :- elif(true). p(5).
        :- else. p(6).
        :- endif.
        p(7).
    """
    space.load(text, run_goals=run_goals)
    assert (space.values("p"), space.said) == (["4", "7"], [])


def test_unbalanced_conditions(space):
    space.load(":- endif.\n:- if(true).")
    assert space.said_just(
        "1:1: error: `:- endif` has no `:- if`", "2:1: error: this block has no `:- endif`"
    )
