"""What a fair run needs to know of a clause: which goals decide whether it is taken."""

from __future__ import annotations

from itertools import takewhile
from typing import NamedTuple

from ..program.callgraph import components
from ..program.clause import Clause
from ..program.database import Predicate, Program
from ..program.goals import calls
from ..program.registry import BUILTINS
from ..terms.core import Key, key_of
from .plan import TYPE_TESTS, Op, Step, plan_of

_ALWAYS_LOGICAL = {("=", 2), ("true", 0), ("fail", 0), ("false", 0), (",", 2), (";", 2), ("|", 2)}
_TESTS = {("!", 0), ("->", 2), ("*->", 2), ("\\+", 1)}


class Guarded(NamedTuple):
    commits: bool  # whether the clause has a cut or a condition
    guard: list[Step]  # the goals before it
    body: list[Step]
    tests: list[Step]  # the arithmetic at the start of the body


def guarded(clause: Clause) -> Guarded | None:
    """The clause as guard and body, or None if it cuts in a way that only Prolog's order can honour."""
    steps = [step for step in plan_of(clause).steps if step.op is not Op.ENTER and step.op is not Op.LEAVE]
    barrier = plan_of(clause).barrier
    cuts = [place for place, step in enumerate(steps) if step.op in (Op.CUT, Op.SOFT_CUT)]
    if len(cuts) > 1 or any(steps[cut].op is Op.SOFT_CUT or steps[cut].goal is not barrier for cut in cuts):
        return None
    if any(step.op is Op.BRANCH and step.goal[-1] is barrier for step in steps):
        return None
    if cuts:
        return Guarded(True, steps[: cuts[0]], steps[cuts[0] + 1 :], [])
    tests = takewhile(lambda step: step.op is Op.SIMPLE and step.goal[0] not in TYPE_TESTS, steps)
    return Guarded(False, [], steps, list(tests))


def natures(program: Program, step: Step) -> set[str]:
    """The natures of all that a step may run. A meta-call or a branch may do anything."""
    if step.op is Op.UNIFY or step.op is Op.NOTE:
        return set()
    if step.op is Op.BRANCH:
        return {"test", "effect"}
    return _natures(program, key_of(step.goal), step.op is not Op.CALL)


def _natures(program: Program, key: Key | None, in_library: bool) -> set[str]:
    if key in _ALWAYS_LOGICAL:
        return set()
    predicate = program.definition(key, in_library) if key else None
    if predicate is None:
        nature = BUILTINS[key].nature if key in BUILTINS else "test" if key in _TESTS else "effect"
        return set() if nature in ("logical", "guide") else {nature}
    known: dict[Predicate, set[str]] = program.derived.setdefault("natures", {})

    def called(caller: Predicate) -> set[Key | None]:
        rules = [clause for clause in caller.clauses if not clause.is_fact]
        return {call.key for clause in rules for call in calls(clause.body, connectives=True)}

    def callees(caller: Predicate) -> list[Predicate]:
        found = [program.definition(callee, caller.in_library) for callee in called(caller) if callee]
        return [callee for callee in found if callee]

    for members in components([predicate], callees, known):
        result: set[str] = set()
        known.update(dict.fromkeys(members, result))
        for member in members:
            for callee in called(member):
                result |= _natures(program, callee, member.in_library)
    return known[predicate]
