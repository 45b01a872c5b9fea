"""Calls that keep ancestors: a goal closes on one, nearest first, before its clauses are tried."""

from __future__ import annotations

from bisect import bisect_left
from typing import TYPE_CHECKING, Any, NamedTuple

from ...program.hooks import HOOK, hook_arity
from ...settings import OBSERVE, PLAIN
from ...terms.core import Key, key_of
from ..clauses.resolution import resolve
from ..control import CALL
from ..frames import Frame, Procedure, aside
from . import rules
from .ancestors import Ancestor, Deepest, Family
from .assumptions import count_loop
from .descent import DESCENT_BUDGET, Descent
from .fences import fence_off
from .hooks import tested_part
from .negation import is_negated, no_fixed_point
from .repeats import without_repeats
from .stages import NOT_UNROLLED
from .uniqueness import SHORT_LOOP, is_only_answer

if TYPE_CHECKING:
    from ..machine import Machine

CALL_COST = 8  # the work of keeping one ancestor, in the units of a visited node
TEST_COST = 3
FREE_TESTS = 60  # what each goal may spend without its branch being charged
HUGE_GOAL = 50_000  # fingerprints cost a branch nothing until its goals grow by this much at a step


class Looping(NamedTuple):
    """What is known of a predicate that keeps ancestors."""

    key: Key
    component: frozenset[Key]
    inductive: bool
    declared: bool
    template: tuple[str, ...] | None
    descent: Descent | None
    entangled: bool  # other looping goals, or a negation, may come between two of its goals
    negated: bool  # an odd number of negations may
    tests: bool  # it is undeclared, and reaches a built-in that is not logical


class Scan(NamedTuple):
    """A goal that is being tried against its ancestors."""

    call: Frame
    tested: Any  # what the loop test reads of it
    family: Family
    keys: dict[Any, Any]
    deepest: Deepest
    may_unroll: bool = True


def call_coinductive(m: Machine, frame: Frame) -> Frame | None:
    return call_watched(m, frame) if m.loop_rule else resolve(m, frame)


def call_descending(m: Machine, frame: Frame) -> Frame | None:
    """Enter a predicate whose recursion shrinks an argument."""
    looping = frame[0].looping
    if not (m.loop_rule or looping.inductive) or looping.descent.holds(m, frame[1], DESCENT_BUDGET):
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
        holds = frame[0].looping.descent.holds(m, frame[1], 2 * DESCENT_BUDGET * (depth + family.waste // 4))
        if holds:
            return _descend(m, frame, frame[1], None, {}, m.ancestor.deepest, 0, 0)
        if holds is None and impatient:
            family.patience *= 2  # finding the list's end will be cheaper than an index
    return call_watched(m, frame)


def call_watched(m: Machine, frame: Frame) -> Frame | None:
    procedure, goal, rest = frame
    looping, ancestry, parent = procedure.looping, m.ancestry, m.ancestor
    if ancestry.top is not parent:
        ancestry.move_to(parent)
    family = ancestry.families.get(procedure.predicate)
    if family is None:
        family = ancestry.families[procedure.predicate] = Family(looping.component)
    members = family.members
    if members and members[-1].has_effects and not looping.declared:
        return resolve(m, frame)  # a closure has shown it to be plain
    if m.scope and not looping.inductive:
        search = m.scope.search
        if (
            not parent.family
            or parent.family.component is not family.component
            or parent.depth == search.depth
        ):
            frame = _begin(m, frame)
        search.effects = m.effects
    if looping.template:
        goal = tested_part(goal, looping.template)
    deepest = _deepest(m, looping, rest) if looping.entangled else parent.deepest
    prints = ancestry.prints
    if family.waste > family.patience and members and not m.tracer:
        m.loop_work += family.reindex(m, prints, goal)
    before = prints.work
    keys = {}
    for column in family.columns:
        keys[column] = column.key(prints, goal)
    spent = prints.work - before
    m.loop_work += CALL_COST + spent
    spent = 4 * spent if spent > HUGE_GOAL else 0
    if candidates := family.candidates(keys):
        return _scan(m, Scan(frame, goal, family, keys, deepest), candidates, 0, spent)
    return _descend(m, frame, goal, family, keys, deepest, 0, spent)


def _begin(m: Machine, frame: Frame) -> Frame:
    """A coinductive goal that is not part of another's recursion."""
    if m.settings.search == "staged":
        fence_off(m, m.scope)
    if m.scope.search.goal and m.settings.search != "dfs":
        return without_repeats(m, frame, frame[0].looping.component)
    return frame


def _deepest(m: Machine, looping: Looping, rest: Frame) -> Deepest:
    """What the branch will have passed, with this goal."""
    parent = m.ancestor
    coinductive, inductive, negated = parent.deepest
    if looping.inductive:
        inductive = parent.depth + 1
    elif looping.declared:
        coinductive = parent.depth + 1
    if looping.negated and parent.family and is_negated(rest, EXIT):
        negated = parent.depth + 1
    return Deepest(coinductive, inductive, negated)


def _scan(m: Machine, scan: Scan, candidates: list[Ancestor], closed: int, spent: int) -> Frame | None:
    """Try the candidates from the last, and then the clauses. ``closed`` is 1 if a nearer one was a loop."""
    call, goal, family, keys, deepest, may_unroll = scan
    looping, mark = call[0].looping, len(m.trail)
    rule = rules.is_identical if looping.inductive else rules.LOOP_RULES[m.loop_rule or ""]
    for ancestor in reversed(candidates):
        before = m.visited
        loops = rule(m, goal, ancestor.goal)
        identical = len(m.trail) == mark
        if not identical:
            m.undo(mark)
        objection = loops and _objection(m, scan, ancestor)
        cost, m.visited = m.visited - before + TEST_COST, before
        spent += cost
        m.loop_work += cost
        if cost > FREE_TESTS:
            m.check_limits()
        if m.tracer:
            _trace(m, scan, ancestor, loops, objection)
        if loops and not objection:
            return None if looping.inductive else _close(m, scan, ancestor, identical, spent)
        family.waste += cost
    if not may_unroll:
        return None
    unrolling = (call, goal, family, keys, deepest, closed, max(0, spent - FREE_TESTS))
    return _unroll(m, unrolling) if closed else _descend(m, *unrolling)


def _objection(m: Machine, scan: Scan, ancestor: Ancestor) -> str | None:
    """Why a goal that passes the loop test is not in a loop with that ancestor."""
    looping = scan.call[0].looping
    if rules.passes_negation(scan.deepest, ancestor):
        raise no_fixed_point(scan.tested, m.ancestor, ancestor)
    if looping.inductive:
        return (
            "a coinductive goal lies between them"
            if rules.passes_coinductive(scan.deepest, ancestor)
            else None
        )
    if looping.declared:
        return None
    if rules.passes_inductive(scan.deepest, ancestor):
        return "it is undeclared, and an inductive goal lies between them"
    if (
        looping.tests
        and m.loop_rule == "restricted"
        and not rules.repeats_in_prolog(m, scan.tested, ancestor)
    ):
        return "it is undeclared and has tests, and the ancestor was called in another way"
    return None


def _trace(m: Machine, scan: Scan, ancestor: Ancestor, loops: bool, objection: Any) -> None:
    if not m.tracer:
        return
    if objection:
        m.tracer.emit("refused", scan.tested, ancestor.goal, objection)
    elif not scan.call[0].looping.inductive:
        m.tracer.loop_test(scan.tested, ancestor.goal, loops)
    elif loops:
        m.tracer.emit("fail", scan.tested, ancestor.goal, "inductive, and identical to an ancestor")


def _close(m: Machine, scan: Scan, ancestor: Ancestor, identical: bool, spent: int) -> Frame:
    """Close the loop. A goal identical to its ancestor has no other answers, unless a hook refuses this."""
    procedure, goal, rest = scan.call
    key = procedure.looping.key
    hook = hook_arity(m.program, key)
    is_short = m.ancestor.depth - ancestor.depth < SHORT_LOOP
    if hook or not (identical or (is_short and is_only_answer(m, goal, ancestor))):
        m.push((FURTHER, (scan, ancestor, identical, bool(hook) or is_short, spent), None))
    if not identical:
        m.unify_with(scan.tested, ancestor.goal, False)
    m.log.append(ancestor.position)
    count_loop(m, frozenset((key,)))
    if m.scope:
        m.scope.search.effects = m.effects
    return (CALL, ("call", (HOOK, goal, ancestor.whole)[: hook + 1]), aside(m, rest)) if hook else rest


@Procedure
def FURTHER(m: Machine, frame: Frame) -> Frame | None:
    """Go on with the ancestors above the one that closed the loop."""
    scan, ancestor, identical, is_settled, spent = frame[1]
    if not is_settled and is_only_answer(m, scan.call[1], ancestor):
        return None
    m.ancestry.move_to(m.ancestor)
    family = scan.family
    keys = {column: key for column, key in scan.keys.items() if column in family.columns}
    candidates = family.candidates(keys)
    above = bisect_left(candidates, ancestor.depth, key=lambda each: each.depth)
    scan = scan._replace(keys=keys, may_unroll=scan.may_unroll and not identical)
    return _scan(m, scan, candidates[:above], 1, spent)


def _unroll(m: Machine, unrolling: tuple[Any, ...]) -> Frame | None:
    """Try the clauses of a goal that could close a loop, if the search allows that now."""
    search, scope = m.settings.search, m.scope
    if search == "dfs" or (search == "staged" and (scope is None or scope.allows(m))):
        return _descend(m, *unrolling)
    if m.tracer:
        what = "search basic allows no" if search == "basic" else f"stage {scope.stage} allows no more"
        m.tracer.emit("fail", unrolling[1], detail=f"{what} unrolling")
    if search == "basic":
        m.notes[NOT_UNROLLED] = None
        return None
    return scope.put_off(m, (UNROLL, unrolling, None))


@Procedure
def UNROLL(m: Machine, frame: Frame) -> Frame | None:
    m.scope.search.effects = m.effects
    return _descend(m, *frame[1])


def _descend(
    m: Machine,
    frame: Frame,
    tested: Any,
    family: Family | None,
    keys: dict[Any, Any],
    deepest: Deepest,
    unrolled: int,
    cost: int,
) -> Frame | None:
    """Make the goal an ancestor, and try its clauses."""
    procedure, goal, rest = frame
    parent = m.ancestor
    ancestor = m.ancestor = _new(Ancestor)
    ancestor.goal, ancestor.whole = tested, goal
    ancestor.family, ancestor.keys, ancestor.parent = family, keys, parent
    ancestor.position, ancestor.mark = len(m.log), len(m.trail)
    ancestor.depth, ancestor.deepest, ancestor.has_effects = parent.depth + 1, deepest, False
    ancestor.unrolled, ancestor.cost = parent.unrolled + unrolled, parent.cost + cost
    if parent.depth >= m.settings.depth or parent.cost > m.settings.loop_work:
        name, arity = key_of(goal)
        limit = "depth" if parent.depth >= m.settings.depth else "loop_work"
        advice = OBSERVE if procedure.looping.inductive else PLAIN + OBSERVE
        raise m.settings.reached(limit, f"no loop down to {name}/{arity}", advice)
    if rest[0] is not EXIT:
        frame = (procedure, goal, (EXIT, parent, rest))
    return resolve(m, frame)


_new = object.__new__


@Procedure
def EXIT(m: Machine, frame: Frame) -> Frame:
    m.ancestor = frame[1]
    return frame[2]
