"""The loop rules: a goal closes on an ancestor, nearest first, before its clauses are tried."""

from __future__ import annotations

from bisect import bisect_left
from typing import TYPE_CHECKING, Any

from ...settings import OBSERVE, PLAIN
from ...terms.core import key_of
from ...terms.unify import compare_trees
from ..clauses.resolution import resolve
from ..frames import Frame, Procedure
from .ancestors import Ancestor, Family

if TYPE_CHECKING:
    from ..machine import Machine

CALL_COST = 8  # the work of keeping one ancestor, in the units of a visited node
TEST_COST = 3
FREE_TESTS = 60  # what each goal may spend without its branch being charged
HUGE_GOAL = 50_000  # fingerprints cost a branch nothing until its goals grow by this much at a step
DESCENT_BUDGET = 256


def call_coinductive(m: Machine, frame: Frame) -> Frame | None:
    return call_watched(m, frame) if m.loop_rule else resolve(m, frame)


def call_descending(m: Machine, frame: Frame) -> Frame | None:
    """Enter a predicate whose recursion shrinks an argument."""
    procedure = frame[0]
    if not (m.loop_rule or procedure.inductive) or procedure.descent.holds(m, frame[1], DESCENT_BUDGET):
        return resolve(m, frame)
    return call_watched(m, frame)


def continue_descending(m: Machine, frame: Frame) -> Frame | None:
    """Its recursive call, which has the caller as its nearest ancestor only if that was watched."""
    family = m.ancestor.family
    if family is None or family is not m.ancestry.families.get(frame[0].predicate):
        return resolve(m, frame)
    # The argument was open or long. Look further each time that the depth doubles, or the failed tests do.
    m.ancestry.move_to(m.ancestor)
    depth, impatient = len(family.members), family.waste > family.patience
    if impatient or not depth & (depth - 1):
        holds = frame[0].descent.holds(m, frame[1], 2 * DESCENT_BUDGET * (depth + family.waste // 4))
        if holds:
            return _descend(m, frame, None, {}, 0, 0)
        if holds is None and impatient:
            family.patience *= 2  # finding the list's end will be cheaper than an index
    return call_watched(m, frame)


def call_watched(m: Machine, frame: Frame) -> Frame | None:
    procedure, goal, _ = frame
    ancestry = m.ancestry
    if ancestry.top is not m.ancestor:
        ancestry.move_to(m.ancestor)
    family = ancestry.families.get(procedure.predicate)
    if family is None:
        family = ancestry.families[procedure.predicate] = Family()
    prints = ancestry.prints
    if family.waste > family.patience and family.members and not m.tracer:
        m.loop_work += family.reindex(m, prints, goal)
    before = prints.work
    keys = {}
    for column in family.columns:
        keys[column] = column.key(prints, goal)
    spent = prints.work - before
    m.loop_work += CALL_COST + spent
    spent = 4 * spent if spent > HUGE_GOAL else 0
    if candidates := family.candidates(keys):
        return _scan(m, frame, family, keys, candidates, False, spent)
    return _descend(m, frame, family, keys, 0, spent)


def _scan(
    m: Machine,
    frame: Frame,
    family: Family,
    keys: dict[Any, Any],
    candidates: list[Ancestor],
    closed: bool,
    spent: int,
) -> Frame | None:
    """Try the candidates from the last, and then the clauses. ``closed``: a nearer one was a loop."""
    procedure, goal, rest = frame
    mark = len(m.trail)
    for ancestor in reversed(candidates):
        if procedure.inductive:
            loops, cost = compare_trees(goal, ancestor.goal, None)
        else:
            loops, cost = _loop_test(m, goal, ancestor.goal, mark)
        if cost > FREE_TESTS:
            m.check_limits()
        spent += cost + TEST_COST
        m.loop_work += cost + TEST_COST
        if not loops:
            family.waste += cost + TEST_COST
            continue
        if procedure.inductive:
            if m.tracer:
                m.tracer.emit("fail", goal, ancestor.goal, "inductive, and identical to an ancestor")
            return None
        if len(m.trail) > mark:  # otherwise the two are identical, and the goal has no other answers
            further = (FURTHER, (frame, family, keys, ancestor.depth, spent), None)
            m.choices.append((further, mark, len(m.log), m.ancestor, m.scope))
        m.log.append(ancestor.position)
        m.count_loop()
        return rest
    if closed and m.staged and not m.scope.may_unroll(m):
        if m.tracer:
            m.tracer.emit("fail", goal, detail=f"stage {m.scope.stage} allows no more unrolling")
        return None
    return _descend(m, frame, family, keys, int(closed), max(0, spent - FREE_TESTS))


def _loop_test(m: Machine, goal: Any, ancestor: Any, mark: int) -> tuple[bool, int]:
    """Unify the goal with the ancestor if the mode's rule lets it close there. Also the work done."""
    subsumes, cost = compare_trees(goal, ancestor, {}) if m.loop_rule == "restricted" else (True, 0)
    if m.tracer:
        m.tracer.loop_test(goal, ancestor, subsumes)
    if not subsumes:
        return False, cost
    before = m.visited
    unified = m.unify_with(goal, ancestor, False)
    if not unified:
        m.undo(mark)
    return unified, cost + m.visited - before


@Procedure
def FURTHER(m: Machine, frame: Frame) -> Frame | None:
    """Go on with the ancestors above the one that closed the loop."""
    call, family, keys, depth, spent = frame[1]
    m.ancestry.move_to(m.ancestor)
    keys = {column: key for column, key in keys.items() if column in family.columns}
    candidates = family.candidates(keys)
    above = bisect_left(candidates, depth, key=lambda ancestor: ancestor.depth)
    return _scan(m, call, family, keys, candidates[:above], True, spent)


def _descend(
    m: Machine, frame: Frame, family: Family | None, keys: dict[Any, Any], unrolled: int, cost: int
) -> Frame | None:
    """Make the goal an ancestor, and try its clauses."""
    procedure, goal, rest = frame
    parent = m.ancestor
    m.ancestor = Ancestor(
        goal, family, keys, parent, len(m.log), parent.unrolled + unrolled, parent.cost + cost
    )
    if parent.depth >= m.settings.depth or parent.cost > m.settings.loop_work:
        name, arity = key_of(goal)
        limit = "depth" if parent.depth >= m.settings.depth else "loop_work"
        what = f"no loop down to {name}/{arity}"
        advice = OBSERVE if procedure.inductive else PLAIN + OBSERVE
        raise m.settings.reached(limit, what, advice)
    if rest[0] is not EXIT:
        rest = (EXIT, parent, rest)
    return resolve(m, (procedure, goal, rest))


@Procedure
def EXIT(m: Machine, frame: Frame) -> Frame:
    m.ancestor = frame[1]
    return frame[2]
