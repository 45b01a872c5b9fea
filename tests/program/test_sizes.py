"""The size analysis sees through spellings, and claims nothing of recursions that may repeat."""

import pytest

from corepl.program.sizes.growth import growth
from corepl.program.sizes.recursion import never_repeats, rankings
from tests.support import answers, make_program

HELPERS = """
next(N, M) :- succ(N, K), M is 1 + K.
below(N, M) :- N < M.
sometimes(N, M) :- M is N + 1.
sometimes(N, N).
left(t(L, _), L).
wrapped(X, f(X, a)).
circles([_|T], T).
circles(X, Y) :- circles(X, Y).
colour(red, green).
colour(green, red).
"""


@pytest.mark.parametrize(
    "clauses, is_ranked",
    [
        ("p(N) :- N < 9, M is 1 + N, p(M).", True),
        ("p(N) :- 9 > N, M is N - -2, call(p, M).", True),
        ("p(N) :- \\+ N >= 9, plus(N, 3, M), K = M, user:p(K).", True),
        ("p(N) :- below(N, 9), next(N, M), p(M).", True),
        ("p(N) :- succ(M, N), p(M).", True),
        ("p(N) :- N > 0, q(N). q(N) :- M is N - 1, p(M).", True),
        ("p(T) :- left(T, L), p(L).", True),
        ("p(L) :- L = [_|T], ( T = [] ; p(T) ).", True),
        ("p(s(X)) :- q(X). q(X) :- r(a, X). r(_, X) :- p(X).", True),
        ("p(N) :- N > 0, M is N + 1, p(M).", False),  # no bound is in sight
        ("p(N) :- N < 9, sometimes(N, M), p(M).", False),
        ("p(N) :- N < 9, M is N + 1, q(M). q(N) :- M is N - 1, p(M).", False),
        ("p(N) :- N < 9, M is 2 * N + 1, p(M).", False),
        ("p(N) :- N < 9, M is N + 1.0, p(M).", False),
        ("p(N) :- N < 9, p(M), M is N + 1.", False),
        ("p(L) :- p(T), L = [_|T].", False),
        ("p(L) :- circles(L, T), p(T).", False),
        ("p(f(X)) :- p(X). p(X) :- e(X, Y), p(Y). e(g(X), X). e(X, X) :- i(X). i(s(X)) :- i(X).", False),
        ("p([_|T]) :- findall(x, p(T), _).", False),
        ("p(N) :- N < 9, succ(N, M), p(M). succ(N, N).", False),
        ("p(s(X)) :- q(X). q(X) :- q(X). q(X) :- p(X).", False),
    ],
)
def test_rankings(clauses, is_ranked):
    assert bool(rankings(make_program(HELPERS + clauses), ("p", 1))) == is_ranked


def test_arguments_may_change_places():
    (ranking,) = rankings(make_program("p(s(X), Y, Z) :- p(Y, X, Z)."), ("p", 3))
    assert ranking.positions == {("p", 3): {1, 2}}


@pytest.mark.parametrize(
    "clauses, is_endless, grows",
    [
        ("p(N) :- next(N, M), p(M).", True, {"computed"}),
        ("p(X) :- wrapped(X, Y), p(Y).", True, {"built"}),
        ("p(X) :- Y = [a|X], p(Y).", True, {"built"}),
        ("p(N) :- M is (N + 1) mod 5, p(M).", False, {"computed"}),
        ("p(X) :- colour(X, Y), p(Y).", False, set()),
        ("p([_|T]) :- p(T).", False, set()),
        ("p(X) :- moves(X, L), member(_-Y, L), p(Y). moves(a, [x-a]).", False, set()),
        ("p(X) :- wrapped(X, L), member(Y, [L]), p(Y).", False, {"computed"}),
    ],
)
def test_growth(clauses, is_endless, grows):
    program = make_program(HELPERS + clauses)
    assert (never_repeats(program, ("p", 1)), growth(program, ("p", 1))) == (is_endless, grows)


def test_a_mutual_recursion_keeps_no_ancestors_on_a_finite_list_and_loops_on_another():
    program = "even([]). even([_|T]) :- odd(T). odd([_|T]) :- even(T)."
    assert answers(program, "length(_L, 600), even(_L)", depth=20) == ["true"]
    assert answers(program, "L = [a|L], odd(L)", 1, occurs="off") == ["L = [a|L]"]


def test_a_long_chain_of_helpers():
    chain = " ".join(f"h{n}(X, Y) :- h{n + 1}(X, Y)." for n in range(300))
    assert answers(f"p([]). p([_|T]) :- h0(T, U), p(U). {chain} h300(X, X).", "p([a])") == ["true"]
