import pytest

from corepl.program.kinds import has_base_case
from corepl.program.stratification import unstratified
from tests.support import make_program, source


@pytest.mark.parametrize(
    "text, said",
    [
        (":- coinductive p/0. p :- \\+ p.", "p/0 -> p/0 passes an odd"),
        (":- coinductive p/0, q/0. p :- \\+ q. q :- \\+ p.", "p/0 -> q/0 passes an odd"),
        (":- inductive p/0. p :- h. h :- p, !, fail. h.", "p/0"),
        (":- table p/0. p :- forall(p, true).", "p/0 -> p/0"),
        (source("nested"), "again/1 (coinductive) and towards/1 (inductive)"),
    ],
)
def test_a_cycle_that_is_not_stratified_is_named(text, said):
    [warning] = unstratified(make_program(text))
    assert said in warning


@pytest.mark.parametrize(
    "text",
    [
        source("checks"),
        source("eventually"),
        "win(X) :- move(X,Y), \\+ win(Y).",
        ":- coinductive p/0. p :- \\+ h. h :- \\+ p.",
        ":- coinductive p/1. p(L) :- ( all(L) -> true ; q ). all([X|T]) :- p(X), all(T).",
    ],
)
def test_helpers_and_plain_prolog_are_stratified(text):
    assert unstratified(make_program(text)) == []


@pytest.mark.parametrize(
    "text, expected",
    [
        ("p(0). p(s(X)) :- p(X).", True),
        ("p(X) :- q(X), ( X = 0 ; p(X) ). q(_).", True),
        ("p(s(X)) :- q(X). q(0). q(s(X)) :- p(X).", True),
        ("p([0|T]) :- q(_), p(T). q(_).", False),
    ],
)
def test_base_cases(text, expected):
    assert has_base_case(make_program(text), ("p", 1)) == expected
