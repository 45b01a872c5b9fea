import pytest

from tests.builtins.harness import error_of


@pytest.mark.parametrize("goal", ["setarg(1, f(a), b)", "setarg(1, f(X, X), b)", "nb_setarg(1, f(_), b)"])
def test_a_term_is_never_changed_in_place(goal):
    assert "cannot be changed in place" in str(error_of("", goal))
