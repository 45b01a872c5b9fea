"""The rule that settles a component: goals whose results rest on one another.

A goal that is met again while it is still being run is *assumed*: true if it is coinductive, and false if it
is inductive. Whatever read the assumption is provisional, and so is whatever read that, even after its own
run has ended. This is why a result cannot simply be cached when its goal exits. With

    a :- b, fail.       b :- a.

b succeeds while a is assumed, and only then does a fail. Nor is it enough to drop the results that read a
itself, or to drop them when a exits: c :- b may have read b meanwhile, and a may be provisional in its turn.
So nothing is final until the oldest goal of the component has been run, and then:

- Whenever a result changes, the goals that read it are doubted, and are run again.
- Among coinductive goals results only fall from true, and among inductive ones they only rise from false.
  When no doubt is left they are the greatest, or the least, fixed point.
- Where the kinds mix, a cycle is a proof only if it passes a coinductive goal. The inductive goals are then
  brought to their least fixed point before any coinductive one is run. When a coinductive goal falls, the
  inductive results that rested on it start again from false, or they could hold one another up.
- A result that moves the other way shows that the clauses are not monotone, and nothing is settled.
"""

from __future__ import annotations

from collections.abc import Generator
from heapq import heappop, heappush
from typing import TypeAlias

from .goals import Goal, Result, Unsettled

Settling: TypeAlias = Generator[Goal, Result, None]
"""Yields each goal that must be run again, and is sent the result."""


def settle(leader: Goal, unsettled: list[Goal], doubted: list[Goal], since: int) -> Settling:
    """Remove every doubt from the leader's component, unless it turns out to rest on an older goal.

    The component is the end of ``unsettled``, and its doubts are ``doubted[since:]``.
    """
    known, mixed = leader.place, False
    queue: list[tuple[bool, int, int, Goal]] = []  # inductive goals first, and the cheap before the costly
    while leader.oldest == leader.place:
        joined, known = unsettled[known:], len(unsettled)
        if not mixed and any(goal.coinductive != leader.coinductive for goal in joined):
            joined, mixed = unsettled[leader.place :], True
        for goal in joined if mixed else ():
            goal.assume()
            doubt([goal], doubted)
        for goal in doubted[since:]:
            heappush(queue, (goal.coinductive, goal.work, goal.place, goal))
        del doubted[since:]
        if not queue:
            return
        goal = heappop(queue)[-1]
        goal.doubted = False
        result = yield goal
        leader.oldest = min(leader.oldest, goal.oldest)
        if any(mixed or new.coinductive != leader.coinductive for new in unsettled[known:]):
            doubt([goal], doubted)  # it read results that were not reached by this rule
        elif revise(goal, result, doubted) and mixed and goal.coinductive:
            _withdraw(goal, doubted)
    doubted += [entry[-1] for entry in queue]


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
    doubt(goal.readers, doubted)
    return True


def doubt(goals: list[Goal], doubted: list[Goal]) -> None:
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
        doubt(goal.readers, doubted)
