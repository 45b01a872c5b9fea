"""An inference on a large value counts as many steps, so a loop of those reaches the limit in few turns."""

import pytest

from corepl import LimitReached, Session
from corepl.engine.core import limits

LIST = "numlist(1, 2000, L)"
TWINS = f"{LIST}, numlist(1, 2000, K)"


@pytest.mark.parametrize(
    ("setup", "work"),
    [
        (LIST, "length(L, _)"),
        (LIST, "msort(L, _)"),
        (LIST, "copy_term(L, _)"),
        (LIST, "\\+ memberchk(a, L)"),
        (LIST, "findall(L, true, _)"),
        (LIST, "catch(throw(L), _, true)"),
        (LIST, "term_to_atom(L, _)"),
        (TWINS, "L == K"),
        (TWINS, "L = K"),
        (TWINS, "L =@= K"),
        (TWINS, "compare(_, L, K)"),
        ("L is 1 << 4000000", "_ is L + 1"),
        ("L is 1 << 400000", "_ is L mod 7"),
        ("L is 1 << 40000", "_ is L * L"),
        ("format(atom(L), '~`xt~600000|', [])", "atom_concat(L, x, _)"),
    ],
)
def test_a_loop_on_large_values_is_charged_for_them(setup, work, monkeypatch):
    monkeypatch.setattr(limits, "FREE_NODES", 0)
    session = Session(steps=40_000, mode="sld")
    session.consult_text(f"work(L, K) :- {work}, nonvar(L-K).")
    assert next(session.query(f"\\+ \\+ ( {setup}, work(L, K) )"))
    with pytest.raises(LimitReached, match="steps limit"):
        next(session.query(f"{setup}, between(1, 1000, _), work(L, K), fail"))
