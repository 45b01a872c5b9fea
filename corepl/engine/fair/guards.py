"""What a fair run needs to know of a clause: which goals decide whether it is taken."""

from __future__ import annotations

from itertools import takewhile
from typing import NamedTuple

from ...program.clause import Clause
from ...program.database import Program
from ...program.purity import natures
from ..clauses.plan import TYPE_TESTS, Op, Step, plan_of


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


def step_natures(program: Program, step: Step) -> set[str]:
    """What a step may do besides pure logic. A branch may do anything."""
    if step.op is Op.UNIFY or step.op is Op.NOTE:
        return set()
    return {"unknown"} if step.op is Op.BRANCH else natures(program, step.goal, step.op is not Op.CALL)
