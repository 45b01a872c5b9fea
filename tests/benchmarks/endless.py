"""Searches that never end, against the endless plain loop. All run to a limit, at a tenth of the defaults."""

from corepl import Settings
from tests.benchmarks.measure import corepl

SCALED = ("steps", "depth", "loop_work", "stage_work", "fair_work")
FLAGS = [word for name in SCALED for word in ("--set", f"{name}={getattr(Settings(), name) // 10}")]
PROGRAMS = [
    (
        "a check that doubles",
        """:- coinductive eq/1.
        eq(unit) :- !.
        eq(pair(A, B)) :- eq(A), eq(B).
        eq(fix(A)) :- eq(A), eq(fix(pair(A, A))).""",
        "eq(fix(unit))",
    ),
    ("a growing copy", "p(T) :- copy_term(T, U), p(f(_, U)), nonvar(T).", "p(z)"),
    ("a growing comparison", "p(A, B) :- A == B, p(s(A), s(B)), nonvar(A).", "p(z, z)"),
    ("a growing integer", "p(N, F) :- F > 0, M is N + 1, G is F * M, !, p(M, G).  p(_, 0).", "p(1, 1)"),
    ("a table of open lists", ":- table l/1.  l([]).  l([_|T]) :- l(T).", "l(X)"),
    ("a table's best answer", ":- table m(max).  m(0).  m(X) :- m(Y), X is Y + 1.", "m(X)"),
    (
        "a relation run backwards",
        """app([], L, L).  app([H|T], L, [H|R]) :- app(T, L, R).
        nrev([], []).  nrev([H|T], R) :- nrev(T, S), app(S, [H], R).""",
        "nrev(X, _), X == a",
    ),
]


def _to_a_limit(text, goal, *flags):
    run, row = corepl(text, goal, *FLAGS, *flags)
    assert row["status"] == "limit"
    return run.seconds


def endless_searches(report):
    plain = _to_a_limit("loop(N) :- M is N + 1, loop(M).", "loop(0)", "--mode", "sld")
    for name, text, goal in PROGRAMS:
        report(f"{name}: time to a limit / plain loop's", _to_a_limit(text, goal), plain, 3)
