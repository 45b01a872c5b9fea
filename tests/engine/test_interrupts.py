"""An interrupt can come between any two lines, and the session goes on."""

import random
import sys
from itertools import islice

import corepl
from tests.support import source

TEXT = (
    "".join(map(source, ("streams", "tabled", "lazy")))
    + """
:- dynamic note/1.
ring(S, [S|T]) :- N is (S + 1) mod 90, ring(N, T).
"""
)
GOALS = [
    "bits(X), blink(X)",
    "ring(0, _X), nth0(95, _X, E)",
    "findall(_Y, path(a,_Y), _L), msort(_L, L)",
    "cheapest(d, c, C)",
    "count(1, _X), take(4, _X, L)",
    "dif(X, a), freeze(X, Y = X), member(X, [a,b])",
    "retractall(note(_)), forall(between(1,12,_N), assertz(note(_N))), retract(note(3)), "
    "findall(_M, note(_M), L)",
    "setup_call_cleanup(true, member(X, [1,2]), true), X > 1",
]


def results(session, goal):
    return [(str(answer), answer.verdict.name) for answer in islice(session.query(goal), 1)]


def run_counting(session, goal, stop_at):
    """Raises KeyboardInterrupt at that line of corepl. Returns how many lines ran."""
    lines = 0

    def trace(frame, event, argument):
        nonlocal lines
        name = frame.f_code.co_filename
        if "corepl" not in name and name != "<clause>":
            return None
        lines += event == "line"
        if lines == stop_at:
            raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        results(session, goal)
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(None)
    return lines


def new_session():
    session = corepl.Session()
    session.consult_text(TEXT)
    return session


def test_the_next_query_is_right(rounds=6):
    rng = random.Random(10)
    reference = new_session()
    expected = {goal: results(reference, goal) for goal in GOALS}
    assert all(expected.values())
    for goal in GOALS:
        lines = run_counting(reference, goal, -1)
        session = new_session()
        for _ in range(rounds):
            session.add(":- dynamic other/0.")  # so that everything is linked and analysed again
            stop_at = rng.randrange(1, lines)
            assert run_counting(session, goal, stop_at) >= 1
            assert results(session, goal) == expected[goal], (goal, stop_at)
