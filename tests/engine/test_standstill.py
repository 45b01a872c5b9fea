"""A plain goal that comes round unchanged is told so at once, and one that Prolog would end is left alone."""

import pytest

from corepl import LimitReached, Session

GRAPH = "edge(a, b). edge(b, c). edge(c, a).\n"
RING = "next(N, M) :- M is (N + 1) mod 20.\n"
OFTEN = """:- coinductive often/2.
ones([1|T]) :- ones(T).
often(X, [Y|T]) :- has(X, [Y|T]), often(X, T).
has(X, [X|_]).
has(X, [_|T]) :- has(X, T).
"""


def ask(text, goal, **settings):
    session = Session(**{"steps": 300_000, "fair_work": 800} | settings)
    session.consult_text(text)
    return next(session.query(goal), None)


@pytest.mark.parametrize(
    ("text", "goal", "declaration"),
    [
        (GRAPH + "safe(S) :- forall(edge(S, T), safe(T)).", "safe(a)", "coinductive safe/1"),
        (
            GRAPH + "safe(S) :- findall(T, edge(S, T), Ts), !, all(Ts).\nall([]).\nall([T]) :- !, safe(T).",
            "safe(a)",
            "safe/1",
        ),
        (GRAPH + "to(X, X) :- !.\nto(X, Y) :- edge(X, Z), to(Z, Y).", "to(a, d)", "inductive to/2"),
        (GRAPH + "to(X, Y) :- to(X, Z), !, edge(Z, Y).\nto(X, X).", "to(a, Y)", "table to/2"),
        (RING + "p(N) :- next(N, M), catch(p(M), _, fail), !.", "p(0)", "coinductive p/1"),
        (":- dynamic p/0.\np :- p.", "write(once), p", "coinductive p/0"),
        (OFTEN, "ones(S), often(2, S)", "inductive has/2"),
        ("p(X) :- !, p(X).\np(a).", "dif(X, a), p(X)", "table p/1"),
        ("p :- \\+ \\+ p.\np.", "forall(between(1, 3000, _), true), p", "coinductive p/0"),
    ],
)
def test_it_is_told_to_declare_itself(text, goal, declaration):
    with pytest.raises(LimitReached, match=f"calls itself for ever.*{declaration}") as raised:
        ask(text, goal)
    assert ":set" not in str(raised.value)


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        ("p :- flag(n, N, N + 1), ( N < 3000 -> p ; true ).", "p"),
        ("p :- b_getval(n, N), M is N + 1, b_setval(n, M), ( N < 3000 -> p ; true ).", "b_setval(n, 0), p"),
        ("p :- ( random(3000) =:= 0 -> true ; p ).", "set_random(seed(1)), forall(between(1, 3, _), p)"),
        ("p :- !, p.\np.", "catch(call_with_time_limit(0.03, p), time_limit_exceeded, true)"),
        ("p :- !, p.\np.", "call_with_inference_limit(p, 20000, inference_limit_exceeded)"),
        ("p :- p.\np :- !.", "call_with_depth_limit(p, 1000, _)"),
        ("p :- !.\nq :- p, p.", "forall(between(1, 3000, _), q)"),
        ("p :- !, throw(ball).", "forall(between(1, 3000, _), catch(p, ball, true))"),
        ("p :- !, fail.", "\\+ ( between(1, 3000, _), p )"),
        ("p(X) :- q(X).\nq(a). q(b) :- !.", "\\+ ( between(1, 1000, _), p(_), p(_), fail )"),
        (
            "p([_|T]) :- !, p(T).\np([]).\nw(0, []).\nw(N, [_|T]) :- N > 0, M is N - 1, freeze(T, w(M, T)).",
            "freeze(_L, w(3000, _L)), p(_L)",
        ),
        (
            "p(A, B, C, D) :- ( A @< B -> p(B, C, D, A) ; true ).",
            "forall(between(1, 1000, _), p(_, _, _, _))",
        ),
        (":- coinductive c/0.\n:- dynamic p/0.\np :- c.\nc :- p.", "forall(between(1, 500, _), p)"),
        (":- table t/0.\np :- t.\nt :- p.\nt.", "forall(between(1, 500, _), (abolish_all_tables, p))"),
    ],
)
def test_a_goal_that_ends_is_left_alone(text, goal):
    assert ask(text, goal, steps=3_000_000)
