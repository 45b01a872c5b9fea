"""When a search is worth a survey, and the calls that a survey has shown to have no answer.

A survey only removes branches that hold no answer, so the rest come as they would, and in the same order.
Its turns are in step with the work that the search has done, and a fruitless one doubles the wait.
"""

from __future__ import annotations

from collections.abc import Hashable
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from ...program.purity import natures_of
from ...terms.core import Key, key_of
from ..core.frames import CallFrame
from ..core.history import as_it_was
from ..loops.ancestors import Ancestor
from ..loops.variants import give_up, open_call, repeated_ancestor
from .keys import Variant
from .outlines import Prospect
from .survey import EFFECTS, Survey, TooLong
from .tabled import table_served

if TYPE_CHECKING:
    from .machine import TableMachine

FIRST_WAIT = 1_000  # steps
ROOMS = (0, 4, 32, 256, 2048)  # of one survey after another; only a flexible call gets more than two
LAST_TURN = 16  # surveys count towards no limit, so they stop at a wait of one part in so many of ``steps``
LOOK_SHARE = 16  # the search for a variant takes one part in so many
BUSHY = 200  # steps for each ancestor, beyond which a search is not one long branch


class Prospects:
    def __init__(self, m: TableMachine) -> None:
        self._machine = m
        self._known: dict[Hashable, Prospect] = {}
        self._surveys: dict[Hashable, Survey | None] = {}  # the next for each call, if one may show more
        self._refuted: set[Key] = set()  # the predicates that have a goal with no answer
        self._doomed: set[Ancestor] = set()  # those that were called as such a goal
        self._hopeful: set[Ancestor] = set()  # those for which no survey will show that
        self._rests_on: tuple[Any, ...] | None = None
        self._due = self._wait = m.next_look_ahead = FIRST_WAIT
        self._is_surveying = False
        self.outermost: Variant | None = None  # the last call that began a flexible recursion

    def is_hopeless(self, frame: CallFrame) -> bool:
        """Whether a call that keeps ancestors is known to have no answer, after a survey if one is due."""
        procedure, goal, rest = frame
        m, looping = self._machine, procedure.looping
        if not self._may_be_asked(goal):
            return False
        m.ancestry.move_to(m.ancestor)
        is_due = m.steps >= self._due and "flexible" not in procedure.predicate.declarations
        if is_due and (firsts := self._firsts(looping.component)):
            first = next((each for each in firsts if each not in self._hopeful), firsts[-1])
            self._look_ahead(first, looping.inductive)
        if self._doomed and any(
            first in self._doomed and give_up(m, first) for first in self._firsts(looping.component)
        ):
            return True
        if looping.key not in self._refuted:
            return False
        prospect = self.known(goal, m.tables.keys.variant(goal).name)
        if prospect is None or prospect.outlines:
            return False
        served = prospect.has_finite_proof and m.tables.generator and table_served(rest)
        return not (served and served.room)

    def _firsts(self, component: frozenset[Key]) -> list[Ancestor]:
        """The first ancestor of each predicate of a recursion, but for flexible ones, from the top down."""
        families = self._machine.ancestry.families.items()
        firsts = [
            family.members[0]
            for predicate, family in families
            if family.members and predicate.key in component and "flexible" not in predicate.declarations
        ]
        return sorted(firsts, key=attrgetter("depth"))

    def _look_ahead(self, first: Ancestor, is_inductive: bool) -> None:
        """Survey a recursion from its first goal, if it repeats a call, or is coinductive and branches."""
        m = self._machine
        repeated = repeated_ancestor(m, self._wait // LOOK_SHARE)
        is_suspect = repeated or (not is_inductive and BUSHY * m.ancestor.depth < self._wait)
        inner = m.tables.keys.variant(open_call(m, repeated)) if repeated else None
        call = as_it_was(m, first.whole, first.mark)[0] if repeated else is_suspect and open_call(m, first)
        outer = m.tables.keys.variant(call) if call else None
        self._take_turn(outer, inner, widens=False)
        prospect = outer and self.known(first.whole, outer.name)
        if not prospect or prospect.outlines or (prospect.has_finite_proof and m.tables.generator):
            if is_suspect and not (outer and self._surveys.get(outer.name)):
                self._hopeful.add(first)
        elif first.sightings == m.seen.of_state() and not m.has_tidied:
            self._doomed.add(first)  # it is still the call that was surveyed

    def of_flexible(self, goal: Any, call: Variant) -> Prospect | None:
        """What is known of a call of a flexible predicate, after a survey if one is due."""
        if self._machine.steps >= self._due and self._may_be_asked(goal):
            self._take_turn(self.outermost or call, call, widens=True)
        return self.known(goal, call.name)

    def known(self, goal: Any, name: Hashable) -> Prospect | None:
        """What a survey has shown of the call of that name, which has become this goal."""
        if not (self._known and self._may_be_asked(goal)):
            return None
        return self._known.get((self._machine.program.predicate(key_of(goal)), name))

    def _may_be_asked(self, goal: Any) -> bool:
        """Not while a loop is supposed to hold, nor if a binding may do more than succeed or fail."""
        m = self._machine
        if self._is_surveying or m.ancestry.supposition or m.occurs == "error":
            return False
        if self._rests_on != (m.tables.keys, m.program.changes, m.occurs, m.program.flags):
            self._rests_on = (m.tables.keys, m.program.changes, m.occurs, dict(m.program.flags))
            self._known, self._surveys, self._refuted = {}, {}, set()
            self._doomed, self._hopeful = set(), set()
        waiters = m.store.waiters(goal, hidden_too=True) if m.store.parked else ()
        return all(waiter.is_constraint for waiter in waiters)

    def _take_turn(self, outer: Variant | None, inner: Variant | None, widens: bool) -> None:
        """Survey a call, and one below it. The next turn comes soon if the first proves to have no answer."""
        m, rooms = self._machine, ROOMS if widens else ROOMS[:2]
        if self._wait > m.settings.steps // LAST_TURN:
            outer = inner = None
        effort, steps, self._is_surveying = m.effort, m.steps, True
        m.limits.excuse(allowed := 5 * self._wait)
        try:
            is_fruitful = outer is not None and self._survey(outer, 4 * self._wait, rooms)
            if inner:
                is_fruitful |= self._survey(inner, self._wait // 2, rooms) and not widens
        finally:
            self._is_surveying = False
            m.limits.excuse(m.steps - steps - allowed)
        if m.scope:
            m.scope.excuse(m.effort - effort)
        self._wait = FIRST_WAIT if is_fruitful else 2 * self._wait
        self._due = m.steps + self._wait
        m.next_look_ahead = 0 if self._refuted else m.work + self._wait // 2

    def _survey(self, call: Variant, steps: int, rooms: tuple[int, ...]) -> bool:
        """Begin a survey or go on with it, and with wider ones. Returns whether they refute the call."""
        m, key, name = self._machine, key_of(call.term), call.name
        last_step, is_wide = m.steps + steps, rooms is ROOMS
        known = self._known.get((m.program.predicate(key), name))
        if (known and not known.is_coarse) or natures_of(m.program, key) & EFFECTS:
            return False
        if name not in self._surveys:
            self._surveys[name] = Survey(m, call.term, rooms[0], is_wide)
        while survey := self._surveys[name]:
            self._surveys[name] = None  # one that is interrupted in a step cannot go on
            try:
                prospects = survey.run(last_step)
            except TooLong:
                self._surveys[name] = survey
                return False
            self._learn(prospects)
            if prospects and not survey.root.outlines:
                return True
            if survey.is_coarse and survey.room < rooms[-1]:
                self._surveys[name] = Survey(m, call.term, rooms[rooms.index(survey.room) + 1], is_wide)
        return False

    def _learn(self, prospects: dict[Hashable, Prospect]) -> None:
        for name, prospect in prospects.items():
            if name not in self._known or self._known[name].is_coarse:
                self._known[name] = prospect
            if not prospect.outlines:
                self._refuted.add(prospect.key)
