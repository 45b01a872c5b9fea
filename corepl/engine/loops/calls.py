"""How the calls of a looping predicate run: whether they keep ancestors, and which of those to try."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ...program.hooks import tested_part
from ...terms.core import Key, key_of
from ..clauses.resolution import resolve
from ..core.frames import CallFrame, Frame
from .ancestors import EXIT, Deepest, Family
from .closing import Scan, descend, scan_ancestors
from .descent import DESCENT_BUDGET, Descent
from .fences import fence_off, has_effects
from .negation import surroundings
from .plainly import fills_memory, go_on_plainly, runs_plainly
from .repeats import without_repeats
from .supposing import as_told, is_told

if TYPE_CHECKING:
    from .machine import LoopMachine

CALL_COST = 8  # the work of keeping one ancestor, in the units of a visited node
HUGE_GOAL = 50_000  # fingerprints cost a branch nothing until its goals grow by this much at a step


class Looping(NamedTuple):
    """What is known of a predicate that keeps ancestors."""

    key: Key
    component: frozenset[Key]
    inductive: bool
    declared: bool
    guesses: bool  # it has a base case, and nothing on its cycle of calls is declared or has a hook
    may_close: bool  # it is coinductive, or on a cycle of calls with a predicate that is
    template: tuple[str, ...] | None
    descent: Descent | None
    entangled: bool  # other looping goals, a negation or a condition may come between two of its goals
    negated: bool  # an odd number of negations may
    conditional: bool  # a negation or a condition may
    tests: bool  # it is undeclared, and reaches a built-in that is not logical
    must_repeat: bool  # it is undeclared beside library(coinduction), whose rule is not meant for it
    is_for_prolog: bool  # it would be plain if it had a way to end


def call_coinductive(m: LoopMachine, frame: CallFrame) -> Frame | None:
    return call_watched(m, frame) if m.loop_rule else resolve(m, frame)


def call_descending(m: LoopMachine, frame: CallFrame) -> Frame | None:
    """Enter a predicate whose recursion shrinks an argument."""
    looping = frame[0].looping
    if not (m.loop_rule or looping.inductive) or looping.descent.holds(m, frame[1], DESCENT_BUDGET):
        return resolve(m, frame)
    return call_watched(m, frame)


def continue_descending(m: LoopMachine, frame: CallFrame) -> Frame | None:
    """Its recursive call, which has the caller as its nearest ancestor only if that was watched."""
    family = m.ancestor.family
    if family is None or family is not m.ancestry.families.get(frame[0].predicate):
        return resolve(m, frame)
    return _look_again(m, frame, family)


def call_descending_mutually(m: LoopMachine, frame: CallFrame) -> Frame | None:
    """Any call in a mutual recursion that shrinks an argument.

    The first that is seen not to loop becomes an ancestor with no family, by which the others know.
    """
    looping, parent = frame[0].looping, m.ancestor
    if not (m.loop_rule or looping.inductive):
        return resolve(m, frame)
    if parent.family is None:
        if key_of(parent.goal) in looping.component:
            return resolve(m, frame)
    elif parent.family.component is looping.component:
        return _look_again(m, frame, parent.family)
    if looping.descent.holds(m, frame[1], DESCENT_BUDGET):
        return descend(m, frame, frame[1], None, {}, parent.deepest, 0, 0)
    return call_watched(m, frame)


def _look_again(m: LoopMachine, frame: CallFrame, family: Family) -> Frame | None:
    """The argument was open or long. Look further whenever the depth doubles, or the failed tests do."""
    m.ancestry.move_to(m.ancestor)
    depth, impatient = len(family.members), family.waste > family.patience
    if impatient or not depth & (depth - 1):
        holds = frame[0].looping.descent.holds(m, frame[1], 2 * DESCENT_BUDGET * (depth + family.waste // 4))
        if holds:
            return descend(m, frame, frame[1], None, {}, m.ancestor.deepest, 0, 0)
        if holds is None and impatient:
            family.patience *= 2  # finding the list's end will be cheaper than an index
    return call_watched(m, frame)


def call_watched(m: LoopMachine, frame: CallFrame) -> Frame | None:
    procedure, goal, rest = frame
    looping, ancestry, parent = procedure.looping, m.ancestry, m.ancestor
    if (looping.guesses and m.scope and m.scope.is_plain) or runs_plainly(m, looping):
        return resolve(m, frame)
    if ancestry.supposition and (below := ancestry.supposition.below) and is_told(m, frame, below):
        return as_told(m, frame, below)
    if m.work >= m.next_look_ahead and (looping.declared or looping.inductive) and m.is_hopeless(frame):
        if m.tracer:
            m.tracer.emit("fail", goal, detail="it can have no answer")
        return None
    if ancestry.top is not parent:
        ancestry.move_to(parent)
    family = ancestry.families.get(procedure.predicate)
    if family is None:
        family = ancestry.families[procedure.predicate] = Family(looping.component)
    members = family.members
    if members and members[-1].has_effects and not looping.declared:
        return resolve(m, frame)  # a closure has shown it to be plain
    if looping.is_for_prolog and members and ancestry.may_let_go and _has_run_long(m, family):
        return go_on_plainly(m, frame)
    if m.scope and looping.may_close:
        if is_outermost(m, looping.component):
            frame = _begin(m, frame)
        m.scope.search.effects = m.effects
    if looping.template:
        goal = tested_part(goal, looping.template)
    deepest = _deepest(m, looping, rest) if looping.entangled else parent.deepest
    prints = ancestry.prints
    if family.waste > family.patience and members and not m.tracer:
        m.work += family.reindex(m, prints, goal)
    before = prints.work
    keys = {}
    for column in family.columns:
        keys[column] = column.key(prints, goal)
    spent = prints.work - before
    m.work += CALL_COST + spent
    spent = 4 * spent if spent > HUGE_GOAL else 0
    if candidates := family.candidates(keys):
        return scan_ancestors(m, Scan(frame, goal, family, keys, deepest), candidates, 0, spent)
    return descend(m, frame, goal, family, keys, deepest, 0, spent)


def _has_run_long(m: LoopMachine, family: Family) -> bool:
    is_at_a_limit = m.ancestor.depth >= m.settings.depth or m.ancestor.cost > m.settings.loop_work
    return is_at_a_limit or fills_memory(m, len(family.members))


def is_outermost(m: LoopMachine, component: frozenset[Key]) -> bool:
    """Whether a goal of these predicates, called now, begins their recursion in the present search."""
    parent = m.ancestor
    recurs = parent.family and parent.family.component is component
    return not recurs or bool(m.scope and parent.depth == m.scope.search.depth)


def is_counted(m: LoopMachine) -> bool:
    """Whether the solutions of the present search are collected, or a side effect may show their number."""
    order = m.settings.search
    if m.scope is None or order == "dfs":
        return False
    return m.scope.search.is_collected or (order == "staged" and has_effects(m))


def _begin(m: LoopMachine, frame: CallFrame) -> CallFrame:
    if m.settings.search == "staged" and has_effects(m):
        fence_off(m, m.scope)
    return without_repeats(m, frame) if is_counted(m) else frame


def _deepest(m: LoopMachine, looping: Looping, rest: Frame) -> Deepest:
    """What the branch will have passed, with this goal."""
    parent = m.ancestor
    coinductive, inductive, negated, conditional = parent.deepest
    if looping.inductive:
        inductive = parent.depth + 1
    elif looping.declared:
        coinductive = parent.depth + 1
    above = parent.family
    if above and (looping.negated or (looping.conditional and above.component is looping.component)):
        is_odd, in_condition = surroundings(rest, EXIT)
        if is_odd and looping.negated:
            negated = parent.depth + 1
        elif is_odd or in_condition:
            conditional = parent.depth + 1
    return Deepest(coinductive, inductive, negated, conditional)
