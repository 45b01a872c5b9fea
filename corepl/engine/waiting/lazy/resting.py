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
from ....syntax.writer import format_indicator
from ....terms.core import Key, Term, Var, deref, key_of
from ....terms.walk import unbound_in
from ...frames import Frame
from ..parking import Waiter
from .producers import Producer, spine_end
from .stepping import Step, step

if TYPE_CHECKING:
    from ...machine import Machine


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
        self.loose: tuple[Var, ...] = ()  # variables that a resting goal might bind without being demanded
        self.lemmas: tuple[Any, ...] = ()  # those with premises that the present proof uses
        self.refusals: dict[Key, int] = {}  # how often each predicate was called and ran eagerly
        self.misses: dict[Key, int] = {}  # and how often no lemma with premises was found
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

    def all(self) -> list[Resting]:
        return [waiter for waiter in self._machine.waiting.everything() if type(waiter) is Resting]

    def rest(self, producer: Producer, goal: Any, is_new: bool) -> bool:
        """Park a goal, unless its output is bound already. A new goal is one that no step has left."""
        m, parked = self._machine, self._machine.waiting.parked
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
            m.assign(self, "unproved_at", len(m.choices))
        for position in (*producer.state, *producer.streams) if is_new else producer.state:
            if type(part := deref(goal[position])) is tuple or type(part) is Var:
                self.note_loose(part)
        return True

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

    def note_loose(self, term: Term) -> None:
        if new := [v for v in unbound_in(self._machine, [term]) if not self.resting_on(v)]:
            self._machine.assign(self, "loose", tuple(dict.fromkeys([*self.still_loose(), *new])))

    def still_loose(self) -> list[Var]:
        """One that has been bound may have made its goal fail, so that needs a new lemma."""
        m = self._machine
        found = [v for v in unbound_in(m, self.loose) if not self.resting_on(v)] if self.loose else []
        if any(variable.ref is not None for variable in self.loose) and self.step is None:
            m.assign(self, "unproved_at", max(self.unproved_at, len(m.choices)))
        if set(found) != set(self.loose):
            m.assign(self, "loose", tuple(found))
        return found

    def commit(self, height: int) -> None:
        """The choice points from this height up are about to go, or something is to be done for good."""
        m = self._machine
        if self.start is None or self.doubt or (self.step is not None and height >= self.step.height):
            return
        if self.step is not None:
            self.doubt = unknown("an exception came from the middle of an endless stream")
        elif self.chose:
            self.doubt = unknown("a cut or an effect depends on which of several endless streams is taken")
        elif self.still_loose():
            self.doubt = unknown("a cut or a test depends on a variable that an endless stream may yet bind")
        elif height < self.unproved_at:
            self.doubt = self.unproved()
            m.assign(self, "unproved_at", 0)

    def last_doubt(self) -> LimitReached | None:
        """At a result. The occurs check may have refused a cycle that a stream turns out to have."""
        if self.doubt is None and self.began_unrefused and self._machine.occurs_refused:
            return unknown("the occurs check refused to close a cycle on a stream that may repeat")
        return self.doubt

    def unproved(self) -> LimitReached | None:
        m, goals = self._machine, [waiter.goal for waiter in self.all()]
        key = (
            self.prover.unproved(m.program, goals, m.settings.verdict_work) if self.prover and goals else None
        )
        return not_proved(key, "the result depends on whether") if key else None


def unknown(why: str) -> LimitReached:
    return LimitReached("lemma", why)


def not_proved(key: Key, what: str) -> LimitReached:
    name = f"maplist/{key[1]}" if key[0] == "$map" else format_indicator(key)
    return unknown(f"{what} {name} goes on for ever, which is not proved")


def needs_all(goal: Term) -> LimitReached:
    return unknown(f"{format_indicator(key_of(goal))} needs the whole of a stream that does not end")
