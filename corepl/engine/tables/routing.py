"""Which predicates' goals are remembered, and how their calls run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...program.callgraph import call_graph
from ...program.database import Program
from ...program.goals import calls
from ...program.hooks import bends
from ...program.kinds import kind_of, needs_ancestors
from ...terms.core import Key
from ..core.frames import CallFrame, Frame, Run
from ..loops.plainly import runs_plainly
from .answering import answer
from .attempts import call_goal
from .coclauses import bounded
from .goals import Remembered
from .helpers import call_helper
from .recursions import Recursion
from .repeats import Usage, search
from .tabled import call_tabled

if TYPE_CHECKING:
    from ..core.frames import Call
    from .machine import TableMachine

_IMPURE = {"effect", "output", "freezing"}


def table_runs(program: Program, outer: Call, run: Run, inner_run: Run) -> tuple[Run, Run]:
    """How a defined predicate's calls run, given how they would with no table."""
    predicate = outer.predicate
    if predicate.in_library:
        return run, inner_run
    if is_tabled(program, predicate.key):
        return call_tabled, call_tabled
    loops = needs_ancestors(program, predicate.key)
    if loops and (recursion := _remembering(program, outer)):
        remembered = Remembered(outer, recursion, not outer.looping.inductive, outer.looping.declared)
        run, inner_run = _remembered(remembered, run), _remembered(remembered, inner_run)
    elif (not loops or outer.looping.descent) and _is_helper(program, outer):
        run, inner_run = _helper(run), _helper(inner_run)
    if "flexible" in predicate.declarations:
        return bounded(run), bounded(inner_run)
    return run, inner_run


def is_tabled(program: Program, key: Key) -> bool:
    return "table" in program.predicate(key).declarations and kind_of(program, key).name != "coinductive"


def _remembering(program: Program, call: Call) -> Recursion | None:
    """The predicate's recursion, if its goals are remembered."""
    key, looping = call.predicate.key, call.looping
    members = looping.component
    known: dict[frozenset[Key], Recursion | None] = program.derived.setdefault("recursions", {})
    if members not in known:
        found = Recursion(program, key)
        is_apart = any(is_tabled(program, member) or bends(program, member) for member in members)
        known[members] = None if is_apart or found.natures & _IMPURE else found
    recursion = known[members]
    if (
        recursion
        and _only_descends(call)
        and recursion.linear
        and "flexible" not in call.predicate.declarations
    ):
        return recursion if looping.declared and _chooses_its_way(program, call) else None
    return recursion


def _only_descends(call: Call) -> bool:
    """Whether it is a direct recursion down an argument. A mutual one often runs an automaton."""
    return call.looping.descent is not None and len(call.looping.component) == 1


def _chooses_its_way(program: Program, call: Call) -> bool:
    """Whether a recursion down an argument may come to one goal by two ways."""
    predicate = call.predicate
    ways = [[each.key for each in calls(rule.normal, program.find)] for rule in predicate.rules]
    before = [keys[: keys.index(predicate.key)] for keys in ways if predicate.key in keys]
    return len(before) > 1 or any(key and program.definition(key) for keys in before for key in keys)


def _is_helper(program: Program, call: Call) -> bool:
    """Whether a declared recursion can reach it, and it may have a choice and then go on to another call."""
    key, graph = call.predicate.key, call_graph(program)
    if "helpers" not in program.derived:
        kinds = {"coinductive", "inductive", "flexible"}
        declared = [each.key for each in program.predicates() if not kinds.isdisjoint(each.declarations)]
        program.derived["helpers"] = set(graph.reachable(declared))
    if key not in program.derived["helpers"] or bends(program, key):
        return False
    return any(
        sum(each.key is None or program.definition(each.key) is not None for each in calls(rule.normal)) > 1
        for rule in call.predicate.rules
    )


def _remembered(predicate: Remembered, run: Run) -> Run:
    recursion = predicate.recursion
    is_walk = _only_descends(predicate.call) and not predicate.declared
    looping = predicate.call.looping
    guesses = looping.guesses
    is_tabled_at_once = recursion.depends_on_ancestors  # or its goals' counts would change with the switch

    def call(m: TableMachine, frame: CallFrame) -> Frame | None:
        tables = m.tables
        _, goal, _ = frame
        if is_walk and tables.attempt is None and not m.ancestor.depth:
            return run(m, frame)  # down a finite term, as in Prolog
        if (guesses and m.scope and m.scope.is_plain) or runs_plainly(m, looping):
            return run(m, frame)
        usage = tables.usage.get(recursion)
        if usage is None:
            usage = tables.usage[recursion] = Usage(m)
        if usage.was_given_up or (predicate.coinductive and not m.loop_rule):
            return run(m, frame)
        attempt = tables.attempt
        if attempt is not None:
            is_own = attempt.goal.predicate.recursion is recursion
            if is_own or usage.tabling or recursion.opaque or attempt.goal.predicate.without_loops:
                evidence = attempt.goal.evidence_below(predicate.key) if is_own and predicate.evidence else ()
                name = tables.keys.name(goal, evidence)
                if name is not None:
                    return call_goal(m, frame, attempt, predicate, name)
                if is_own or recursion.opaque:
                    return run(m, frame)
        if is_tabled_at_once:
            usage.tabling = True
        elif not usage.tabling:
            usage.calls += 1
            if usage.calls < usage.next_look or not usage.sees_repeats(m, predicate, goal):
                if usage.visit and usage.visit.state != "open":
                    return run(m, frame)
                return search(m, frame, usage, predicate, run)
            usage.tabling = True
        return answer(m, frame, usage, predicate, run)

    return call


def _helper(run: Run) -> Run:
    def call(m: TableMachine, frame: CallFrame) -> Frame | None:
        attempt = m.tables.attempt
        return run(m, frame) if attempt is None else call_helper(m, frame, attempt, run)

    return call
