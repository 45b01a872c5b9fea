import pytest

from corepl.loading.saving import predicate_text
from corepl.program.clause import TYPED
from corepl.terms.rational import is_variant
from tests.loading.workspace import Workspace
from tests.support import PROGRAMS


def assert_loads_back(space):
    again = Workspace()
    again.load(space.text(), "saved.pl")
    assert [
        said for said in again.said if "singleton" not in said and "library(coinduction)" not in said
    ] == []
    assert again.kinds() == space.kinds()
    assert again.program.flags == space.program.flags
    assert set(again.program.operators.entries()) == set(space.program.operators.entries())
    for predicate in space.program.predicates():
        pairs = zip(predicate.clauses, again.program.predicate(predicate.key).clauses, strict=True)
        assert all(is_variant(old.term, new.term) for old, new in pairs)


@pytest.mark.parametrize("path", sorted(PROGRAMS.glob("*.pl")), ids=lambda path: path.stem)
def test_programs_load_back(space, path):
    space.loader.consult(path)
    assert_loads_back(space)


def test_kinds_survive_when_files_are_joined(space):
    space.load(":- coinductive a/1.\na([0|T]) :- a(T).\nplain([]).\nplain([0|T]) :- plain(T).")
    space.load("guessed([]).\nguessed([0|T]) :- guessed(T).\nendless([0|T]) :- endless(T).", "b.pl")
    assert list(space.kinds().values()) == ["coinductive", "plain", "coinductive", "coinductive"]
    assert_loads_back(space)


def test_operators_flags_and_awkward_clauses_survive(space):
    space.load(
        """
        :- op(0, yfx, mod), op(200, xf, 'a b'), op(700, xfx, [=>>, -]), op(0, fx, dynamic).
        :- dynamic([empty/2, (=>>)/2]).
        p("text", mod(1, 2), x 'a b', -(-(1)), 'A', '$VAR'(1)).
        :- set_prolog_flag(double_quotes, codes).
        :- assertz((a --> b)), assertz(end_of_file), assertz(X =>> X).
        """
    )
    assert space.said == []
    assert_loads_back(space)


def test_one_source_or_one_predicate(space):
    space.load(":- inductive p/1.\np(1).\nq.")
    space.loader.consult_text("p(Next) :- q, p(Next).", TYPED, replace=False)
    typed = "p(Next) :-\n    q,\n    p(Next).\n"
    assert space.text([TYPED]) == ":- inductive p/1.\n" + typed
    assert predicate_text(space.program, space.program.find(("p", 1))) == ":- inductive p/1.\np(1).\n" + typed


def test_the_import_of_the_coinduction_library_is_saved(space):
    space.load(":- use_module(library(coinduction)).\nmem(X, [X|_]).\nmem(X, [_|T]) :- mem(X, T).\n", "a.pl")
    space.load("down(X) :- var(X), down(a).\n", "b.pl")
    space.load(":- coinductive z/1.\nz([0|T]) :- z(T).\n", "c.pl")
    assert "use_module(library(coinduction))" in space.text() and "coinductive down" not in space.text()
    assert_loads_back(space)
