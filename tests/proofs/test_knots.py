"""Verdicts on streams that are defined by a call of themselves, as in Haskell."""

import pytest

from tests.support import query

HELPERS = """
inc([X|Xs], [Y|Ys]) :- Y is X + 1, inc(Xs, Ys).
add([X|Xs], [Y|Ys], [Z|Zs]) :- Z is X + Y, add(Xs, Ys, Zs).
flip([0|A], [1|B]) :- flip(A, B).
flip([1|A], [0|B]) :- flip(A, B).
tail([_|T], T).
ones([1|T]) :- ones(T).
sums(S, [X|Xs], [T|Ts]) :- T is S + X, sums(T, Xs, Ts).
"""


def verdict(clause, declared=False):
    declaration = ":- coinductive s/1, ones/1, flip/2.\n" * declared
    return next(query(declaration + HELPERS + clause, "s(S)")).verdict


@pytest.mark.parametrize("declared", [False, True])
@pytest.mark.parametrize(
    "clause",
    [
        "s([0|T]) :- s(N), inc(N, T).",
        "s([0,1|T]) :- s(F), F = [_|G], add(F, G, T).",
        "s([0,1|T]) :- s(F), tail(F, G), add(F, G, T).",
        "s([0,1|T]) :- s([A|B]), add([A|B], B, T).",
        "s([0,1|T]) :- s(F), s([_|G]), add(F, G, T).",
        "s([0|T]) :- s(F), add(F, [1|F], T).",
        "s([0|T]) :- s(N), flip(N, T).",
        "s([0|T]) :- s(_), s(T).",
        "s(S) :- ones(Z), sums(0, Z, S).",
    ],
)
def test_it_is_productive(clause, declared):
    found = verdict(clause, declared)
    assert (found.name, found.infinite) == ("productive", ("S",))


@pytest.mark.parametrize("declared", [False, True])
def test_a_first_cell_that_only_the_loop_gives_is_not_computed(declared):
    assert verdict("s(S) :- s(N), N = [0|T], inc(N, T).", declared).name == "unverified"
