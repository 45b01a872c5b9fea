"""Proofs that two streams are one, or that a goal holds of some streams, for ever.

values, polynomials, facts          what a statement is made of, and what is known of its unknowns
freezing                            between such values and terms
network, arithmetic, primitives,
solver, steps                       one step of a statement, in every case
checker                             decides; a result rests on the files down to here, and on lemmas
search, generalising, words         propose claims, and state them
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ...engine.lazy.agreeing import upstream
from ...program.database import Program
from ...terms.core import Term, Var
from ..lemmas.symbolic.definitions import Definitions
from ..lemmas.symbolic.world import Work
from ..lemmas.types.graphs import Stuck
from .facts import Symbols
from .freezing import Freezer, Maker
from .search import Search
from .steps import Claim, is_trivial
from .words import state


class Agreement(NamedTuple):
    words: str
    clause: str
    is_sole: bool  # whether a check is proved to hold in one way only
    is_general: bool  # whether it has an unknown; if not, a search might have done without it


def prove_agreement(
    program: Program,
    question: tuple[Term, Term] | Maker,
    maker_of: Callable[[Var], Maker | None],
    has_integers: Callable[[Var], bool],
    work: int,
) -> Agreement | None:
    """Prove that two terms are equal, or that a goal with no outputs holds. This binds nothing.

    The caller answers for the producers: that they go on for ever, in one way only, with ground cells.
    """
    definitions = Definitions(program)
    for opaque in _abstractions(question, maker_of):
        symbols = Symbols(Work(work))
        forgotten = {tail: symbols.symbol("integers" if has_integers(tail) else "stream") for tail in opaque}
        with suppress(Stuck, RecursionError):  # a statement is meant to be small
            goal = _statement(question, Freezer(maker_of, symbols.work, forgotten))
            if is_trivial(goal):
                return Agreement(*state(program, [Claim(goal)]), is_sole=True, is_general=False)
            if proof := Search(goal, definitions, symbols).proof():
                return Agreement(*state(program, proof.claims), proof.is_sole, proof.is_general)
    return None


def _statement(question: Any, freezer: Freezer) -> Any:
    return freezer.value(("=", *question)) if type(question) is tuple else freezer.stream(question)


def _abstractions(question: Any, maker_of: Callable[[Var], Maker | None]) -> Iterator[list[Var]]:
    """The open tails whose producers are forgotten: first those that two sides read, and then none."""
    sides = question if type(question) is tuple else question.goal[1:]
    read = [tail for side in sides for tail in upstream(side, maker_of)]
    if common := [tail for tail in dict.fromkeys(read) if read.count(tail) > 1]:
        yield common
    yield []
