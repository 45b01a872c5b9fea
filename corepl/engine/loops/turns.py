"""A guess never costs an answer that Prolog would find.

A loop on a predicate that nobody declared, and that has a base case, is a *guess*. With

    nat(0).  nat(s(X)) :- nat(X).       ?- nat(X), value(X, N), N > 1.

the search guesses X = s(X) before it tries s(0), and ``value/2`` never comes back from that. A guess may also
raise an error, or use up what a later ``read/1`` was to see, and so may any branch that runs while the
unrolling is put off.

Such a loop closes only on a goal whose search tree is infinite. So Prolog never backtracks out of the first
goal that is guessed at, and all its further answers lie below that one. A ``Bookmark`` keeps the branch that
leads there, until the staged search unrolls the goal itself. Meanwhile *Prolog's run*, which goes on from the
bookmark and makes no guess, stands by:

- It takes over if the staged search meets a limit, or an exception that would unwind past the bookmark.
- It gets a turn before the staged search changes any state, and whenever a stage has been long in coming
  to the bookmark. The two then take growing turns. Prolog's run takes over if it reaches a solution or a side
  effect, so no answer is given twice. Output that a guess has written stays written.

Once limit/2 or the like has counted a guess, Prolog's run would go on from a wrong count. It then stands
down, and trouble is left to a second run of the whole query.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ...errors import PLAIN, LimitReached, PrologError
from ...syntax.writer import format_indicator
from ...terms.core import Key, Var, key_of
from ...terms.walk import unbound_in
from ..clauses.control import catch_of, catches
from ..core.cleanups import unwind
from ..core.frames import FAILING, RAISE, CallFrame, Choice, Frame, Procedure
from ..core.history import as_it_was
from ..core.machine import Diversion
from .ancestors import Ancestor, is_last_goal
from .branches import Stretch, Suspended, suspend
from .stages import NEXT_BRANCH, Scope, scope_of

if TYPE_CHECKING:
    from .calls import Looping
    from .machine import LoopMachine

FIRST_TURN = 8  # the part of stage_work that the first turn takes
LAST_SHARE = 3  # the part of steps that Prolog's run has for its first answer, once a limit has been reached


def may_guess(m: LoopMachine, looping: Looping) -> bool:
    """Whether its loops are guesses. A looser rule, or no unrolling, promises nothing."""
    is_default = m.loop_rule == "restricted" and m.settings.search != "basic"
    return looping.guesses and is_default and m.scope is not None


def only_repeats(m: LoopMachine, call: CallFrame, ancestor: Ancestor) -> bool:
    """Whether Prolog gets from a goal identical to its ancestor only the solutions that it has had of that.

    It might get instances of them, if the ancestor has been bound since its call or has goals left to run.
    """
    _, goal, rest = call
    if not unbound_in(m, [goal]):
        return True
    return is_last_goal(rest, ancestor) and not as_it_was(m, ancestor.goal, ancestor.mark)[1]


class Progress(NamedTuple):
    """What a run does that cannot be taken back."""

    solutions: int
    effects: int
    balls: int  # that a catch/3 around the bookmark has taken


class Bookmark:
    """A goal that has been guessed at and not yet unrolled, and the two runs while they take turns."""

    def __init__(self, m: LoopMachine, call: CallFrame, branch: Stretch) -> None:
        self.call, self.branch = call, branch
        self.scope: Scope = m.scope  # of the staged search; each run has its stack from that height up
        self.prolog: Scope | None = None  # of Prolog's run, during its turn
        self.waiting: Suspended | None = None  # the run whose turn it is not
        # Each catch/3 around the goal, known by the variable that says when it is left.
        self.catchers = _catchers(filter(catches, m.choices[m.scope.height :]))
        self.is_done = False  # whether Prolog's run has found all that lies below it
        self.is_counted = False  # whether a count around the goal has taken a solution that came after it
        self.tables, self.frames = m.unfinished_tables, m.frames_run
        self.progress = self.progress_now(m)
        self.turn = m.settings.stage_work // FIRST_TURN + self.scope.allowance
        self.begin_turn(m)

    def begin_turn(self, m: LoopMachine) -> None:
        self.began, self.steps_before = m.effort, m.steps

    def progress_now(self, m: LoopMachine) -> Progress:
        search = self.scope.search
        balls = len(search.abandoned & self.catchers) if search.abandoned else 0
        return Progress(search.solutions, m.effects, balls)

    def has_left_a_catch(self, m: LoopMachine) -> bool:
        """Whether the staged search has backtracked out of a catch/3 around the goal."""
        return bool(self.catchers) and not self.catchers <= _catchers(m.choices[self.scope.height :])

    def is_cut_away(self, m: LoopMachine) -> bool:
        if len(m.choices) <= self.scope.height:
            return True
        (procedure, _, _), *_, scope = m.choices[self.scope.height]
        return procedure is not NEXT_BRANCH or scope is not (self.prolog or self.scope)


def _catchers(choices: Iterable[Choice]) -> set[Var]:
    return {catch.left for catch in map(catch_of, choices) if catch}


class EffectAhead(Diversion):
    """The staged search is about to run a frame that reads or changes state."""


class Turns:
    """One query's bookmark. There is one at most, since what follows it is all beyond Prolog's reach."""

    def __init__(self, m: LoopMachine) -> None:
        self._machine = m
        self.bookmark: Bookmark | None = None
        self.follows_prolog = False  # whether the staged search has unrolled a bookmark, with no guess since
        self.never_guesses = False  # whether the whole query is Prolog's run
        self.may_start_again = False  # whether whoever asked can run the query anew, as that
        self._has_answered = False
        self._miscounted: Key | None = None  # the predicate whose guess a count may have taken in
        self.is_owed = False  # whether a limit has been left to that second run

    def guess(self, call: CallFrame) -> Bookmark | None:
        """Before a guess. The bookmark is to be given back to ``reach``."""
        m = self._machine
        if m.is_deciding or m.ancestry.supposition:
            return None
        if earlier := self._current():
            if not earlier.scope.search.ran_ahead and earlier.has_left_a_catch(m):
                self.before_effect(call)  # a ball may yet bring Prolog here, and this guess has no bookmark
            return None
        branch = m.scope.saved(m).save(m)
        self.bookmark = Bookmark(m, call, branch) if branch else None
        return self.bookmark

    def reach(self, bookmark: Bookmark | None, unrolls: bool) -> bool:
        """The staged search comes to the goal's clauses, or has seen that Prolog finds nothing new there.

        False if Prolog's run has been through them already.
        """
        if bookmark is not None and bookmark is self.bookmark:
            self.bookmark, self.follows_prolog = None, unrolls
        return bookmark is None or not bookmark.is_done

    def note_count(self, earlier: Bookmark | None) -> None:
        """limit/2 or the like, which began with the ``earlier`` bookmark, counts a solution."""
        bookmark = self._current()
        if bookmark and bookmark is not earlier and not bookmark.prolog:
            self._miscounted, bookmark.is_counted = key_of(bookmark.call[1]), True

    def doubt_failure(self) -> None:
        """The query has ended with no answer."""
        if self._miscounted:
            raise _miscount(self._miscounted)

    def doubt_of(self, trouble: LimitReached | PrologError) -> LimitReached | PrologError:
        """What to report of the trouble that has ended the query. This settles ``is_owed``."""
        if self._miscounted and self.may_start_again and not self._machine.effects:
            self.is_owed = True
            return _miscount(self._miscounted) if isinstance(trouble, PrologError) else trouble
        if self.is_owed:  # the search may have gone on since, to an answer or a side effect
            self._leaves_it_to_a_second_run()
        return trouble

    def never_guess(self) -> None:
        """Make the whole query Prolog's run. An earlier search for it has reached a limit."""
        self.never_guesses = True
        self._machine.limits.renew_steps(self._machine, LAST_SHARE)

    def note_answer(self) -> None:
        self._has_answered = True
        self._current()

    def stop_guessing(self) -> None:
        """What is left of the present search runs as Prolog."""
        Scope(self._machine, self._machine.scope.search, is_plain=True)

    def passes_limit(self) -> bool:
        """A goal that may be guessed at has too many ancestors. Whether it goes on here, without any."""
        if self._current() or self._leaves_it_to_a_second_run():
            return False
        self.stop_guessing()
        return True

    def take_turns(self, frame: Frame | None, floor: int) -> Frame | None:
        """The frame to go on with: this one, or the other run's if the turn is over."""
        m, bookmark = self._machine, self._standing_by()
        if bookmark is None or m.effort < bookmark.began + bookmark.turn:
            return frame
        return self._switch(bookmark, frame or FAILING, floor)

    def before_effect(self, frame: Frame) -> None:
        bookmark = self._standing_by()
        if bookmark and not bookmark.prolog and not bookmark.scope.search.ran_ahead:
            bookmark.scope.search.ran_ahead = True
            raise EffectAhead(frame)

    def give_way(self, frame: Frame, floor: int) -> Frame:
        """After ``EffectAhead``."""
        return self._switch(self.bookmark, frame, floor) if self.bookmark else frame

    def stops_ball(self, height: int, choice: Choice) -> bool:
        """Whether an exception that has unwound to this choice point is to go to ``recover`` instead."""
        m, bookmark = self._machine, self._standing_by()
        if bookmark is None:
            return False
        if bookmark.prolog:  # its error ends the query only once the staged search has had its chance
            return height == bookmark.scope.height and not any(map(catches, m.choices[:height]))
        return height == bookmark.scope.height or (
            catches(choice) and _catchers([choice]) <= bookmark.catchers
        )

    def recover(self, trouble: LimitReached | PrologError, floor: int) -> Frame:
        """The run whose turn it is cannot go on. Gives the other's frame, or raises the trouble again."""
        m, bookmark = self._machine, self._standing_by()
        limit = trouble.limit if isinstance(trouble, LimitReached) else None
        if bookmark is None or floor > bookmark.scope.height or limit == "timeout":
            raise trouble
        if limit and self._leaves_it_to_a_second_run() and (limit == "memory" or not bookmark.prolog):
            raise trouble
        self.bookmark = None
        again: Frame = (RAISE, trouble.with_traceback(None), None)
        staged = None
        if bookmark.catchers and not bookmark.prolog and self._may_suspend(bookmark):
            staged = suspend(m, bookmark.scope.height, again)
        if staged is None:
            self._abandon(bookmark)
        if bookmark.prolog and bookmark.waiting and limit != "memory":
            return self._resume_staged(bookmark, bookmark.waiting)
        if limit:
            m.limits.renew_steps(m, LAST_SHARE)
        bookmark.waiting = staged
        self._note(bookmark, "reached a limit" if limit else "raised an error")
        return self._begin_prolog(bookmark, again)

    def _leaves_it_to_a_second_run(self) -> bool:
        """A query that has done nothing yet can first be tried in the ways that end sooner."""
        self.is_owed = self.may_start_again and not (self._has_answered or self._machine.effects)
        return self.is_owed

    def _current(self) -> Bookmark | None:
        """The bookmark, unless a cut has removed it or Prolog's run has taken over."""
        m, bookmark = self._machine, self.bookmark
        if bookmark is None or bookmark.is_cut_away(m):
            self.bookmark = None
        elif (progress := bookmark.progress_now(m)) == bookmark.progress:
            pass
        elif bookmark.prolog:
            self.bookmark, bookmark.scope.search.ran_ahead = None, False
            self._note(bookmark, "was overtaken")
        else:  # Prolog's run must begin again, in the state that there is now
            bookmark.progress, bookmark.waiting = progress, None
        return self.bookmark

    def _standing_by(self) -> Bookmark | None:
        bookmark = self._current()
        return None if bookmark is None or bookmark.is_counted else bookmark

    def _may_suspend(self, bookmark: Bookmark) -> bool:
        """Unfinished tables and cleanups act on backtracking in ways that cannot be redone."""
        m = self._machine
        has_cleanup = bool(m.cleanups) and m.cleanups[-1].height > bookmark.scope.height
        return m.unfinished_tables == bookmark.tables and not has_cleanup

    def _switch(self, bookmark: Bookmark, frame: Frame, floor: int) -> Frame:
        m, other = self._machine, bookmark.waiting
        if floor > bookmark.scope.height or not self._may_suspend(bookmark):
            return frame
        if (suspended := suspend(m, bookmark.scope.height, frame)) is None:
            return frame
        bookmark.waiting = suspended
        if bookmark.prolog and other:
            bookmark.turn *= 2
            return self._resume_staged(bookmark, other)
        bookmark.begin_turn(m)
        if other is None:
            return self._begin_prolog(bookmark, None)
        bookmark.prolog = scope_of(other.choices[0])
        return other.resume(m)

    def _abandon(self, bookmark: Bookmark) -> None:
        m, height = self._machine, bookmark.scope.height
        unwind(m, height)
        m.drop_from(height)

    def _begin_prolog(self, bookmark: Bookmark, trouble: Frame | None) -> Frame:
        m = self._machine
        scope = bookmark.prolog = Scope(m, bookmark.scope.search, is_plain=True)
        scope.afterwards = (Procedure(lambda m, frame: self._after_prolog(bookmark, trouble)), None, None)
        scope.saved(m).resume(m, bookmark.branch)
        m.limits.postpone_alarms(m, m.frames_run - bookmark.frames)
        return bookmark.call

    def _resume_staged(self, bookmark: Bookmark, staged: Suspended) -> Frame:
        m = self._machine
        frame = staged.resume(m)
        (m.scope or bookmark.scope).excuse(m.effort - bookmark.began)
        m.limits.excuse(m.steps - bookmark.steps_before)
        bookmark.prolog = None
        bookmark.begin_turn(m)
        return frame

    def _after_prolog(self, bookmark: Bookmark, trouble: Frame | None) -> Frame | None:
        """Prolog's run has ended: a catch/3 around the goal took a ball, or a frozen goal kept it finite."""
        m, staged = self._machine, bookmark.waiting
        self.bookmark, bookmark.is_done = None, True
        if staged is None:
            return trouble
        frame = self._resume_staged(bookmark, staged)
        ended = bookmark.catchers & (bookmark.scope.search.abandoned or set())
        for height in range(bookmark.scope.height, len(m.choices)):
            if (catch := catch_of(m.choices[height])) and catch.left in ended:
                del m.choices[height:]
                return None
        if trouble and ended and bookmark.scope.search.ran_ahead:  # it came of a guess that had no bookmark
            return (RAISE, m.settings.reached("stage_work", "a guess was given up", PLAIN), None)
        return frame

    def _note(self, bookmark: Bookmark, why: str) -> None:
        name = format_indicator(key_of(bookmark.call[1]))
        note = f"the search for circular answers of {name} {why}, and went on as Prolog's"
        self._machine.notes[note] = None


def _miscount(key: Key) -> LimitReached:
    declare = f"so does the declaration :- inductive {format_indicator(key)}."
    return LimitReached("stage_work", "a count of solutions took in circular guesses", PLAIN, declare)
