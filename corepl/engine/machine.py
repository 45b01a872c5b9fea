"""The solver: a list of frames to run, a stack of choice points, a trail, and the log of the proof.

The log lists the proof in preorder (``proofs/log.py`` has its entries). Backtracking shortens it. Past
``log_limit`` entries it is dropped, so a long run keeps no proof.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from operator import length_hint
from typing import Any

from ..console import Console
from ..errors import LimitReached, PrologError
from ..program.database import Program
from ..program.registry import DRAWS
from ..settings import MODES, Settings
from ..terms.core import Key, Term
from ..terms.unify import Bindings, Occurs
from .clauses.linking import Call, procedure_for
from .cleanups import Cleanup, run_finished, unwind
from .control import recover
from .frames import Choice, Frame, Procedure
from .limits import Limits
from .loops.ancestors import Ancestry
from .loops.collecting import own_search
from .loops.stages import ENTER, is_spent
from .loops.turns import EffectAhead, Turns
from .memory import TIDY_AT_LEAST, tidy_trail
from .tables.store import Tables
from .trace import TraceEvent, Tracer
from .waiting.lazy.resting import Laziness
from .waiting.parking import Waiting
from .waiting.watching import run_watched

BURST = 1024  # frames between looks at the limits
NODES_PER_STEP = 4


class _Stop(Exception):
    def __init__(self, proved: bool) -> None:
        self.proved = proved


@Procedure
def _STOP(m: Machine, frame: Frame) -> None:
    raise _Stop(frame[1])


@Procedure
def _KEEP_FIRST(m: Machine, frame: Frame) -> Frame:
    """To resting goals, the end of ``once`` is a cut."""
    m.lazy.cut(frame[1] + 1)
    m.lazy.leave(frame[1])
    return frame[2]


_PROVED: Frame = (_STOP, True, None)
_EXHAUSTED: Frame = (_STOP, False, None)


class Machine(Bindings):
    """One query's state. ``may_loop`` is false when no goal can close a loop, which saves work."""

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
        super().__init__()
        self.program = program
        self.settings = settings
        self.console = console
        self.loop_rule = MODES[settings.mode].loop_rule
        may_loop = may_loop and self.loop_rule is not None
        self.staged = may_loop  # whether conditions and their like are searches of their own
        self.tracer = Tracer(self, trace) if trace else None
        self.may_be_circular = False
        self.watched = False  # whether frames run in the loop of waiting/watching.py
        self.set_occurs(settings.occurs)

        self.choices: list[Choice] = []
        self.log: list[Any] = []
        self.log_limit = max(settings.proof_steps, 4 * settings.depth if may_loop else 0)
        self.ancestry = Ancestry(self)
        self.ancestor = self.ancestry.root
        self.closed_trees: dict[int, tuple[Any, dict[int, Term]]] = {}  # a cache for descent.py
        self.scope: Any = None
        self.turns = Turns(self)
        self.tables = Tables(self)
        self.waiting = Waiting(self)
        self.lazy = Laziness(self)
        self.cleanups: list[Cleanup] = []
        self.loops = 0  # closed in the present proof
        self.notes: dict[str, None] = {}  # sentences on what the results rest on

        self.inferences = 0  # up to the start of the present burst
        self._burst, self._ticks = 0, iter(range(0))
        self.loop_work = 0
        self.watched_work = 0
        self.builtin_calls = 0
        self.effects = 0  # calls of built-ins with a side effect, output included
        self.looks = 0  # at state, or at a count of solutions
        self.tidyings = 0
        self._tidy_at, self._next_look = TIDY_AT_LEAST, BURST
        self.limits = Limits(self, progress)

    def scratch(self, may_loop: bool) -> Machine:
        """Another machine for the same program, to try a pure goal on."""
        other = Machine(self.program, self.settings, self.console, may_loop=may_loop)
        other.lazy.prover, other.may_be_circular = self.lazy.prover, self.may_be_circular
        return other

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

    @property
    def frames_run(self) -> int:
        return self.inferences + self._burst - length_hint(self._ticks)

    def procedure(self, key: Key, in_library: bool) -> Call:
        return procedure_for(self.program, key, in_library)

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

    def solve(self, start: Callable[[Frame], Frame]) -> Iterator[None]:
        """Stop at each proof, with its bindings and log in place. ``start`` puts goals before a frame."""
        self.push(_EXHAUSTED)
        frame: Frame | None = start(_PROVED)
        if self.staged:
            frame = (ENTER, None, frame)
        while self._run(frame, 0):
            yield
            frame = None

    def close(self) -> None:
        """Run the cleanups that are left, and free the search's memory, which is full of cycles.

        An interrupt may have left any structure half updated, so none is trusted.
        """
        try:
            if self.cleanups:
                self._start_afresh()
                run_finished(self, quietly=True)
        finally:
            self.ancestry.discard()
            vars(self).clear()

    def _start_afresh(self) -> None:
        self.ancestry, self.tables, self.waiting = Ancestry(self), Tables(self), Waiting(self)
        self.ancestor, self.scope, self.staged = self.ancestry.root, None, False
        self.lazy, self.turns = Laziness(self), Turns(self)
        self.choices.clear()
        self.limits = Limits(self, None)

    def clean_up(self, height: int) -> None:
        """Run the cleanups of the goals above this choice point, which an exception is leaving."""
        unwind(self, height)

    def credit(self) -> None:
        """Note that the proof at which ``solve`` stopped gave a new answer."""
        self.tables.observed += 1
        if self.staged:
            self.scope.search.solutions += 1
            self.scope.credit(self)
        self.turns.note_answer()

    @property
    def pending(self) -> bool:
        """Whether ``solve`` has anything left to try."""
        return not all(map(is_spent, islice(self.choices, 1, None)))

    def once(self, goal: Term) -> bool:
        """Prove a goal from inside a built-in, keeping the bindings of its first solution."""
        logged, lazy, floor = len(self.log), self.lazy, len(self.choices)
        self.tables.note_goal(goal)
        was_inside, lazy.is_inside_builtin = lazy.is_inside_builtin, True
        was_staged, self.staged = self.staged, self.loop_rule is not None  # the query need not show this goal
        try:
            return self.first(lambda rest: own_search(self, goal, (_KEEP_FIRST, floor, rest)))
        finally:
            lazy.is_inside_builtin, self.staged = was_inside, was_staged
            del self.log[logged:]

    def first(self, start: Callable[[Frame], Frame]) -> bool:
        """Run some frames to their first solution, and leave no choice point."""
        floor, state = len(self.choices), (self.ancestor, self.scope)
        self.push(_EXHAUSTED)
        try:
            return self._run(start(_PROVED), floor)
        finally:
            del self.choices[floor:]
            self.ancestor, self.scope = state

    def _run(self, frame: Any, floor: int) -> bool:
        """Run from a frame, or from a failure, to the next proof. False if there is none."""
        choices, trail, log = self.choices, self.trail, self.log
        while True:
            self.end_burst()
            try:
                if self.inferences >= self._next_look:
                    self._next_look = self.inferences + BURST
                    self.limits.check_for_standstill(self, frame)
                    self._housekeeping()
                    frame = self.turns.take_turns(frame, floor)
                self._burst = self.limits.burst(self) if self.limits.alarms else BURST
                ticks = self._ticks = iter(range(self._burst))
                if self.watched:
                    frame = run_watched(self, frame, ticks)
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
            except PrologError as error:
                self.end_burst()
                frame = recover(self, error, floor, None if self.watched else frame)
            except LimitReached as limit:
                self.end_burst()
                frame = self.turns.recover(limit, floor)
            except EffectAhead as effect:
                self.end_burst()
                frame = self.turns.give_way(effect.args[0], floor)
            except (RecursionError, MemoryError):
                raise LimitReached("memory", "the Python interpreter ran out of stack or memory") from None
            if self.watched and not self.waiting.is_in_use and not self.cleanups:
                self.watched, self.careful = False, self.interpreting

    def _housekeeping(self) -> None:
        if len(self.log) > self.log_limit:
            del self.log[self.log_limit + 1 :]
            if len(self.trail) > self._tidy_at:  # a kept proof needs the trail whole
                tidy_trail(self.trail, self.choices[-1][1])
                self.tidyings += 1
                self._tidy_at = 2 * len(self.trail) + TIDY_AT_LEAST
        self.check_limits()

    @property
    def sightings(self) -> int:
        """Grows with all that might go another way if the same solution came again."""
        return self.looks + DRAWS.count

    @property
    def effort(self) -> int:
        """The work that barren stages are charged: mostly loop tests, and a little for plain steps."""
        return self.loop_work + self.inferences // 2 + self.visited // NODES_PER_STEP

    @property
    def steps(self) -> int:
        return self.inferences + self.watched_work + self.loop_work + self.visited // NODES_PER_STEP

    def charge(self, work: int) -> None:
        self.loop_work += work
        self.check_limits()

    def check_limits(self) -> None:
        self.limits.check(self)
