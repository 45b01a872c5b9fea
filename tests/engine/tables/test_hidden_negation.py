"""A table settles no cycle on which a condition acts as a negation."""

import pytest

from corepl.errors import LimitReached
from tests.support import answers

GAME = "move(a,b). move(b,a). never :- 1 > 2. win(X) :- move(X,Y), ( win(Y) -> never ; true )."


@pytest.mark.parametrize("kind", ["coinductive", "inductive"])
def test_a_drawn_game_is_unknown(table_after, kind):
    table_after(0)
    with pytest.raises(LimitReached):
        answers(f":- {kind} win/1. {GAME}", "win(a)")
