"""The machine: a list of frames to run, a stack of choice points, a trail, and the log of the proof.

The log lists the proof in preorder (``proofs/log.py`` has its entries). Backtracking shortens it. Past
``log_limit`` entries it is dropped, so a long run keeps no proof.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from operator import length_hint
from typing import Any, ClassVar, Literal, TypeAlias

from ...console import Console
from ...errors import LimitReached, PrologError
from ...program.database import Program
from ...program.registry import DRAWS
from ...settings import MODES, Settings
from ...terms.core import Key, Term
from ...terms.effort import TALLY
from ...terms.unify import Bindings, Occurs
from .cleanups import Cleanup, run_finished
from .frames import Call, Choice, Frame, Procedure
from .limits import NODES_PER_STEP, Alarm, Limits, Rang
from .memory import TIDY_AT_LEAST, tidy_trail
from .trace import TraceEvent, Tracer

BURST = 1024  # frames between looks at the limits

Start: TypeAlias = Callable[[Frame], Frame]
"""Puts the frames of a search before the frame that ends it."""


class Diversion(Exception):
    """A frame cannot run yet, and ``recover`` knows what runs in its place."""


class WouldHaveEffect(Exception):
    """A dry run has come to a side effect."""


class _Stop(Exception):
    def __init__(self, proved: bool) -> None:
        self.proved = proved


@Procedure
def _STOP(m: BaseMachine, frame: Frame) -> None:
    raise _Stop(frame[1])


_PROVED: Frame = (_STOP, True, None)
ANSWERED = Procedure(_STOP.run)  # ends a whole search, and not one apart
_EXHAUSTED: Frame = (_STOP, False, None)


def begins_a_search(choice: Choice) -> bool:
    return choice[0] is _EXHAUSTED


class BaseMachine(Bindings, ABC):
    """One search's state, as far as plain resolution needs it."""

    ancestor: Any  # the nearest ancestor and the staged search belong to ``loops``,
    scope: Any  # but every choice point saves them
    ENTER: ClassVar[Procedure]  # the two ends of a staged search
    LEAVE: ClassVar[Procedure]

    def __init__(
        self,
        program: Program,
        settings: Settings,
        console: Console,
        *,
        may_loop: bool = True,
        trace: Callable[[TraceEvent], None] | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        """``may_loop`` is false when no goal can close a loop, which saves work."""
        super().__init__()
        self.program, self.settings, self.console = program, settings, console
        self.loop_rule = MODES[settings.mode].loop_rule
        self.staged = may_loop and self.loop_rule is not None  # whether a condition is a search of its own
        self.tracer = Tracer(self, trace) if trace else None
        self.is_dry = False  # whether output is passed over, and other side effects are refused
        self.may_be_circular = False
        self.watched = False  # whether frames run in ``run_watched``
        self.onlooker: Callable[[Frame | None, int], None] | None = None  # is shown each frame, and the floor
        self.set_occurs(settings.occurs)

        self.choices: list[Choice] = []
        self.log: list[Any] = []
        self.log_limit = max(settings.proof_steps, 4 * settings.depth if self.staged else 0)
        self.cleanups: list[Cleanup] = []
        self.notes: dict[str, None] = {}  # sentences on what the results rest on
        self.shown: dict[str, Term] = {}  # the query's variables, for a display of the search so far

        self.inferences = 0  # up to the start of the present burst
        self.work = 0  # what loop tests, tables and lemmas have cost, in steps
        self.overhead = 0  # the same for watching and for trials, which no stage is charged
        self.effects = 0  # calls of built-ins with a side effect, output included
        self._burst, self._ticks = 0, iter(range(0))
        self._tidy_at, self._next_look = TIDY_AT_LEAST, BURST
        self.limits = Limits(self, progress)
        self.reset()

    # What the floors above supply.

    @abstractmethod
    def reset(self) -> None:
        """Give each floor its state at the start of a search."""

    @abstractmethod
    def procedure(self, key: Key, in_library: bool) -> Call:
        """What runs the calls of a predicate."""

    @abstractmethod
    def once(self, goal: Term) -> bool:
        """Prove a goal from inside a built-in, keeping the bindings of its first solution."""

    @abstractmethod
    def run_watched(self, frame: Frame | None, ticks: Iterator[int]) -> Frame | None:
        """Run a frame for each tick, and look after each for goals to wake and cleanups to run."""

    @abstractmethod
    def recover(self, trouble: Exception, floor: int, frame: Frame | None) -> Frame:
        """What to run after an error, a limit or a ``Diversion``, or else raise it again.

        The choice points below ``floor`` are another search's. ``frame`` raised it, if that is known.
        """

    def at_interval(self, frame: Frame | None, floor: int) -> Frame | None:
        """Between two bursts of frames. Returns the frame to go on with."""
        if len(self.log) > self.log_limit:
            del self.log[self.log_limit + 1 :]
            if len(self.trail) > self._tidy_at:  # a kept proof needs the trail whole
                tidy_trail(self.trail, self.choices[-1][1])
                self._tidy_at = 2 * len(self.trail) + TIDY_AT_LEAST
        self.check_limits()
        return frame

    # Settings and counts.

    def set_occurs(self, occurs: Occurs) -> None:
        self.occurs, self.checking = occurs, occurs != "off"
        self.may_be_circular |= occurs == "off"
        self.interpreting = occurs == "error" or self.settings.mode == "rewrite" or self.tracer is not None
        self.careful = self.interpreting or self.watched

    def watch(self) -> None:
        """Run watched from the next frame on."""
        self.watched = self.careful = True
        self.end_burst()

    def end_burst(self) -> None:
        """Count the frames run so far, and look at the limits after this one."""
        self.inferences, self._burst = self.frames_run, 0
        deque(self._ticks, 0)

    @abstractmethod
    def note_draw(self) -> None:
        """Arithmetic has read the random generator or the clock, which to an ancestor is a side effect."""

    def hurry(self) -> None:
        """Have the limits checked after this frame. Another thread may call this."""
        self._next_look = 0
        self.end_burst()

    @property
    def has_tidied(self) -> bool:
        """Whether the trail may have shrunk below a mark that no choice point holds."""
        return self._tidy_at > TIDY_AT_LEAST

    @property
    def frames_run(self) -> int:
        return self.inferences + self._burst - length_hint(self._ticks)

    @property
    def steps(self) -> int:
        return self.inferences + self.overhead + self.work + self.visited // NODES_PER_STEP

    def charge(self, work: int) -> None:
        self.work += work
        self.check_limits()

    def check_limits(self) -> None:
        self.limits.check(self)

    # Choice points and the log.

    def push(self, frame: Frame) -> None:
        """Leave a choice point: on failure, run the frame in the present state."""
        self.choices.append((frame, len(self.trail), len(self.log), self.ancestor, self.scope))

    def restore(self, choice: Choice) -> None:
        _, mark, logged, self.ancestor, self.scope = choice
        self.undo(mark)
        del self.log[logged:]

    def drop_from(self, height: int) -> Choice:
        """Backtrack to the choice point at this height, and remove it untried with those above it."""
        choice = self.choices[height]
        del self.choices[height:]
        self.restore(choice)
        return choice

    def log_exit(self, goal: Term) -> None:
        """Put into the proof a goal that has succeeded with no steps to show."""
        self.log.append((goal, len(self.trail)))

    # Searches.

    def solve(self, start: Start) -> Iterator[None]:
        """Stop at each proof, with its bindings and log in place."""
        self.push(_EXHAUSTED)
        frame: Frame | None = self._begin(start, (ANSWERED, True, None))
        while self._run(frame, 0):
            yield
            frame = None

    def apart(
        self, start: Start, keep: Literal["nothing", "bindings", "proof"] = "nothing", frames: float = inf
    ) -> bool | None:
        """Whether some frames have a solution, found apart from the search that is under way.

        It leaves no choice point. ``keep`` says what stays of the solution: its bindings, or its steps in the
        log as well. The result is None if the search takes more than so many ``frames``.
        """
        floor, alarms = len(self.choices), self.limits.alarms
        self.push(_EXHAUSTED)
        _, mark, logged, ancestor, scope = self.choices[-1]
        alarm = Alarm(None, inf, self.frames_run + frames)
        try:
            if frames < inf:
                self.limits.set_alarms(self, (*alarms, alarm))
            found = self._run(self._begin(start, _PROVED), floor)
            if keep == "nothing":
                self.undo(mark)
            elif found and frames < inf:
                self.limits.set_alarms(self, alarms)
            return found
        except Exception as trouble:
            self.undo(mark)
            if type(trouble) is Rang and trouble.args[0] is alarm:
                return None
            raise
        finally:
            del self.choices[floor:]
            self.ancestor, self.scope = ancestor, scope
            if keep != "proof":
                del self.log[logged:]

    @contextmanager
    def dry_run(self) -> Iterator[None]:
        """What runs apart meanwhile has no side effect, and no floor remembers it."""
        mark, before = len(self.trail), (self.tracer, self.notes, self.occurs_refused, self.is_dry)
        self.tracer, self.notes, self.is_dry = None, {}, True
        try:
            yield
        finally:
            self.undo(mark)
            self.tracer, self.notes, self.occurs_refused, self.is_dry = before

    def close(self) -> None:
        """Run the cleanups that are left, and free the search's memory, which is full of cycles.

        An interrupt may have left any structure half updated, so none is trusted.
        """
        try:
            if self.cleanups:
                self.staged, self.limits = False, Limits(self, None)
                self.choices.clear()
                self.reset()
                run_finished(self, quietly=True)
        finally:
            if TALLY.on_huge == self.hurry:
                TALLY.on_huge = DRAWS.on_draw = None
            vars(self).clear()

    def _begin(self, start: Start, end: Frame) -> Frame:
        """Every search has stages of its own, so that what it puts off is never taken for failure."""
        frame = start(end)
        return (self.ENTER, None, frame) if self.staged and frame[0] is not self.ENTER else frame

    def _run(self, frame: Any, floor: int) -> bool:
        """Run from a frame, or from a failure, to the next proof. False if there is none."""
        outer = TALLY.on_huge, DRAWS.on_draw
        try:
            TALLY.on_huge, DRAWS.on_draw = self.hurry, self.note_draw
            return self._run_bursts(frame, floor)
        finally:
            TALLY.on_huge, DRAWS.on_draw = outer

    def _run_bursts(self, frame: Any, floor: int) -> bool:
        choices, trail, log = self.choices, self.trail, self.log
        while True:
            self.end_burst()
            try:
                if self.inferences >= self._next_look:
                    self._next_look = self.inferences + BURST
                    frame = self.at_interval(frame, floor)
                if self.onlooker:
                    self.onlooker(frame, floor)
                self._burst = self.limits.burst(self) if self.limits.alarms else 1 if self.onlooker else BURST
                ticks = self._ticks = iter(range(self._burst))
                if self.watched:
                    frame = self.run_watched(frame, ticks)
                elif self.loop_rule is None:  # the same loop twice, to spare each call a test of the mode
                    for _ in ticks:
                        if frame is None:
                            frame, mark, logged, self.ancestor, self.scope = choices.pop()
                            while len(trail) > mark:
                                trail.pop().ref = None
                            del log[logged:]
                        frame = frame[0].plain(self, frame)
                else:
                    for _ in ticks:
                        if frame is None:
                            frame, mark, logged, self.ancestor, self.scope = choices.pop()
                            while len(trail) > mark:
                                trail.pop().ref = None
                            del log[logged:]
                        frame = frame[0].run(self, frame)
                self.end_burst()
                self.limits.ring(self)
            except _Stop as stop:
                self.end_burst()
                return stop.proved
            except (PrologError, LimitReached, Diversion) as trouble:
                self.end_burst()
                frame = self.recover(trouble, floor, None if self.watched else frame)
            except (RecursionError, MemoryError):
                advice = "look for deep recursion through a built-in that runs a goal"
                raise LimitReached("memory", "Python ran out of stack or memory", advice) from None
