"""Where sets of answers and truth values meet on the completion stack, and what exceptions leave of it."""

import pytest

from tests.support import answers

ARCS = "arc(1, 2). arc(2, 3). arc(3, 1). arc(4, 4). arc(5, 1). goal(3).\n"


@pytest.fixture(autouse=True)
def at_once(table_after):
    table_after(0)


@pytest.mark.parametrize("first", ["tabled", "decided"])
def test_a_cycle_through_both_kinds_has_its_least_fixed_point(first):
    text = """:- table tabled/1. :- inductive decided/1.
    tabled(X) :- arc(X, Y), via(decided, Y).  tabled(X) :- goal(X).
    decided(X) :- via(tabled, X).
    via(P, X) :- call(P, X)."""
    assert answers(ARCS + text, f"setof(_X, (between(1, 5, _X), {first}(_X)), L)") == ["L = [1,2,3,5]"]


def test_an_scc_of_each_kind_is_completed_inside_one_of_the_other():
    text = """:- table outer/1, path/2. :- coinductive live/1.
    outer(Y) :- outer(X), arc(X, Y), once(live(Y)).  outer(5).
    live(X) :- path(X, 3), arc(X, Y), live(Y).
    path(X, Z) :- path(X, Y), arc(Y, Z).  path(X, Y) :- arc(X, Y)."""
    assert answers(ARCS + text, "outer(X)") == ["X = 5", "X = 1", "X = 2", "X = 3"]


def test_a_table_that_an_error_left_inside_a_decision_is_discarded():
    text = """:- table risky/1. :- coinductive live/1.
    risky(X) :- risky(Y), throw(at(Y)), X = Y.  risky(1).  risky(2).
    live(X) :- catch((risky(_), fail), at(1), true), arc(X, Y), live(Y)."""
    assert answers(ARCS + text, "once(live(1)), catch(risky(_), at(N), true)") == ["N = 1"]


def test_an_error_that_a_decided_goal_catches_leaves_no_assumption_behind():
    text = """:- coinductive top/0, inner/0, reader/0.
    top :- catch(inner, oops, fail) ; reader.
    inner :- reader, top, throw(oops).
    reader :- catch(inner, oops, fail)."""
    assert answers(text, "once(top ; true), catch(inner, oops, fail)") == []


def test_the_consumers_of_a_discarded_table_never_run():
    text = """:- table outer/1, risky/1.
    outer(X) :- catch(risky(_), at(X), true).
    risky(X) :- risky(Y), throw(at(Y)), X = Y.  risky(1).  risky(2)."""
    assert answers(text, "outer(X)") == ["X = 1"]
