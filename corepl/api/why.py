"""Why a query is false."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..engine.core.allowance import Allowance
from ..errors import Place
from ..syntax.operators import Operators
from .values import Notation, wrap

if TYPE_CHECKING:
    from ..query import Query

_GOAL_LENGTH = 200  # characters kept of a goal
_NOTES = {
    None: "",
    "no clause": "no clause fits",
    "occurs check": "no clause fits without making a circular term",
    "fails": "fails",
    "negation": "the negated goal holds",
    "cycle": "is already on this chain, so it has no finite proof this way",
    "effect": "has a side effect, so it is not run again",
}


class WhyStep(NamedTuple):
    """One goal of a counterexample. It is false because its clause needs the next goal, which is false."""

    goal: str
    place: Place | None
    """Where that clause stands. The last goal has none."""
    note: str
    """For the last goal, how it fails."""


def why(query: Query, operators: Operators) -> list[WhyStep]:
    """A short counterexample to a query that has no answer."""
    from ..engine.why import MOST_OTHERS, counterexample
    from ..proofs.streams.settling import Lemmas

    with Allowance(query.settings.memory):
        chain = counterexample(query.program, query.goal, query.settings, Lemmas())
    steps = []
    for goal, clause, ending, others in chain:
        text, *texts = (
            wrap(each, Notation(operators)).text(max_depth=8, max_length=_GOAL_LENGTH)
            for each in (goal, *others)
        )
        note = _NOTES[ending]
        if texts:
            listed = texts[:MOST_OTHERS] + ["..."] * (len(texts) > MOST_OTHERS)
            note += f", as it does for every other choice: {', '.join(listed)}"
        steps.append(WhyStep(text, clause.place if clause else None, note))
    return steps
