"""Staged search: stage k allows k unrollings on each branch. One more is put off until the next stage.

A stage enters again the branches that the last one put off, so nothing runs twice. The query is one such
search. So is every goal whose *failure* or *first answer* matters: a condition, a negated goal, the goals
before a cut, the goal of findall/3. Each runs through its own stages before the search around it goes on,
so what is put off is never mistaken for failure.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from math import inf
from typing import TYPE_CHECKING, Any, TypeAlias

from ...errors import PLAIN, LimitReached
from ...terms.core import Key, Var
from ..clauses.control import Catch
from ..core.frames import CUT, SOFT_CUT, Choice, Frame, Procedure, frames_from
from .assumptions import count_loop, looped_since, note_defaults
from .branches import LEFT, Branches, Stretch

if TYPE_CHECKING:
    from .machine import LoopMachine
    from .repeats import Exit

PutOff: TypeAlias = tuple[Stretch, Frame]
"""A branch, and the unrolling that it goes on with."""

INNER_SHARES = 6  # findall/3 of endless answers gives up after this many times stage_work
NOT_UNROLLED = "search basic closes loops and never unrolls them, so longer cycles were not tried"


class Search:
    """The goals from an ENTER to its LEAVE. Most put nothing off, so the defaults stand in the classes."""

    relied: frozenset[Key] = frozenset()  # the loops that its failure rests on
    abandoned: set[Var] | None = None  # the catchers that have taken a ball
    answered = False
    solutions = 0
    ran_ahead = False  # whether Prolog's run has had its turn before a change of state; see turns.py
    exits: Exit | None = None  # the last on this branch
    effects = 0  # the machine's count, when one of its looping goals last took a step

    def __init__(self, m: LoopMachine, goal: Any, goals: Frame) -> None:
        self.outer: Scope | None = m.scope
        self.goal = goal  # if its solutions are collected or counted, else None
        self.goals = goals
        self.depth, self.height = m.ancestor.depth, len(m.choices)
        self.assumed = m.ancestry.assumed

    @property
    def is_collected(self) -> bool:
        """Whether findall/3 or the like sees each of its solutions. A soft cut lets them all through."""
        search = self
        while not search.goal and search.outer and (after := _after_leave(search.goals)):
            if after[0] is not SOFT_CUT:
                break
            search = search.outer.search
        return bool(search.goal)


class Scope:
    """The stages of a search, or of a part of it that is finished before the rest.

    In a plain scope, and in those inside it, no loop is closed as a guess (``turns.py``).
    """

    stage = last_fruitful = allowance = deadline = began = 0
    ceiling = inf  # for a search whose answers are not shown as they come
    branches: Branches | None = None
    due: deque[PutOff]  # in this stage, from stage 1 on
    afterwards: Frame | None = None  # runs in place of its failure

    def __init__(self, m: LoopMachine, search: Search, is_plain: bool = False) -> None:
        around = m.scope
        self.is_plain: bool = is_plain or (around.is_plain if around else m.turns.never_guesses)
        self.search = search
        self.height = len(m.choices)
        self.base = m.ancestor.unrolled
        self.refused: list[PutOff] = []  # for the next stage
        # The nearest scope around this one that is past its first stage, and so has a bound on work.
        self.watched: Scope | None = around if around is None or around.stage else around.watched
        if is_plain:
            self.watched = None
        m.scope = self
        m.choices.append((_ON, len(m.trail), len(m.log), m.ancestor, self))

    @property
    def has_branches(self) -> bool:
        return bool(self.refused or (self.stage and self.due))

    def allows(self, m: LoopMachine) -> bool:
        """Whether the present goal may be unrolled now."""
        return m.ancestor.unrolled - self.base < self.stage

    def put_off(self, m: LoopMachine, unrolling: Frame) -> Frame | None:
        """Leave a frame to the next stage. Where the branch cannot be saved, a new scope runs it now."""
        if branch := self.saved(m).save(m):
            self.refused.append((branch, unrolling))
            return None
        Scope(m, self.search).advance(m)
        return unrolling

    def saved(self, m: LoopMachine) -> Branches:
        if self.branches is None:
            self.branches, self.began = Branches(self.height), m.effort
        return self.branches

    def advance(self, m: LoopMachine) -> None:
        """Begin the next stage."""
        if self.last_fruitful == self.stage:
            self.allowance = 2 * (m.effort - self.began) if self.branches else 0  # stages tend to grow
            self.deadline = m.effort + m.settings.stage_work + self.allowance
        elif self.stage - self.last_fruitful >= m.settings.stages:
            raise self.barren(m, "stages")
        if self.search.outer is not None and self.ceiling == inf:
            self.ceiling = self.deadline + INNER_SHARES * m.settings.stage_work
        self.stage += 1
        self.began = m.effort
        self.due, self.refused = deque(self.refused), []
        if m.tracer:
            m.tracer.emit("stage", "true", detail=f"stage {self.stage}")

    def bounded(self) -> Iterator[Scope]:
        """The scopes of this search that are past their first stage."""
        scope = self if self.stage else self.watched
        while scope is not None and scope.search is self.search:
            yield scope
            scope = scope.watched

    def credit(self, m: LoopMachine) -> None:
        """Note a new answer: the bounds on barren stages start afresh."""
        self.search.answered = True
        for scope in self.bounded():
            scope.last_fruitful = scope.stage
            scope.deadline = m.effort + m.settings.stage_work + scope.allowance

    def excuse(self, work: int) -> None:
        """So much work was another search's, and does not count against the bounds on this one."""
        scope = self if self.stage else self.watched
        while scope is not None:
            scope.began += work
            scope.deadline += work
            scope.ceiling += work
            scope = scope.watched

    def abandon(self, catch: Catch) -> None:
        """An exception has ended the goal of a catch/3, and so the branches put off inside it."""
        if self.branches:
            self.search.abandoned = self.search.abandoned or set()
            self.search.abandoned.add(catch.left)

    def barren(self, m: LoopMachine, limit: str) -> LimitReached:
        advice = () if self.search.answered else (PLAIN,)
        return m.settings.reached(limit, f"no new answer by stage {self.stage} of the search", *advice)

    def check(self, m: LoopMachine) -> None:
        scope = self if self.stage else self.watched
        while scope is not None and not m.turns.follows_prolog:
            if m.effort > scope.ceiling:
                raise m.settings.reached("stage_work", f"a goal still had answers at stage {scope.stage}")
            if m.effort > scope.deadline:
                raise scope.barren(m, "stage_work")
            scope = scope.watched


@Procedure
def ENTER(m: LoopMachine, frame: Frame) -> Frame:
    _, goal, rest = frame
    Scope(m, Search(m, goal if type(goal) is tuple else None, rest))
    return rest


@Procedure
def NEXT_BRANCH(m: LoopMachine, frame: Frame) -> Frame | None:
    scope = m.scope
    if not scope.has_branches:
        if scope.search.relied and scope.height == scope.search.height and not scope.afterwards:
            _hand_on(m, scope.search)
        return scope.afterwards
    m.push(_ON)
    m.turns.follows_prolog = False
    if not (scope.stage and scope.due):
        scope.advance(m)
    branch, unrolling = scope.due.popleft()
    catchers = scope.saved(m).resume(m, branch)
    return None if any(catch.left in (scope.search.abandoned or ()) for catch in catchers) else unrolling


_ON: Frame = (NEXT_BRANCH, None, None)


def _hand_on(m: LoopMachine, search: Search) -> None:
    """A search has failed because of loops. What runs only for that reason rests on them too."""
    cut = _after_leave(search.goals)
    if search.goal or (cut and cut[0] in (CUT, SOFT_CUT) and cut[1] < len(m.choices)):
        alternative, *state = m.choices[-1]
        m.choices[-1] = ((_RELY, search.relied, alternative), *state)  # type: ignore[assignment]
    if search.outer:
        search.outer.search.relied |= search.relied


def _after_leave(goals: Frame) -> Frame | None:
    return next((rest for procedure, _, rest in frames_from(goals) if procedure is LEAVE), None)


@Procedure
def _RELY(m: LoopMachine, frame: Frame) -> Frame:
    count_loop(m, frame[1], hidden=True)
    return frame[2]


@Procedure
def LEAVE(m: LoopMachine, frame: Frame) -> Frame | None:
    scope, choices = m.scope, m.choices
    search = scope.search
    if m.ancestry.assumed is not search.assumed:
        if search.exits and search.exits.repeat(m, search):
            return None
        looped = looped_since(m, search.assumed)
        note_defaults(m, looped)
        if search.outer:  # its solution may cut off others
            search.outer.search.relied |= looped
    search.solutions += 1
    if not search.relied:
        if len(choices) == search.height + 1 and not (scope.stage or scope.refused or scope.afterwards):
            choices.pop()  # the usual case, spared the look-up
        while len(choices) > search.height and is_spent(choices[-1]):
            choices.pop()
    if (scope.stage or scope.watched) and len(choices) > search.height and next(scope.bounded(), None):
        m.push((RESUME, m.effort, None))
    m.scope = search.outer
    return frame[2]


@Procedure
def RESUME(m: LoopMachine, frame: Frame) -> None:
    """Back in a search after one of its answers. What was done outside is not charged to it."""
    for scope in m.scope.bounded():
        scope.began += m.effort - frame[1]
        scope.ceiling += m.effort - frame[1]
    m.scope.credit(m)


def scope_of(choice: Choice) -> Scope:
    return choice[-1]


def is_spent(choice: Choice) -> bool:
    """Whether a choice point is only the staged search's own, and has nothing left to try."""
    return choice[0][0] in SPENT and SPENT[choice[0][0]](choice)


SPENT: dict[Procedure, Callable[[Choice], bool]] = {
    NEXT_BRANCH: lambda choice: not (scope_of(choice).has_branches or scope_of(choice).afterwards),
    LEFT: lambda choice: True,
}
