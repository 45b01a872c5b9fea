"""Answering a call from a decided goal, with the answers that the ordinary search would give.

A false goal fails at once. A true one succeeds at once with its shared proof. Its other proofs are listed by
the ordinary search, which the table prunes, and only if they can matter: not if there are none, and
for a ground goal not if nothing saw it succeed, or if they all loop, since such repeats are dropped.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from ...terms.core import Var, key_of
from ...terms.rational import variant_key
from ...terms.walk import is_ground, variables
from ..frames import FAIL, Frame, Procedure, Run
from ..loops.assumptions import looped_since
from ..loops.branches import as_it_was
from .attempts import give_result, is_cut_short
from .deciding import decide, has_one_way
from .goals import Goal, Recursion, Remembered
from .proofs import goals_in_proof, is_small_as_a_tree, with_evidence
from .repeats import Usage, Visit, might_be_named

if TYPE_CHECKING:
    from ..machine import Machine

MOST_IDLE = 1_000
MOST_ANCESTORS = 64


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
        return give_result(m, goal, call, frame[2])
    listing = visit is not None and visit.state == "listing" and not is_cut_short(frame[2])
    if not goal or not _stands_in(m, goal, listing):
        usage.idle += 1
        if usage.idle > MOST_IDLE:
            usage.rest()
        return _list_proofs(m, usage, predicate, run, frame) if goal and not listing else run(m, frame)
    usage.idle = 0
    if not goal.unique and not listing:
        m.push((_OTHER_PROOFS, (usage, goal, run, _sightings(m, goal)), frame))
    for place, part in enumerate(goal.name):
        if part is None:
            m.unify_with(call[place], goal.result.term[place], False)
    return give_result(m, goal, call, frame[2])


def _decided(m: Machine, usage: Usage, predicate: Remembered, name: tuple[Any, ...]) -> Goal | None:
    goal = None if usage.was_given_up else decide(m, predicate, name)
    usage.was_given_up = goal is None
    return goal


def _is_ground_loop(goal: Goal) -> bool:
    return None not in goal.name and _shows_a_loop(goal)


def _shows_a_loop(goal: Goal) -> bool:
    return bool(goal.result.looped) and not goal.result.hidden


def _has_finite_proof(m: Machine, goal: Goal) -> bool:
    """Whether a goal whose proof loops would also hold if its recursion were inductive."""
    finite = goal.predicate.finite
    found = decide(m, finite, finite.renamed(goal.name))
    return found is None or (found.result.holds and not _shows_a_loop(found))


def _stands_in(m: Machine, goal: Goal, listing: bool) -> bool:
    """Whether a true goal's own proof may be given here."""
    recursion = goal.predicate.recursion
    above = set() if listing else _ancestors(m, recursion)
    if goal.name in above:
        return False
    if _is_ground_loop(goal):
        return not listing or not _has_finite_proof(m, goal)
    if None in goal.name:
        if recursion.linear and (goal.coinductive or goal.result.looped):
            return False  # there is nothing to share
        if not is_ground(with_evidence(m, goal)):
            return False  # sharing would make one variable of many
        listing |= bool(goal.result.looped) and is_small_as_a_tree(goal)
    inside = goals_in_proof(goal, lambda each: each.predicate.recursion is recursion)
    if listing or (above and any(each.name in above for each in inside)):
        return _is_unique(m, goal)
    return True


def _ancestors(m: Machine, recursion: Recursion) -> set[Hashable]:
    """The names of the nearest goals above, at which the ordinary search would stop."""
    names: set[Hashable] = set()
    ancestor = m.ancestor
    while (
        m.ancestor.depth - ancestor.depth < MOST_ANCESTORS
        and (key := key_of(ancestor.goal)) in recursion.members
    ):
        term, places = ancestor.goal, recursion.evidence.get(key, ())
        blank = tuple([Var() if i in places else part for i, part in enumerate(term)]) if places else term
        names.update((m.tables.keys.name(term), m.tables.keys.name(blank, places)))
        ancestor = ancestor.parent
    return names - {None}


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
    usage, goal, run, sightings = frame[1]
    ground = None not in goal.name
    m.tables.enter(goal.predicate.key)
    if (ground and _sightings(m, goal) == sightings) or not _has_others(m, goal):
        return None
    assumed, given = m.ancestry.assumed, [None if ground else variant_key(goal.result.term)]

    def is_repeat(call: Any) -> bool:
        if _is_ground_loop(goal):
            loops = bool(looped_since(m, assumed, hidden=False))
            m.tables.dropped += loops
            return loops
        if given and (ground or variant_key(call) == given[0]):
            given.clear()
            m.tables.observed += 1
            return True
        return False

    return _list_proofs(m, usage, goal.predicate, run, frame[2], is_repeat)


def _sightings(m: Machine, goal: Goal) -> int:
    """Grows whenever another proof of a ground goal might have made a difference."""
    return m.tables.observed + m.tables.dropped * _shows_a_loop(goal)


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
    unseen = None not in name and visit.observed == m.tables.observed + m.tables.dropped
    is_done = not goal.result.holds or unseen or not _has_others(m, goal)
    return _back_to(m, visit, (FAIL, None, None)) if is_done else None


def _back_to(m: Machine, visit: Visit, frame: Frame) -> Frame:
    del m.choices[visit.height :]
    m.restore(visit.choice)
    if m.scope and visit.observed is None:
        del m.scope.refused[visit.put_off :]
    return frame
