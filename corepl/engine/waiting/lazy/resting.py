"""The goals that rest, and what the search has assumed of them.

A resting goal stands for its whole infinite derivation, which Prolog would have run first. Two things could
make that pretence wrong. The goal may fail later: so nothing that cannot be taken back, such as a cut or a
side effect, may rely on it without a lemma. And it may have more than one solution: then choosing late
loses some. Either leaves a ``doubt``, and the result is unknown.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ....errors import LimitReached
from ....program.database import Program
from ....syntax.shapes import is_binary
from ....terms.core import NIL, Key, Term, Var, deref, key_of
from ....terms.walk import unbound_in
from ...frames import Frame
from ..parking import Waiter
from .doubts import needs_all, not_proved, several, unknown
from .producers import Producer, spine_end
from .stepping import Step, step

if TYPE_CHECKING:
    from ...machine import Machine

LEMMA_COST = 1000  # steps


class Prover(Protocol):
    """The search for lemmas, which stands above the engine."""

    def unproved(self, program: Program, goals: list[Term], work: int) -> Key | None:
        """The predicate that is not proved to go on for ever, if there is one."""

    def growing(self, program: Program, goal: Term, work: int) -> Any:
        """A lemma with premises that proves the goal, or None."""


class Resting(Waiter):
    """``outputs`` are the positions of the variables that it is parked on. A goal with none only checks."""

    __slots__ = ("outputs", "producer")
    producer: Producer
    outputs: tuple[int, ...]
    shown = False

    def wake(self, m: Machine, rest: Frame) -> Frame:
        ends = [deref(variable) for variable in self.variables]
        if any(type(end) is not Var for end in ends):
            return step(m, self, rest)
        m.lazy.rest(self.producer, self.goal, is_new=any(map(m.lazy.resting_on, ends)))  # only renamed
        return rest

    def park_copy(self, m: Machine, goal: Term) -> None:
        m.lazy.begin()
        m.lazy.rest(self.producer, goal, is_new=True)


class Start(NamedTuple):
    """How things stood when the first goal rested."""

    loops: int
    in_a_loop: bool


class Laziness:
    """One query's resting goals. The attributes down to ``lemmas`` are restored on backtracking."""

    def __init__(self, m: Machine) -> None:
        self._machine = m
        self.prover: Prover | None = None  # without one nothing rests
        self.start: Start | None = None  # None while producers run eagerly
        self.step: Step | None = None  # the innermost step of a producer that is running
        self.unproved_at = 0  # the number of choice points when a goal last rested that no lemma covers yet
        self.claim = 0  # a number for that event
        self.loose: tuple[Var, ...] = ()  # variables that a resting goal might bind without being demanded
        self.is_tested = False  # whether a resting goal may test one of those
        self.chose_at = 0  # the number of choice points when a step last left one
        self.was_cut = False  # whether a cut may have been meant to take a resting goal's other solutions
        self.lemmas: tuple[Any, ...] = ()  # those with premises that the present proof uses
        self.refusals: dict[Key, int] = {}  # how often each predicate was called and ran eagerly
        self.misses: dict[Key, int] = {}  # and how often no lemma with premises was found
        self._claims = self._proved = 0  # the last number given, and the last that a lemma covered
        self.ever_rested = self.left_checks = False
        self.began_unrefused = False  # whether a goal rested before the occurs check had refused anything
        self.chose = False  # whether a step had several solutions
        self.doubt: LimitReached | None = None

    def begin(self) -> None:
        """From now on, on this branch, every producer rests."""
        m = self._machine
        if self.start is None:
            m.assign(self, "start", Start(m.loops, m.ancestor is not m.ancestry.root))
            self.began_unrefused |= not m.occurs_refused
            self.ever_rested = True
            m.waiting.use()

    def resting_on(self, term: Any) -> Resting | None:
        """The producer of a dereferenced term, if that is a variable and has one."""
        if type(term) is Var:
            for waiter in self._machine.waiting.parked.get(term, ()):
                if type(waiter) is Resting:
                    return waiter
        return None

    def require_finished(self, term: Term, key: Key | None = None) -> None:
        """A predicate, by default the term's own, is about to read or copy it whole."""
        if self.start and self.tails_in(term):
            raise needs_all(key or key_of(term))

    def tails_in(self, term: Term) -> list[Var]:
        return [variable for variable in unbound_in(self._machine, [term]) if self.resting_on(variable)]

    def all(self) -> list[Resting]:
        return [waiter for waiter in self._machine.waiting.everything() if type(waiter) is Resting]

    def rest(self, producer: Producer, goal: Any, is_new: bool) -> bool:
        """Park a goal, unless its output is bound already. A new goal is one that no step has left."""
        parked = self._machine.waiting.parked
        outputs: list[int] = []
        ends: list[Var] = []
        for position in reversed(producer.streams):
            end = goal[position]
            while type(end) is Var and end.ref is not None:
                end = end.ref
            if type(end) is Var and end not in ends and (end not in parked or self._claim(end, outputs)):
                outputs.append(position)
                ends.append(end)
        if not outputs:
            spines = [spine_end(goal[position]) for position in producer.streams]
            finite = [end for end in spines if type(end) is not tuple and not self.resting_on(end)]
            if finite or not any(map(self.resting_on, spines)):
                return False
            is_new = self.left_checks = True
        self.park(producer, goal, tuple(outputs), ends)
        if is_new:
            self.need_lemma()
        for position in (*producer.state, *producer.streams) if is_new else producer.state:
            if type(part := deref(goal[position])) is tuple or type(part) is Var:
                self._note_loose(part, producer)
        return True

    def need_lemma(self) -> None:
        m = self._machine
        self._claims += 1
        m.assign(self, "claim", self._claims)
        m.assign(self, "unproved_at", max(self.unproved_at, len(m.choices)))

    def park(self, producer: Producer, goal: Any, outputs: tuple[int, ...], ends: Sequence[Var] = ()) -> None:
        waiter = Resting()
        waiter.goal, waiter.producer, waiter.outputs = goal, producer, outputs
        self._machine.waiting.park(waiter, ends or [deref(goal[position]) for position in outputs] or [Var()])

    def _claim(self, variable: Var, own: list[int]) -> bool:
        """Whether a variable that something waits on can be the output of a goal that has none yet.

        A goal with several unbound streams is parked on them all, and keeps only the last for certain.
        """
        other = self.resting_on(variable)
        if other is None:
            return True
        if own or other.variables[0] is variable or self.step is not None:
            return False
        self._machine.waiting.take(other)
        kept = [
            position
            for position, end in zip(other.outputs, other.variables, strict=True)
            if end is not variable
        ]
        self.park(other.producer, other.goal, tuple(kept))
        return True

    def _note_loose(self, term: Term, producer: Producer) -> None:
        m = self._machine
        if new := [v for v in unbound_in(m, [_free_part(term)]) if not self.resting_on(v)]:
            m.assign(self, "loose", tuple(dict.fromkeys([*self.still_loose(), *new])))
            m.assign(self, "is_tested", self.is_tested or producer.tests)

    def still_loose(self) -> list[Var]:
        """One that has been bound may have made its goal fail, so that needs a new lemma."""
        m = self._machine
        found = [v for v in unbound_in(m, self.loose) if not self.resting_on(v)] if self.loose else []
        if any(variable.ref is not None for variable in self.loose) and self.step is None:
            self.need_lemma()
            if self.is_tested and any(type(deref(variable)) is not Var for variable in self.loose):
                self.doubt = self.doubt or unknown("a variable was bound that an endless stream may test")
        if set(found) != set(self.loose):
            m.assign(self, "loose", tuple(found))
        return found

    def commit(self, height: int) -> None:
        """The choice points from this height up are about to go, or something is to be done for good (-1)."""
        m, running = self._machine, self.step
        if self.start is None or self.doubt:
            return
        if running is not None:
            if 0 <= height < running.height:
                self.doubt = unknown("an exception came from the middle of an endless stream")
            elif max(height, running.height) < self.chose_at:
                self.doubt = several()
            elif max(height, running.height) < running.rested_at:
                self.doubt = self.unproved()
        elif max(height, 0) < self.chose_at:
            self.doubt = several()
        elif self.still_loose():
            self.doubt = unknown("a cut or a test depends on a variable that an endless stream may yet bind")
        elif max(height, 0) < self.unproved_at and not self.doubt:
            if self.chose or self._proved != self.claim:  # steps since then change nothing
                self.doubt, self._proved = self.unproved(), self.claim
            self.doubt = self.doubt or next((needs_all(key_of(each.goal)) for each in self.awaiting()), None)
            m.assign(self, "unproved_at", 0)

    def cut(self, height: int) -> None:
        m = self._machine
        if self.start and not self.was_cut and (self.step is None or self.step.rested_at):
            m.assign(self, "was_cut", True)
        if height < len(m.choices):
            self.commit(height)

    def leave(self, height: int) -> None:
        """A goal that rested above this height can no longer fail or raise an error into what is there."""
        if height < (self.step.rested_at if self.step else self.unproved_at):
            self.commit(height)

    def awaiting(self) -> list[Waiter]:
        """The frozen goals that a resting goal may wake. Its lemma says nothing of them."""
        return [
            waiter
            for waiter in self._machine.waiting.waiters()
            if any(self.resting_on(variable) or variable in self.loose for variable in waiter.variables)
        ]

    def last_doubt(self) -> LimitReached | None:
        """At a result. The occurs check may have refused a cycle that a stream turns out to have."""
        if self.doubt is None and self.began_unrefused and self._machine.occurs_refused:
            return unknown("the occurs check refused to close a cycle on a stream that may repeat")
        return self.doubt

    def unproved(self) -> LimitReached | None:
        m, goals = self._machine, [waiter.goal for waiter in self.all()]
        m.loop_work += LEMMA_COST
        key = (
            self.prover.unproved(m.program, goals, m.settings.verdict_work) if self.prover and goals else None
        )
        return not_proved(key, "the result depends on whether") if key else None


def _free_part(term: Term) -> Term:
    """A lambda is copied before it is called, but for the variables before its slash."""
    term = deref(term)
    if not is_binary(term, ">>"):
        return term
    parameters = deref(term[1])
    return parameters[1] if is_binary(parameters, "/") else NIL
