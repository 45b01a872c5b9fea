"""What happens when the query's own goals are done and some producers rest: no proof, no answer."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from ...engine.lazy.agreeing import FIRST_ROUNDS, are_equal
from ...engine.lazy.checks import settle_checks
from ...engine.lazy.doubts import not_proved, several, unagreed
from ...engine.lazy.stepping import all_cells
from ...engine.machine import Machine
from ...engine.prefixes import Observation, prefix
from ...errors import LimitReached
from ...program.database import Program
from ...terms.core import CONS, Term, Var, key_of
from ...terms.spines import spine

if TYPE_CHECKING:
    from ..agreement import Agreement
    from ..lemmas import Lemma, Unproved

LEMMA_UNIT = 5  # of verdict_work
SHOWN_CELLS = 3
SO_FAR_CELLS = 10
CONSTRAINED_CELLS = 100
SHOWING_SHARE = 8  # of fair_work, for the cells that are shown and for the look ahead


class Lemmas:
    """The engine's ``Prover``. The search for lemmas is imported only when one is wanted."""

    @staticmethod
    def streams(program: Program, goals: list[Term], work: int) -> Lemma | Unproved:
        from ..lemmas import prove_streams

        return prove_streams(program, goals, work // LEMMA_UNIT)

    def is_determinate(
        self, program: Program, goals: list[Term], work: int, ground: bool = False, may_stall: bool = False
    ) -> bool:
        from ..lemmas import prove_determinate

        return prove_determinate(program, goals, work // LEMMA_UNIT, ground, may_stall)

    def agreement(
        self, program: Program, question: Any, maker_of: Callable[[Var], Any], goals: list[Term], work: int
    ) -> Agreement | None:
        from ..agreement import prove_agreement

        def has_integers(tail: Var) -> bool:
            found = self.streams(program, [*goals, ("$map", tail, "integer")], work)
            return not hasattr(found, "key")

        return prove_agreement(program, question, maker_of, has_integers, work // LEMMA_UNIT)

    def growing(self, program: Program, goal: Term, work: int) -> Lemma | None:
        from ..lemmas import prove_growing

        return prove_growing(program, goal, work // LEMMA_UNIT)


class Refuted(Exception):
    """A resting producer fails."""


def settle(m: Machine, values: dict[str, Term]) -> Lemma | None:
    """The lemma for the goals that rest, or None if none does. Raises Refuted, or LimitReached."""
    lazy = m.lazy
    if not settle_checks(m):
        raise Refuted
    undecided = _wake_coroutines(m)
    lazy.sharing.still_loose()
    doubt = lazy.last_doubt() or undecided
    if goals := lazy.goals_of(lazy.all()):
        found: Any = Lemmas.streams(m.program, goals, m.settings.verdict_work)
        key = getattr(found, "key", None)
        if key is None and doubt is None:
            return found
        doubt = (lazy.unagreed or not_proved(key, "it holds if")) if key else doubt
    if doubt is None:
        return None
    known = so_far(m, values)
    if not _look_ahead(m):
        raise Refuted
    if goals and not lazy.all() and lazy.last_doubt() is None and not lazy.chose:
        return None  # they all ended
    limit = LimitReached(doubt.limit, doubt.reason, *doubt.advice)
    limit.so_far = known
    raise limit


def _wake_coroutines(m: Machine) -> LimitReached | None:
    """Demand the cells that frozen goals wait for. A constraint that is still open after that is a doubt."""
    lazy = m.lazy
    waiters, count = lazy.awaiting(), 0
    for count in range(m.settings.scaled(CONSTRAINED_CELLS, "fair_work")):
        differences = [each.goal for each in waiters if count == FIRST_ROUNDS and each.goal[0] == "dif"]
        if any(are_equal(m, left, right) for _, left, right in differences):
            raise Refuted
        tails = [variable for waiter in waiters for variable in waiter.variables if lazy.resting_on(variable)]
        if not tails:
            break
        found = _demand(m, tails, 1, m.settings.fair_work // SHOWING_SHARE // 4)
        if lazy.chose:
            lazy.doubt = lazy.doubt or several()
        if found is False:
            raise Refuted
        waiters = [waiter for waiter in lazy.awaiting() if waiter.is_constraint]
        if found is None:
            break
    return next(
        (unagreed(key_of(waiter.goal), count + 1, m.settings) for waiter in waiters if waiter.is_constraint),
        None,
    )


def show_cells(m: Machine, values: dict[str, Term], count: int = SHOWN_CELLS) -> None:
    """Demand the first cells of each stream that is shown, unless that would choose among solutions."""
    lazy = m.lazy
    mark, chose = len(m.trail), lazy.chose
    lazy.chose = False
    for name, value in values.items():
        for _ in range(0 if name.startswith("_") else count):
            cells, end = spine(value, count)
            if len(cells) == count:
                break
            is_list = bool(cells) and cells[0][0] == CONS and lazy.resting_on(end)
            tails = [end] if is_list else lazy.tails_in(value)
            if not 0 < len(tails) < 3 or not _demand(m, tails, 1, m.settings.fair_work // SHOWING_SHARE // 4):
                break
    if lazy.chose:
        m.undo(mark)
    lazy.chose = chose


def so_far(m: Machine, values: dict[str, Term]) -> Observation:
    show_cells(m, values, SO_FAR_CELLS)
    shown = {name: value for name, value in values.items() if not name.startswith("_")}
    pending = {variable for waiter in m.lazy.all() for variable in waiter.variables}
    known = prefix(shown, SO_FAR_CELLS, pending, "")
    return Observation(known.values, known.names, "")


def _look_ahead(m: Machine) -> bool:
    """Run every producer on for a while. False if one fails, whatever is chosen."""
    last = m.frames_run + m.settings.fair_work // SHOWING_SHARE
    count = 1
    while m.frames_run < last and (tails := [w.variables[0] for w in m.lazy.all() if w.outputs]):
        chose = m.lazy.chose
        try:
            found = _demand(m, tails, count, last - m.frames_run)
        except LimitReached as limit:
            if limit.limit != "lemma":
                raise
            break
        if not found:
            return found is None or chose
        count += 1 + count // 8
    return True


def _demand(m: Machine, tails: list[Var], count: int, frames: int) -> bool | None:
    return m.apart(partial(all_cells, tails, count), "bindings", frames)
