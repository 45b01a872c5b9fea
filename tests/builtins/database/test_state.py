from tests.builtins.harness import run
from tests.support import answers, make_program


def test_only_nb_setval_outlives_its_query():
    program = make_program("")
    answers(program, "nb_setval(kept, f(_)), b_setval(lost, 1)", limit=1)
    answers(program, "nb_getval(kept, f(bound))", limit=1)
    assert answers(program, "nb_getval(kept, f(other)), \\+ nb_current(lost, _)") == ["true"]
    assert answers("", "nb_current(kept, _)") == []


def test_listing_shows_declarations_and_the_names_of_variables():
    program = ":- coinductive ones/1. ones([1|Tail]) :- ones(Tail)."
    assert run(program, "listing(ones)")[1].output == (
        ":- coinductive ones/1.\n\nones([1|Tail]) :-\n    ones(Tail).\n\n"
    )


def test_the_occurs_check_flag_acts_at_once():
    assert answers("", "set_prolog_flag(occurs_check, false), X = f(X)") == ["X = f(X)"]
