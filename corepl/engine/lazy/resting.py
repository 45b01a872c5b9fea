"""The goals that rest, and what the search has assumed of them.

A resting goal stands for its whole infinite derivation, which Prolog would have run first. Two things could
make that pretence wrong. The goal may fail later: so nothing that cannot be taken back, such as a cut or a
side effect, may rely on it without a lemma. And it may have more than one solution: then choosing late
loses some, so no cut may pass a choice that a step made, and solutions are counted or copied only if the
lemma shows that there is just one. Each of these leaves a ``doubt``, and the result is unknown.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ...errors import LimitReached, PrologError, lacks_input
from ...program.database import Program
from ...syntax.shapes import is_binary
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.spines import first_cells, spine, spine_end
from ...terms.walk import unbound_in, variables
from ..core.frames import Frame
from ..store.waiting import Waiter
from .checks import is_chasing, rival_to_displace, with_early_look
from .counting import LEMMA_COST, Counting
from .doubts import brings_no_cell, may_yet_bind, needs_all, needs_itself, not_proved, several, unknown
from .producers import ARITHMETIC, Producer
from .sharing import Sharing
from .stepping import Step, needs_its_input, step

if TYPE_CHECKING:
    from .machine import LazyMachine

LONG_IDLE = 1000  # steps
OWNS = "$owns"  # '$owns'(Goal, X, Y) tells the prover that no other goal is to produce X or Y


class Prover(Protocol):
    """The search for lemmas, which stands above the engine."""

    def streams(self, program: Program, goals: list[Term], work: int) -> Any:
        """A lemma, whose ``may_stall`` names a producer if it is weak. Or the ``key`` of one with none."""

    def is_determinate(
        self, program: Program, goals: list[Term], work: int, ground: bool = False, may_stall: bool = False
    ) -> bool:
        """Whether the goals are proved to have exactly one solution, and if asked, a ground one."""

    def agreement(
        self, program: Program, question: Any, maker_of: Callable[[Var], Any], goals: list[Term], work: int
    ) -> Any:
        """A lemma that two terms are equal or a check holds, or None. The goals make the streams in it."""

    def growing(self, program: Program, goal: Term, work: int) -> Any:
        """A lemma with premises that proves the goal, or None."""


class Resting(Waiter):
    """``outputs`` are the positions of the variables that it is parked on. A goal with none only checks."""

    __slots__ = ("idle", "made", "outputs", "producer")
    producer: Producer
    outputs: tuple[int, ...]
    made: tuple[int, ...]  # a check's outputs until they were unified with another endless stream
    idle: int  # the steps in a row that have led to it with no cell
    shown = False

    def wake(self, m: LazyMachine, rest: Frame) -> Frame:
        ends = [deref(variable) for variable in self.variables]
        lazy = m.lazy
        if any(type(end) is not Var for end in ends) and not is_chasing(m, ends):
            lazy.asked = lazy.asked if lazy.step else self
            return step(m, self, rest)
        rival = rival_to_displace(m, self)
        if rival:
            m.store.take(rival)
        is_new = any(type(end) is not Var or lazy.resting_on(end) for end in ends)  # or else only renamed
        lazy.rest(self.producer, self.goal, is_new, made=self.outputs)
        if rival:
            lazy.rest(rival.producer, rival.goal, True, made=rival.outputs)
        return with_early_look(m, rest) if is_new or rival else rest

    def park_copy(self, m: LazyMachine, goal: Term) -> None:
        m.lazy.begin()
        m.lazy.rest(self.producer, goal, is_new=True)


class Start(NamedTuple):
    """How things stood when the first goal rested."""

    loops: int
    in_a_loop: bool


class Laziness:
    """One query's resting goals. The attributes down to ``lemmas`` are restored on backtracking."""

    def __init__(self, m: LazyMachine) -> None:
        self._machine = m
        self.prover: Prover | None = None  # without one nothing rests
        self.start: Start | None = None  # None while producers run eagerly
        self.step: Step | None = None  # the innermost step of a producer that is running
        self.unproved_at = 0  # the number of choice points when a goal last rested that no lemma covers yet
        self.claim = 0  # a number for that event
        self.chose_at = 0  # the number of choice points when a step last took one of several solutions
        self.was_cut = False  # whether a cut may have been meant to take a resting goal's other solutions
        self.checked = 0  # the claim at which the checks were last settled
        self.unagreed: LimitReached | None = None  # says how far a check that was not proved has been run
        self.agreements: tuple[Any, ...] = ()  # the lemmas that streams agree
        self.lemmas: tuple[Any, ...] = ()  # those with premises that the present proof uses
        self.sharing, self.counting = Sharing(m), Counting(m)
        self.misses: dict[Key, int] = {}  # each predicate's calls since a trial last succeeded
        self.tries_all = False  # whether every goal has its trial, however many have failed
        self.proves_at_once = False  # whether a goal needs its lemma as soon as it rests
        self.passed_over = False  # whether one has gone without
        self._claims = self._proved = 0  # the last number given, and the last that a lemma covered
        self.relied = False  # whether a cut or the like has, on any branch, taken a lemma for a proof
        self.may_stall: Key | None = None  # a producer whose weak lemma has been taken, on any branch
        self.is_inside_builtin = False  # whose result may hold the output that is written meanwhile
        self.ever_rested = self.left_checks = False
        self.began_unrefused = False  # whether a goal rested before the occurs check had refused anything
        self.is_on_the_side = False
        self.unprovable: set[Resting] = set()  # the checks for which a proof has been sought
        self.early_looks = 0
        self.bindings = 0  # how often the query has bound an open tail
        self.asked: Resting | None = None  # the last goal whose output the query has bound
        self.starved: Resting | None = None  # a goal that is asked for a cell, and has long made none
        self.chose = False  # whether a step had several solutions
        self.doubt: LimitReached | None = None

    def begin(self) -> None:
        """From now on, on this branch, every producer rests."""
        m = self._machine
        if self.start is None:
            m.assign(self, "start", Start(m.loops, m.ancestor is not m.ancestry.root))
            self.began_unrefused |= not m.occurs_refused
            self.ever_rested = True
            m.store.use()

    @contextmanager
    def on_the_side(self) -> Iterator[None]:
        """For steps that are undone. Their doubts are forgotten, so they can be raised again."""
        names = ("is_on_the_side", "doubt", "chose", "_proved", "asked", "starved")
        before, covered = {name: getattr(self, name) for name in names}, self.sharing.covered
        try:
            self.is_on_the_side = True
            yield
        finally:
            vars(self).update(before)
            self.sharing.covered = covered

    @property
    def has_been_read(self) -> bool:
        """Whether some goal has taken a step since it began to rest."""
        return self._machine.store.parkings > len(self.all())

    def resting_on(self, term: Any) -> Resting | None:
        """The producer of a dereferenced term, if that is a variable and has one."""
        if type(term) is Var:
            for waiter in self._machine.store.parked.get(term, ()):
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
        return [waiter for waiter in self._machine.store.everything() if type(waiter) is Resting]

    def goals_of(self, waiters: Iterable[Waiter]) -> list[Term]:
        """The resting goals for the prover. One whose tests or cuts choose its outputs keeps those."""
        return [
            (OWNS, each.goal, *each.variables)
            if len(each.outputs) > 1 and (each.producer.tests or self.was_cut)
            else each.goal
            for each in waiters
            if type(each) is Resting
        ]

    def put_off(self, producer: Producer, goal: Any) -> bool:
        """Let a goal rest in place of its call, if it can."""
        m, running = self._machine, self.step
        if not self.rest(producer, goal, is_new=running is None):
            return False
        if self.proves_at_once and not running and (doubt := self.unproved()):
            raise doubt
        m.log_exit(("$rests", goal))
        if running:
            m.assign(self, "step", Step(running.waiter, running.height, len(m.choices), running.rested + 1))
        if m.tracer:
            m.tracer.emit("built-in", goal, detail="rests until its output is demanded")
        return True

    def rest(self, producer: Producer, goal: Any, is_new: bool, made: tuple[int, ...] = ()) -> bool:
        """Park a goal, unless its output is bound already. A new goal is one that no step has left."""
        parked = self._machine.store.parked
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
            if not made and (finite or not any(map(self.resting_on, spines))):
                if self._machine.is_dry:  # it has only a share of work, and each such call walks the streams
                    self._machine.charge(sum(len(spine(goal[position])[0]) for position in producer.streams))
                return False
            is_new = self.left_checks = True
        waiter = self.park(producer, self.sharing.with_own_lambdas(producer, goal), tuple(outputs), ends)
        if not outputs:
            waiter.made = made
        if is_new:
            self.need_lemma()
        self.sharing.note_resting(waiter, is_new)
        return True

    def note_step(self, waiter: Resting, made: Any) -> None:
        """``made`` is what a step has made of the goal's output."""
        if type(made) is Var and (following := self.resting_on(made)):
            following.idle = waiter.idle + 1
            if following.idle >= LONG_IDLE:
                self.starved = following
        elif waiter is self.starved:
            self.starved = None

    def explained(self, limit: LimitReached) -> LimitReached:
        if self.starved is None or limit.limit == "lemma":
            return limit
        return brings_no_cell(limit, key_of(self.starved.goal), self.starved.idle)

    def need_lemma(self) -> None:
        m = self._machine
        self._claims += 1
        m.assign(self, "claim", self._claims)
        m.assign(self, "unproved_at", max(self.unproved_at, len(m.choices)))

    def park(
        self, producer: Producer, goal: Any, outputs: tuple[int, ...], ends: Sequence[Var] = ()
    ) -> Resting:
        waiter = Resting()
        waiter.goal, waiter.producer, waiter.outputs = goal, producer, outputs
        waiter.made, waiter.idle = (), 0
        self._machine.store.park(waiter, ends or [deref(goal[position]) for position in outputs] or [Var()])
        return waiter

    def _claim(self, variable: Var, own: list[int]) -> bool:
        """Whether a variable that something waits on can be the output of a goal that has none yet.

        A goal with several unbound streams is parked on them all, and keeps only the last for certain.
        """
        other = self.resting_on(variable)
        if other is None:
            return True
        if own or other.variables[0] is variable or self.step is not None:
            return False
        if (other.producer.tests or self.was_cut) and not needs_its_input(self._machine, other):
            return False  # run eagerly, it would make the stream itself, in its own way
        self._machine.store.take(other)
        kept = [
            position
            for position, end in zip(other.outputs, other.variables, strict=True)
            if end is not variable
        ]
        self.park(other.producer, other.goal, tuple(kept))
        return True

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
                self.doubt, self.relied = self.unproved(), True
        elif self.sharing.still_loose():
            self.doubt = may_yet_bind()
        elif max(height, 0) < self.chose_at:
            self.doubt = self.doubt or several()
        elif max(height, 0) < self.unproved_at and not self.doubt:
            if self.chose or self._proved != self.claim:  # steps since then change nothing
                self.doubt, self._proved = self.unproved(), self.claim
            self.doubt = self.doubt or next((needs_all(key_of(each.goal)) for each in self.awaiting()), None)
            m.assign(self, "unproved_at", 0)
            self.relied = True

    def doubt_of(self, error: PrologError) -> LimitReached | None:
        """Why no catch/3 may act on an error. Arithmetic and call/N take an open tail for a variable."""
        if self.start is None:
            return None
        if lacks_input(error) and self.step is None and self.sharing.still_loose():
            self.doubt = self.doubt or may_yet_bind()  # even if nothing catches it
        if lacks_input(error) and self.step and self.asked and _reads_output(self.step.waiter, self.asked):
            self.doubt = self.doubt or needs_itself(key_of(self.asked.goal))
        if self.tails_in(error.term) or (lacks_input(error) and _may_read_a_tail(error) and self.all()):
            return unknown("an error was caught that may be due to cells of a stream that were not there yet")
        return None

    def note_choice(self) -> None:
        """One of a resting goal's solutions has been taken, and there may be others."""
        m = self._machine
        m.assign(self, "chose_at", max(self.chose_at, len(m.choices)))

    def cut(self, height: int) -> None:
        m = self._machine
        self.sharing.still_loose()  # takes note of earlier bindings, while ``was_cut`` is as it was for them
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
            for waiter in self._machine.store.waiters()
            if any(self.resting_on(each) or each in self.sharing.loose for each in waiter.variables)
        ]

    def last_doubt(self) -> LimitReached | None:
        """At a result. The occurs check may have refused a cycle that a stream turns out to have."""
        if self.doubt is None and self.began_unrefused and self._machine.occurs_refused:
            return unknown("the occurs check refused to close a cycle on a stream that may repeat")
        return self.doubt

    def unproved(self, goals: list[Term] | None = None) -> LimitReached | None:
        """Why the goals, by default those that rest, have no lemma."""
        m, goals = self._machine, goals or self.goals_of(self.all())
        m.work += LEMMA_COST
        if not (self.prover and goals):
            return None
        found = self.prover.streams(m.program, goals, m.settings.verdict_work)
        if key := getattr(found, "key", None):
            return self.unagreed or not_proved(key, "the result depends on whether", is_inside=True)
        self.may_stall = self.may_stall or found.may_stall
        return None


def _reads_output(reader: Resting, asked: Resting) -> bool:
    """Whether a cell that the query has asked for, and that is not made yet, has come round as an input."""
    wanted = variables(("", *[asked.goal[at] for at in asked.outputs]))
    inputs = [reader.goal[at] for at in reader.producer.streams if at not in reader.outputs]
    cells = [cell[:-1] for stream in inputs for cell in first_cells(stream, 4) if type(cell) is tuple]
    return not set(wanted).isdisjoint(variables(("", *cells)))


def _may_read_a_tail(error: PrologError) -> bool:
    """Whether an ISO error names no built-in, or one that does not demand its arguments."""
    context = deref(deref(error.term)[2])
    culprit = deref(context[1]) if is_binary(context, "context") else context
    return not is_binary(culprit, "/") or type(name := deref(culprit[1])) is not str or name in ARITHMETIC
