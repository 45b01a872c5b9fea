"""A goal meets its ancestors: it closes on each that the rules allow, nearest first, and then is unrolled."""

from __future__ import annotations

from bisect import bisect_left
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import OBSERVE, PLAIN
from ...program.callgraph import reaches_dynamic
from ...program.hooks import HOOK, hook_arity
from ...terms.core import Key, key_of
from ..clauses.control import CALL
from ..clauses.resolution import resolve
from ..core.frames import CallFrame, Frame, Procedure, off_the_record
from . import rules
from .ancestors import EXIT, Ancestor, Deepest, Family
from .assumptions import count_loop
from .fences import changes_state
from .negation import unstratified_loop
from .stages import NOT_UNROLLED, SPENT
from .supposing import as_supposed, hides_negation
from .turns import Bookmark, may_guess, only_repeats
from .uniqueness import SHORT_LOOP, is_only_answer, may_be_refused

if TYPE_CHECKING:
    from .machine import LoopMachine

TEST_COST = 3  # in the units of a visited node
FREE_TESTS = 60  # what each goal may spend without its branch being charged
CLOSING_COST = 10


class Scan(NamedTuple):
    """A goal that is being tried against its ancestors."""

    call: CallFrame
    tested: Any  # what the loop test reads of it
    family: Family
    keys: dict[Any, Any]
    deepest: Deepest
    may_unroll: bool = True
    bookmark: Bookmark | None = None  # if its first loop made one


def scan_ancestors(
    m: LoopMachine, scan: Scan, candidates: list[Ancestor], closed: int, spent: int
) -> Frame | None:
    """Try the candidates from the last, and then the clauses. ``closed`` is 1 if a nearer one was a loop."""
    call, goal, family, keys, deepest, may_unroll, bookmark = scan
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
        m.work += cost
        if cost > FREE_TESTS:
            m.check_limits()
        if m.tracer:
            _trace(m, scan, ancestor, loops, objection)
        if loops and not objection:
            return _close(m, scan, ancestor, identical, spent) if _loop_holds(m, scan, ancestor) else None
        family.waste += cost
    if not may_unroll:
        m.turns.reach(bookmark, unrolls=False)
        return None
    unrolling = (call, goal, family, keys, deepest, closed, max(0, spent - FREE_TESTS))
    return _unroll(m, unrolling, bookmark) if closed else descend(m, *unrolling)


def _objection(m: LoopMachine, scan: Scan, ancestor: Ancestor) -> str | None:
    """Why a goal that passes the loop test is not in a loop with that ancestor."""
    looping = scan.call[0].looping
    may_differ = looping.must_repeat or (
        looping.tests if m.loop_rule == "restricted" else looping.is_for_prolog
    )
    if may_differ and not looping.inductive and not rules.repeats_in_prolog(m, scan.tested, ancestor):
        why = " and has tests" if looping.tests else ""
        return f"it is undeclared{why}, and the ancestor was called in another way"
    if rules.passes_negation(scan.deepest, ancestor):
        raise unstratified_loop(scan.tested, m.ancestor, ancestor)
    if looping.inductive:
        goes_on = rules.passes_coinductive(scan.deepest, ancestor)
        return "a coinductive goal lies between them" if goes_on else None
    if not looping.declared and rules.passes_inductive(scan.deepest, ancestor):
        return "it is undeclared, and an inductive goal lies between them"
    return None


def _loop_holds(m: LoopMachine, scan: Scan, ancestor: Ancestor) -> bool:
    looping, supposition = scan.call[0].looping, m.ancestry.supposition
    if supposition and (holds := as_supposed(m, ancestor)) is not None:
        return holds
    if rules.passes_condition(scan.deepest, ancestor) and (supposition is None or supposition.is_contrary):
        has_hook = not looping.inductive and hook_arity(m.program, looping.key)
        if not has_hook and hides_negation(m, ancestor, scan.deepest.conditional, looping.inductive, _retry):
            raise unstratified_loop(scan.tested, m.ancestor, ancestor)
    return not looping.inductive


def _retry(m: LoopMachine, again: Ancestor, rest: Frame) -> Frame | None:
    call = (m.procedure(key_of(again.whole), False), again.whole, rest)
    return descend(m, call, again.goal, again.family, {}, again.deepest, 0, 0)


def _trace(m: LoopMachine, scan: Scan, ancestor: Ancestor, loops: bool, objection: Any) -> None:
    if not m.tracer:
        return
    if objection:
        m.tracer.emit("refused", scan.tested, ancestor.goal, objection)
    elif not scan.call[0].looping.inductive:
        m.tracer.loop_test(scan.tested, ancestor.goal, loops)
    elif loops:
        m.tracer.emit("fail", scan.tested, ancestor.goal, "inductive, and identical to an ancestor")


def _close(m: LoopMachine, scan: Scan, ancestor: Ancestor, identical: bool, spent: int) -> Frame | None:
    """Close the loop. A goal identical to its ancestor has no other answers, unless a hook refuses this."""
    procedure, goal, rest = scan.call
    key = procedure.looping.key
    hook = hook_arity(m.program, key)
    is_guess = may_guess(m, procedure.looping)
    m.turns.follows_prolog = False
    if is_guess and identical and m.seen.of_state() != ancestor.sightings:
        m.turns.reach(scan.bookmark, unrolls=False)  # each repeat of a solution may go another way
        m.turns.stop_guessing()
        return resolve(m, scan.call)
    if identical:
        settles_now, is_last = True, not is_guess or only_repeats(m, scan.call, ancestor)
    else:
        settles_now = m.ancestor.depth - ancestor.depth < SHORT_LOOP and not _may_gain_clauses(m, key)
        is_last = settles_now and not hook and is_only_answer(m, goal, ancestor)
    if is_last and not hook:
        m.turns.reach(scan.bookmark, unrolls=False)
        if not identical and may_be_refused(m, scan.call, ancestor):
            m.push((IF_REFUSED, (scan, ancestor, m.work, spent), None))
    else:
        if is_guess and not scan.bookmark:
            scan = scan._replace(bookmark=m.turns.guess(scan.call))
        m.push((FURTHER, (scan, ancestor, is_last, bool(hook) or settles_now, spent), None))
    if not identical:
        m.unify_with(scan.tested, ancestor.goal, False)
    m.log.append(ancestor.position)
    m.work += CLOSING_COST
    count_loop(m, frozenset((key,)))
    if m.scope:
        m.scope.search.effects = m.effects
    if not hook:
        return rest
    return (
        CALL,
        ("call", (HOOK, goal, ancestor.whole)[: hook + 1]),
        off_the_record(m, m.ancestry.root, rest),
    )


def _may_gain_clauses(m: LoopMachine, key: Key) -> bool:
    """Whether the goals after a loop may change what unrolling it would find."""
    return bool(m.scope) and reaches_dynamic(m.program, key) and changes_state(m)


@Procedure
def IF_REFUSED(m: LoopMachine, frame: Frame) -> Frame | None:
    """A goal with only one answer is unrolled after all, if the occurs check may have failed that."""
    scan, ancestor, work, spent = frame[1]
    if not m.occurs_refused or ancestor.was_solved_since(work):
        return None
    return (FURTHER, (scan, ancestor, False, True, spent), None)


SPENT[IF_REFUSED] = lambda choice: True  # that is asked only once the ancestor has its answer


@Procedure
def FURTHER(m: LoopMachine, frame: Frame) -> Frame | None:
    """Go on with the ancestors above the one that closed the loop."""
    scan, ancestor, is_last, is_settled, spent = frame[1]
    goal = scan.call[1]
    is_settled = is_settled or (m.occurs_refused and may_be_refused(m, scan.call, ancestor))
    if (not is_settled and is_only_answer(m, goal, ancestor)) or m.has_one_stream(goal, ancestor):
        m.turns.reach(scan.bookmark, unrolls=False)
        return None
    m.ancestry.move_to(m.ancestor)
    family = scan.family
    keys = {column: key for column, key in scan.keys.items() if column in family.columns}
    candidates = family.candidates(keys)
    above = bisect_left(candidates, ancestor.depth, key=lambda each: each.depth)
    scan = scan._replace(keys=keys, may_unroll=scan.may_unroll and not is_last)
    return scan_ancestors(m, scan, candidates[:above], 1, spent)


def _unroll(m: LoopMachine, unrolling: tuple[Any, ...], bookmark: Bookmark | None) -> Frame | None:
    """Try the clauses of a goal that could close a loop, if the search allows that now."""
    search, scope = m.settings.search, m.scope
    if search == "dfs" or (search == "staged" and (scope is None or scope.allows(m))):
        return descend(m, *unrolling) if m.turns.reach(bookmark, unrolls=True) else None
    if m.tracer:
        what = "search basic allows no" if search == "basic" else f"stage {scope.stage} allows no more"
        m.tracer.emit("fail", unrolling[1], detail=f"{what} unrolling")
    if search == "basic":
        m.notes[NOT_UNROLLED] = None
        return None
    return scope.put_off(m, (UNROLL, (unrolling, bookmark), None))


@Procedure
def UNROLL(m: LoopMachine, frame: Frame) -> Frame | None:
    unrolling, bookmark = frame[1]
    m.scope.search.effects = m.effects
    return descend(m, *unrolling) if m.turns.reach(bookmark, unrolls=True) else None


def descend(
    m: LoopMachine,
    frame: CallFrame,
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
    ancestor = m.ancestor = Ancestor()
    ancestor.goal, ancestor.whole = tested, goal
    ancestor.family, ancestor.keys, ancestor.parent = family, keys, parent
    ancestor.position, ancestor.mark = len(m.log), len(m.trail)
    ancestor.depth, ancestor.deepest, ancestor.resumed_at = parent.depth + 1, deepest, 0
    ancestor.has_effects, ancestor.tried_for, ancestor.sightings = False, (), m.seen.of_state()
    ancestor.contrasts, ancestor.parkings = m.seen.contrasts, m.store.parkings
    ancestor.unrolled, ancestor.cost = parent.unrolled + unrolled, parent.cost + cost
    if parent.depth >= m.settings.depth or parent.cost > m.settings.loop_work:
        if may_guess(m, procedure.looping) and m.turns.passes_limit():
            m.ancestor = parent
            return resolve(m, frame)
        name, arity = key_of(goal)
        limit = "depth" if parent.depth >= m.settings.depth else "loop_work"
        advice = (OBSERVE,) if procedure.looping.inductive else (PLAIN, OBSERVE)
        raise m.settings.reached(limit, f"no loop down to {name}/{arity}", *advice)
    if rest[0] is not EXIT:
        frame = (procedure, goal, (EXIT, parent, rest))
    return resolve(m, frame)
