import pytest

from corepl import Session
from corepl.syntax.writer import format_term


@pytest.mark.parametrize(
    ("written", "modes"),
    [
        ("p/2", None),
        ("p(_, index)", None),
        ("(m:p(+, -)) as subsumptive", "_ first"),
        ("p(max, min)", "max min"),
        ("p(_, lattice(j))", "_ lattice(j/3)"),
        ("p(_, lattice(m:j(_, _, _)))", "_ lattice(j/3)"),
        ("p(_, po('<'/2))", "_ po((<)/2)"),
    ],
)
def test_answer_modes_have_one_spelling(space, written, modes):
    space.load(f":- table {written}.")
    predicate = space.program.predicate(("p", 2))
    found = predicate.table_modes and " ".join(format_term(m) if m else "_" for m in predicate.table_modes)
    assert (found, list(predicate.declarations), space.said) == (modes, ["table"], [])


def test_a_table_may_be_dynamic(space):
    space.load(":- table (p/1, q//0) as (incremental, dynamic).")
    assert [list(p.declarations) for p in space.program.predicates()] == [["table", "dynamic"]] * 2


def test_templates(space):
    space.load(":- coinductive p(+, -), q(+), r/1.")
    assert [p.template for p in space.program.predicates()] == [("+", "-"), None, None]


@pytest.mark.parametrize(
    ("directive", "message"),
    [
        ("coinductive q/1, p(+, ?)", "expected + or - in a template, found ?"),
        ("table q/1, p(_, best)", "found best"),
        ("table p(_, lattice(j/2))", "lattice(Name/3)"),
        ("flexible p(+)", "expected Name/Arity"),
    ],
)
def test_a_wrong_declaration_declares_nothing(space, directive, message):
    space.load(f":- {directive}.")
    assert (space.said_just(message), space.program.predicates()) == (True, [])


def test_flexible_is_still_an_atom_and_a_predicate(space):
    space.load(
        ":- flexible p/1.\nflexible(flexible - 1).\nflexible([flexible, - flexible]).\n:- flexible(_)."
    )
    assert (space.values("flexible"), space.said) == (["flexible-1", "[flexible,-flexible]"], [])
    assert "flexible" in space.program.predicate(("p", 1)).declarations


def test_a_choice_goes_with_the_last_file_that_made_it(space):
    for name in "ab":
        space.load(":- use_module(library(coinduction)).\n:- set_prolog_flag(search, basic).", f"{name}.pl")
    space.load("p.", "b.pl")
    assert (space.program.flags["mode"], space.program.flags["search"]) == ("colp", "basic")
    space.loader.unload("a.pl")
    assert not {"mode", "search"} & space.program.flags.keys()


def test_a_mistyped_choice_is_pointed_out(space):
    space.load(":- set_prolog_flag(search, basci).")
    assert space.said_just("warning: this chooses no search; there are staged, dfs, basic")


@pytest.mark.parametrize(
    ("chosen", "mode", "note"),
    [
        ({}, "colp", "selects mode colp"),
        ({"occurs": "off"}, "cos", "stays as chosen"),
        ({"mode": "colp"}, "colp", ""),
    ],
)
def test_the_coinduction_library_says_what_it_did(chosen, mode, note):
    session = Session(**chosen)
    said = session.consult_text(":- use_module(library(coinduction)).").diagnostics
    assert (session.settings.mode, [note in each.message for each in said]) == (mode, [True] * bool(note))


def test_hooks_and_coclauses_may_stand_anywhere(space):
    for name in "pq":
        hook = f"co({name}).\ncoinductive_success_hook({name}).\n"
        space.load(f":- flexible {name}/0.\n{hook}{name}.\n{hook}", f"{name}.pl")
    assert (space.values("co"), space.said) == (["p", "p", "q", "q"], [])
