from tests.builtins.harness import error_of
from tests.support import answers


def test_a_dollar_is_a_cut_after_which_the_body_must_succeed():
    program = "p(X) :- member(X, [1, 2]), $, X < 2. p(3)."
    assert (
        answers(program, "p(X)") == answers("", "assertz((q(_X) :- (_X = 1, $ ; _X = 2))), q(X)") == ["X = 1"]
    )
    assert "2<2 failed" in str(error_of(program, "p(2)"))
    assert "cuts only in a clause" in str(error_of("", "member(_, [1, 2]), $"))
