import pytest

from tests.builtins.harness import error_of
from tests.support import answers


@pytest.mark.parametrize(
    "goal",
    [
        "arg(1, f(X), g(X))",
        "member(X, [f(X)])",
        "memberchk(X, [f(X)])",
        "X =.. [f,X]",
        "copy_term(f(Y,Y), f(X,g(X)))",
        "term_variables(X, X)",
        "sort([X], X)",
        "assertz(p(Y,Y)), clause(p(X,f(X)), _)",
        "assertz(p(Y,Y)), retract(p(X,f(X)))",
        "term_to_atom(p(X,f(X)), 'p(Y,Y)')",
    ],
)
def test_the_occurs_check_governs_every_built_in(goal):
    assert answers("", goal) == []
    assert len(answers("", goal, occurs="off")) == 1
    assert error_of("", goal, occurs="error").term[1][0] == "occurs_check"
