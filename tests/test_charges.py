"""What counts against a query's steps does not depend on what else has run."""

import pytest

from corepl import Console, LimitReached, Session
from corepl.engine.core import limits

CLAUSES = [f"p(X, {i}, f(A, B)) :- Y is X + {i}, Y > 0, q(A, g(B, Y))" for i in range(100)]


@pytest.fixture(autouse=True)
def _nothing_is_free(monkeypatch):
    monkeypatch.setattr(limits, "FREE_NODES", 0)


def test_compiling_is_charged_only_for_clauses_that_are_made_at_run_time():
    loaded, made = Session(steps=15_000), Session(steps=15_000)
    loaded.consult_text("q(_, _). " + ". ".join(CLAUSES) + ".")
    made.consult_text("q(_, _).")
    for clause in CLAUSES:
        next(made.query(f"assertz(({clause}))"))
    goal = "forall((between(1, 10, X), p(X, _, _)), true)"
    assert next(loaded.query(goal))
    with pytest.raises(LimitReached, match="steps"):
        next(made.query(goal))


def test_a_query_that_the_console_runs_is_not_charged_to_the_writer():
    class Asking(Console):
        def write(self, text):
            next(Session().query("numlist(1, 50000, _L), msort(_L, _)"))

    session = Session(steps=10_000, console=Asking())
    assert next(session.query("write(a), nl, forall(between(1, 1500, X), X > 0)"))
