"""Answering a call from a decided goal, with the answers that the ordinary search would give.

A false goal fails at once. A true one succeeds at once with its shared proof. Its other proofs are listed by
the ordinary search, which the table prunes, and only if they can matter: not if there are none, and
for a ground goal not if nothing saw it succeed, or if they all loop, since such repeats are dropped.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...terms.rational import variant_key
from ...terms.walk import is_ground, variables
from ..frames import FAIL, Frame, Procedure, Run
from ..loops.assumptions import count_loop
from ..loops.branches import as_it_was
from .attempts import refute
from .deciding import decide, has_one_way
from .goals import Goal, Remembered, Settled
from .proofs import goals_in_proof, with_evidence
from .repeats import Usage, Visit, might_be_named

if TYPE_CHECKING:
    from ..machine import Machine

MOST_IDLE = 1_000


def answer(m: Machine, frame: Frame, usage: Usage, predicate: Remembered, run: Run) -> Frame | None:
    visit, call = usage.visit, frame[1]
    if visit and visit.state == "new" and (instead := _take_over(m, visit)):
        return instead
    m.tables.enter(predicate.key)
    name = m.tables.keys.name(call, predicate.evidence) if might_be_named(predicate, call) else None
    if name and m.waiting.parked and any(part in m.waiting.parked for part in variables(call)):
        name = None
    goal = name and _decided(m, usage, predicate, name)
    if goal and not goal.result.holds:
        usage.idle = 0
        return refute(m, goal.result)
    listing = visit is not None and visit.state == "listing"
    if not goal or not _stands_in(m, goal, listing):
        usage.idle += 1
        if usage.idle > MOST_IDLE:
            usage.rest()
        return _list_proofs(m, usage, predicate, run, frame) if goal and not listing else run(m, frame)
    usage.idle = 0
    if not goal.unique and not listing:
        m.push((_OTHER_PROOFS, (usage, goal, run, m.tables.observed), frame))
    for place, part in enumerate(goal.name):
        if part is None:
            m.unify_with(call[place], goal.result.term[place], False)
    m.log.append(Settled(goal, call))
    if goal.result.looped:
        count_loop(m, goal.result.looped)
    return frame[2]


def _decided(m: Machine, usage: Usage, predicate: Remembered, name: tuple[Any, ...]) -> Goal | None:
    goal = None if usage.was_given_up else decide(m, predicate, name)
    usage.was_given_up = goal is None
    return goal


def _is_ground_loop(goal: Goal) -> bool:
    return bool(goal.result.looped) and None not in goal.name


def _has_finite_proof(m: Machine, goal: Goal) -> bool:
    """Whether a goal whose proof loops would also hold if its recursion were inductive."""
    finite = goal.predicate.finite
    found = decide(m, finite, finite.renamed(goal.name))
    return found is None or (found.result.holds and not found.result.looped)


def _stands_in(m: Machine, goal: Goal, listing: bool) -> bool:
    """Whether a true goal's own proof may be given here."""
    if _is_ground_loop(goal):
        return not listing or not _has_finite_proof(m, goal)
    if None in goal.name:
        if goal.coinductive and goal.predicate.recursion.linear:
            return False  # there is nothing to share
        if not is_ground(with_evidence(m, goal)):
            return False  # sharing would make one variable of many
    if listing or (not goal.coinductive and _passes_an_ancestor(m, goal)):
        return _is_unique(m, goal)
    return True


def _passes_an_ancestor(m: Machine, goal: Goal) -> bool:
    """Whether its proof has a goal that the ordinary search would refuse here."""
    tables, members = m.tables, goal.predicate.recursion.members
    names = set()
    ancestor = m.ancestor
    while type(term := ancestor.goal) is tuple and (term[0], len(term) - 1) in members:
        names.add(tables.keys.name(term, tuple(range(len(term)))))
        ancestor = ancestor.parent
    inside = goals_in_proof(goal, lambda each: each.predicate.key in members)
    return bool(names - {None}) and any(each.name in names for each in inside)


def _is_unique(m: Machine, root: Goal) -> bool:
    """Whether a true goal is sure to have no other proof."""
    checked: list[Goal] = []
    for goal in goals_in_proof(root, lambda goal: not goal.unique):
        if goal.unique is False or m.tables.goals.get(goal.name) is not goal or not has_one_way(m, goal):
            goal.unique = root.unique = False
            return False
        checked.append(goal)
    for goal in checked:
        goal.unique = True
    return True


@Procedure
def _OTHER_PROOFS(m: Machine, frame: Frame) -> Frame | None:
    usage, goal, run, observed = frame[1]
    ground = None not in goal.name
    m.tables.enter(goal.predicate.key)
    if (ground and m.tables.observed == observed) or not _has_others(m, goal):
        return None
    loops, given = m.loops, [None if ground else variant_key(goal.result.term)]

    def is_repeat(call: Any) -> bool:
        if _is_ground_loop(goal):
            return m.loops > loops
        if given and (ground or variant_key(call) == given[0]):
            given.clear()
            return True
        return False

    return _list_proofs(m, usage, goal.predicate, run, frame[2], is_repeat)


def _has_others(m: Machine, goal: Goal) -> bool:
    return _has_finite_proof(m, goal) if _is_ground_loop(goal) else not _is_unique(m, goal)


def _list_proofs(
    m: Machine, usage: Usage, predicate: Remembered, run: Run, call: Frame, skip: Any = None
) -> Frame | None:
    visit = Visit(m, usage, predicate, run, call)
    visit.state, visit.skip = "listing", skip
    return visit.begin(m)


def _take_over(m: Machine, visit: Visit) -> Frame | None:
    """End the ordinary search for the outermost goal, if that loses nothing. Returns what runs instead."""
    m.tables.enter(visit.predicate.key)
    name = m.tables.keys.name(as_it_was(m, visit.call[1], visit.choice[1])[0], visit.predicate.evidence)
    visit.state = "open" if name is None else "listing"
    if name is None or len(m.choices) <= visit.height or m.choices[visit.height] is not visit.choice:
        return None
    if visit.observed is None:
        return _back_to(m, visit, visit.call) if m.effects == visit.effects else None
    goal = _decided(m, visit.usage, visit.predicate, name)
    if goal is None:
        return None
    unseen = None not in name and visit.observed == m.tables.observed
    is_done = not goal.result.holds or unseen or not _has_others(m, goal)
    return _back_to(m, visit, (FAIL, None, None)) if is_done else None


def _back_to(m: Machine, visit: Visit, frame: Frame) -> Frame:
    del m.choices[visit.height :]
    m.restore(visit.choice)
    if m.scope and visit.observed is None:
        del m.scope.refused[visit.put_off :]
    return frame
