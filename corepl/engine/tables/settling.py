"""The rule that settles an SCC of truth values: goals whose results rest on one another.

A goal that is met again while it is still being run is *assumed*: true if it is coinductive, and false if it
is inductive. Whatever read the assumption is provisional, and so is whatever read that, even after its own
run has ended. This is why a result cannot simply be cached when its goal exits. With

    a :- b, fail.       b :- a.

b succeeds while a is assumed, and only then does a fail. Nor is it enough to drop the results that read a
itself, or to drop them when a exits: c :- b may have read b meanwhile, and a may be provisional in its turn.
So nothing is final until the leader of the SCC has been run, and then:

- Whenever a result changes, the goals that read it are doubted, and are run again.
- Among coinductive goals results only fall from true, and among inductive ones they only rise from false.
  When no doubt is left they are the greatest, or the least, fixed point.
- Where the kinds mix, a cycle is a proof only if it passes a coinductive goal. The inductive goals are then
  brought to their least fixed point before any coinductive one is run. When a coinductive goal falls, the
  inductive results that rested on it start again from false, or they could hold one another up.
- A result that moves the other way shows that the clauses are not monotone, and nothing is settled.
"""

from __future__ import annotations

from heapq import heappop, heappush

from .completion import Unsettled
from .goals import Goal, Result


class Settling:
    """Chooses the goals of a leader's SCC that run again, until no doubt is left."""

    def __init__(self, leader: Goal, stack: list[Goal]) -> None:
        self._leader, self._stack = leader, stack
        self._known = leader.place  # the goals of the completion stack from here up are new to it
        self._is_mixed = False
        self._queue: list[tuple[bool, int, int, Goal]] = []  # inductive goals first, and the cheap ones

    def next_goal(self, doubted: list[Goal]) -> Goal | None:
        """Take on these doubts, and return the goal to run next. None at the fixed point."""
        if self._newcomers_mix():
            first = self._known if self._is_mixed else self._leader.place
            self._is_mixed = True
            for goal in self._stack[first:]:
                goal.assume()
                _doubt([goal], doubted)
        self._known = len(self._stack)
        for goal in doubted:
            heappush(self._queue, (goal.coinductive, goal.work, goal.place, goal))
        if not self._queue:
            return None
        *_, goal = heappop(self._queue)
        goal.doubted = False
        return goal

    def take(self, goal: Goal, result: Result, doubted: list[Goal]) -> None:
        """Take the result of a goal that has run again, and add the doubts that it raises."""
        if self._newcomers_mix():
            _doubt([goal], doubted)  # it read results that were not reached by this rule
        elif revise(goal, result, doubted) and self._is_mixed and goal.coinductive:
            _withdraw(goal, doubted)

    def doubts(self) -> list[Goal]:
        return [goal for *_, goal in self._queue]

    def _newcomers_mix(self) -> bool:
        """Whether goals have joined the SCC, and with them it has both coinductive and inductive ones."""
        kind = self._leader.coinductive
        return any(self._is_mixed or goal.coinductive != kind for goal in self._stack[self._known :])


def revise(goal: Goal, result: Result, doubted: list[Goal]) -> bool:
    """Take a goal's new result, and doubt its readers if that is a change."""
    before = goal.result
    if result.holds != before.holds:
        if result.holds == goal.coinductive:
            raise Unsettled
    elif before.holds and not (goal.coinductive and before.looped):
        return False  # the proof that it has is well founded, and a newer one might not be
    goal.result = result
    if result.holds == before.holds and bool(result.looped) == bool(before.looped):
        return False
    _doubt(goal.readers, doubted)
    return True


def _doubt(goals: list[Goal], doubted: list[Goal]) -> None:
    for goal in goals:
        if not goal.doubted and not goal.is_past_change:
            goal.doubted = True
            doubted.append(goal)


def _withdraw(fallen: Goal, doubted: list[Goal]) -> None:
    """Start again the inductive results that may rest on a coinductive goal whose result has changed."""
    changed = [fallen]
    for goal in changed:
        for reader in goal.readers:
            if not reader.coinductive and reader.result.holds and not reader.is_finitely_proved:
                reader.assume()
                changed.append(reader)
        _doubt(goal.readers, doubted)
