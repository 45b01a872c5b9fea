"""Answering a call from a decided goal, with the answers that the ordinary search would give.

A false goal fails at once. A true one succeeds at once with its shared proof. Its other proofs are listed by
the ordinary search, which the table prunes, and only if they can matter: not if there are none, and
for a ground goal not if nothing saw it succeed, or if they all loop, since such repeats are dropped.
Where solutions are counted, only a loop in the goal's own recursion makes a repeat (``loops/repeats.py``).
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Literal

from ...terms.core import Key, Var, key_of
from ...terms.unify import identical
from ...terms.walk import variables
from ..core.frames import FAILING, CallFrame, Frame, Procedure, Run
from ..core.history import as_it_was
from ..loops.assumptions import looped_since
from ..loops.calls import is_counted, is_outermost
from .attempts import give_result
from .continuations import ends_in_failure, is_cut_short
from .deciding import decide, is_unique
from .goals import Goal, Remembered
from .proofs import goals_in_proof, is_small_as_a_tree, join_evidence
from .recursions import Recursion
from .repeats import Skip, Usage, Visit, might_be_named, search
from .sets import call_as_set, wants_a_set

if TYPE_CHECKING:
    from .machine import TableMachine

MOST_ANCESTORS = 64


def answer(m: TableMachine, frame: CallFrame, usage: Usage, predicate: Remembered, run: Run) -> Frame | None:
    """Run a call of a recursion that has turned to its table. ``run`` is the ordinary search for it."""
    _, call, rest = frame
    visit = usage.visit
    if visit and visit.state == "new" and (instead := _take_over(m, visit)):
        return instead
    m.tables.enter(predicate.key)
    if visit and visit.state == "open" and _is_in_vain(m, visit):
        return None
    name = m.tables.keys.name(call, predicate.evidence) if might_be_named(predicate, call) else None
    if name and m.store.parked and any(part in m.store.parked for part in variables(call)):
        name = None
    hits, idle = m.tables.hits, usage.idle + 1
    goal = name and _decided(m, usage, predicate, name)
    usage.set_idle(idle if m.tables.hits == hits else 0)
    if goal and not goal.result.holds:
        return give_result(m, goal, call, rest)
    is_ground = name is not None and None not in name
    if (m.ancestor.depth or not is_ground) and wants_a_set(m, predicate.recursion, rest):
        return call_as_set(m, frame, goal if goal and is_ground else None)
    if not goal and visit is None and not might_be_named(predicate, call):
        return search(m, frame, usage, predicate, run)
    listing = visit is not None and visit.state == "listing" and not is_cut_short(rest)
    standing = goal and not _depends_on_ancestors(m, goal, visit, rest) and _standing(m, goal, listing)
    if not goal or not standing:
        usage.set_idle(idle)
        return _list_proofs(m, usage, predicate, run, frame) if goal and not listing else run(m, frame)
    if standing == "first":
        m.push(
            (_OTHER_PROOFS, (usage, goal, run, m.seen.of_proofs(goal.shows_a_loop), m.seen.of_state()), frame)
        )
    for place, part in enumerate(goal.name):
        if part is None:
            m.unify_with(call[place], goal.result.term[place], False)
    return give_result(m, goal, call, rest)


def _is_in_vain(m: TableMachine, visit: Visit) -> bool:
    """Whether an open goal has become one that is false, or that can only be given again with a loop."""
    predicate = visit.predicate
    name = m.tables.keys.name(visit.goal) if predicate.recursion.monotone else None
    goal = name and _decided(m, visit.usage, predicate, name)
    if goal and goal.result.holds:
        return name in visit.given and not _has_finite_proof(m, goal)
    return bool(goal)


def _decided(m: TableMachine, usage: Usage, predicate: Remembered, name: tuple[Any, ...]) -> Goal | None:
    goal = None if usage.was_given_up else decide(m, predicate, name)
    usage.was_given_up = goal is None
    return goal


def _loops(m: TableMachine, recursion: Recursion, looped: frozenset[Key]) -> bool:
    """Whether a second proof with these loops would be dropped as a repeat."""
    return bool(looped) and not (is_counted(m) and looped.isdisjoint(recursion.members))


def _is_ground_loop(m: TableMachine, goal: Goal) -> bool:
    return None not in goal.name and _loops(m, goal.predicate.recursion, goal.result.shown)


def _has_finite_proof(m: TableMachine, goal: Goal) -> bool:
    """Whether a goal whose proof loops may also have one that is never dropped as a repeat."""
    twin = goal.predicate.twin("own" if is_counted(m) else "any")
    found = decide(m, twin, twin.renamed(goal.name))
    return found is None or found.result.holds


def _depends_on_ancestors(m: TableMachine, goal: Goal, visit: Visit | None, rest: Frame) -> bool:
    """Whether the count of an outer goal's solutions may depend on the proof that a cut keeps of this."""
    recursion = goal.predicate.recursion
    if not recursion.commits or None in goal.name or not m.ancestor.family:
        return False
    is_inner = m.ancestor.family.component is recursion.members
    return is_inner and visit is not None and visit.state == "listing" and not ends_in_failure(rest)


def _standing(m: TableMachine, goal: Goal, listing: bool) -> Literal["only", "first"] | None:
    """Whether a true goal's own proof may be given here: as the only one, as the first, or not at all."""
    recursion = goal.predicate.recursion
    if None in goal.name:
        if recursion.linear and (goal.coinductive or goal.result.looped):
            return None  # there is nothing to share
        join_evidence(m, goal)
        if not goal.has_ground_evidence:
            return None  # sharing would make one variable of many
        if goal.shows_a_loop and goal.predicate.call.looping.guesses:
            return None  # only the ordinary search keeps Prolog's answers safe from a guess
        if goal.result.looped:  # the ordinary search keeps its order where it can come to an end
            listing = is_small_as_a_tree(m, goal)
    above = set() if listing else _ancestors(m, recursion)
    if goal.name in above:
        return None
    if goal.has_one_proof:
        return "only"
    if _is_ground_loop(m, goal) and not recursion.commits:
        return "first" if not listing else None if _has_others(m, goal) else "only"
    inside = goals_in_proof(goal, lambda each: each.predicate.recursion is recursion)
    if listing or (above and not goal.shows_a_loop and any(each.name in above for each in inside)):
        return "only" if is_unique(m, goal) else None
    return "first"


def _ancestors(m: TableMachine, recursion: Recursion) -> set[Hashable]:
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


@Procedure
def _OTHER_PROOFS(m: TableMachine, frame: Frame) -> Frame | None:
    """On backtracking into a call that a table has answered, list its other proofs if they matter."""
    _, (usage, goal, run, sightings, looks), call_frame = frame
    ground = None not in goal.name
    m.tables.enter(goal.predicate.key)
    if (ground and m.seen.of_proofs(goal.shows_a_loop) == sightings) or not _has_others(m, goal):
        return None
    assumed, is_due, recursion = m.ancestry.assumed, True, goal.predicate.recursion
    is_inner = ground and not is_outermost(m, recursion.members)
    was_seen = m.seen.of_state() != looks
    gave_a_loop = _is_ground_loop(m, goal)

    def is_repeat(call: Any) -> bool:
        """The table's proof stood for the first. The outermost call tells loops from the rest, though."""
        nonlocal is_due
        loops = is_inner and _loops(m, recursion, looped_since(m, assumed, hidden=False))
        if loops or (is_inner and gave_a_loop):
            m.seen.repeats += loops and gave_a_loop
            return loops and gave_a_loop
        if is_due and (ground or identical(call, goal.result.term)):
            is_due = False
            m.seen.solutions += 1
            m.seen.state += was_seen
            return True
        return False

    return _list_proofs(m, usage, goal.predicate, run, call_frame, is_repeat)


def _has_others(m: TableMachine, goal: Goal) -> bool:
    may_only_loop = _is_ground_loop(m, goal) and not goal.predicate.recursion.commits
    return (not may_only_loop or _has_finite_proof(m, goal)) and not is_unique(m, goal)


def _list_proofs(
    m: TableMachine, usage: Usage, predicate: Remembered, run: Run, call: Frame, skip: Skip | None = None
) -> Frame | None:
    visit = Visit(m, usage, predicate, run, call, "listing")
    visit.skip = skip
    return visit.begin(m)


def _take_over(m: TableMachine, visit: Visit) -> Frame | None:
    """End the ordinary search for the outermost goal, if that loses nothing. Returns what runs instead."""
    m.tables.enter(visit.predicate.key)
    as_called, _ = as_it_was(m, visit.goal, visit.mark)
    name = m.tables.keys.name(as_called, visit.predicate.evidence)
    visit.state = "open" if name is None else "listing"
    if name is None or len(m.choices) <= visit.height or m.choices[visit.height] is not visit.choice:
        return None
    if visit.observed is None or (None in name and wants_a_set(m, visit.predicate.recursion, visit.rest)):
        return _back_to(m, visit, visit.call) if m.effects == visit.effects else None
    goal = _decided(m, visit.usage, visit.predicate, name)
    if goal is None:
        return None
    unseen = None not in name and visit.observed == m.seen.of_proofs()
    is_done = not goal.result.holds or unseen or not _has_others(m, goal)
    return _back_to(m, visit, FAILING) if is_done else None


def _back_to(m: TableMachine, visit: Visit, frame: Frame) -> Frame:
    del m.choices[visit.height :]
    m.restore(visit.choice)
    if m.scope and visit.observed is None:
        del m.scope.refused[visit.put_off :]
    return frame
