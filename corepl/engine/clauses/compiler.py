"""Turns a clause into a Python function ``run(m, goal, rest, height)`` that returns the next frame.

The function unifies the head, logs the clause, runs in line the steps before the first call, its *neck*, and
builds frames for the rest. The caller leaves a choice point only afterwards, and none if the neck has a cut.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ...program.clause import Clause
from ...program.goals import COMPARISONS
from ...terms.core import Var, key_of
from ...terms.walk import is_ground
from ..core.frames import FAILING, Procedure
from .inlining import Inliner, is_direct
from .plan import TYPE_TESTS, Op, Plan, Step

MAX_ARGS = 4  # calls of arg/3 in one neck, since each repeats the code for the frames
_INLINE = (Op.CUT, Op.UNIFY, Op.SIMPLE, Op.NOTE)
_MARKS = (Op.ENTER, Op.LEAVE)


class Compiled(NamedTuple):
    run: Callable[..., Any]
    commits: bool  # whether it has cut off the other clauses when it returns a frame


def compile_clause(clause: Clause, plan: Plan, link: Callable[[Step], Procedure]) -> Compiled:
    """``link`` gives the procedure that runs a step. Raises TooLarge."""
    writer, steps = _Writer(link, plan), plan.steps
    neck = _neck(steps)
    writer.head(clause)
    for place, step in enumerate(steps[:neck]):
        if step.op is Op.CUT:
            writer.cut(step.goal)
        elif _is_arg(step):
            writer.argument(step.goal, lambda place=place: writer.frames(steps[place:]))  # type: ignore[misc]
        elif step.op not in _MARKS:
            writer.inline(step)
    writer.frames(steps[neck:])
    return Compiled(
        writer.function("m, goal, rest, height", plan.is_made),
        any(step.op is Op.CUT for step in steps[:neck]),
    )


def compile_watched(clause: Clause, plan: Plan, link: Callable[[Step], Procedure]) -> Callable[..., Any]:
    """For a machine with parked goals, which must run before any cut or test once they are woken."""
    writer, steps = _Writer(link, plan), plan.steps
    neck = leading_arithmetic(steps)
    if neck:
        writer.emit("mark = len(m.trail)")
    writer.head(clause)
    may_have_bound = True
    for place, step in enumerate(steps[:neck]):
        if may_have_bound:
            before = set(writer.ready)
            writer.emit("if len(m.trail) > mark and m.store.stirred(mark):")
            writer.indent += 1
            writer.frames(steps[place:])
            writer.indent, writer.ready = writer.indent - 1, before
        result = step.goal[1]
        may_have_bound = step.goal[0] == "is" and (type(result) is not Var or result in writer.ready)
        writer.inline(step)
    writer.frames(steps[neck:])
    return writer.function("m, goal, rest, height", plan.is_made)


def _is_arg(step: Step) -> bool:
    return (step.op is Op.CALL or step.op is Op.LIBRARY_CALL) and key_of(step.goal) == ("arg", 3)


def _neck(steps: list[Step]) -> int:
    """How many steps run in line. The goals before a cut need no search of their own if they all do."""
    neck = args = 0
    inside = False
    for place, step in enumerate(steps, 1):
        if step.op in _MARKS and not args:
            inside = step.op is Op.ENTER
        elif _is_arg(step) and not inside and args < MAX_ARGS:
            args += 1
        elif not (step.op in _INLINE or is_direct(step)) or (step.op is Op.CUT and args):
            break
        neck = neck if inside else place
    return neck


def leading_arithmetic(steps: list[Step]) -> int:
    """How many of the first steps are arithmetic."""
    is_arithmetic = [step.op is Op.SIMPLE and step.goal[0] in (*COMPARISONS, "is") for step in steps]
    return [*is_arithmetic, False].index(False)


class _Writer(Inliner):
    def __init__(self, link: Callable[[Step], Procedure], plan: Plan) -> None:
        super().__init__(link)
        self.barrier, self.is_made = plan.barrier, plan.is_made
        self.locals[plan.barrier] = "height"
        self.ready.add(plan.barrier)

    def head(self, clause: Clause) -> None:
        if type(clause.head) is tuple:
            self.arguments(clause.head, "goal", 0)
        self.emit(f"m.log.append({self.constant(clause)})")

    def cut(self, barrier: Var) -> None:
        if barrier is not self.barrier:
            self.emit(f"del m.choices[{self.name(barrier)}:]")
        self.failure = f"return {self.constant(FAILING)}"

    def frames(self, steps: list[Step]) -> None:
        for step in reversed(steps):
            procedure = _Site(self.link, step, self.is_made) if step.op is Op.SIMPLE else self.link(step)
            frame = f"rest = ({self.constant(procedure)}, {self.build(step.goal)}, rest)"
            self.emit(f"if m.staged: {frame}" if step.op in _MARKS else frame)
        self.emit("return rest")


class _Site(Procedure):
    """Runs the frames of one arithmetic goal or type test, whose shape it knows. Compiled when first run."""

    __slots__ = ("predicate",)

    def __init__(self, link: Callable[[Step], Procedure], step: Step, is_made: bool) -> None:
        call: Any = link(step)

        def compile_and_run(m: Any, frame: Any) -> Any:
            writer = Inliner(link)
            writer.goal = "goal"
            writer.emit("_, goal, rest = frame")
            _take_apart(writer, step.goal, "goal")
            writer.inline(step)
            writer.emit("return rest")
            self.run = self.plain = writer.function("m, frame", is_made)
            return self.run(m, frame)

        super().__init__(compile_and_run)
        self.predicate = call.predicate
        if step.goal[0] in TYPE_TESTS:  # it may have to demand its argument
            self.watched = lambda m, frame: (call.watched or call.run)(m, (call, frame[1], frame[2]))


def _take_apart(writer: Inliner, term: Any, source: str) -> None:
    """The source was built from this very term, so nothing need be tested."""
    names = [writer.name(part) if writer.first_use(part) else writer.temporary() for part in term[1:]]
    writer.emit(f"_, {', '.join(names)} = {source}")
    for part, name in zip(term[1:], names, strict=True):
        if type(part) is tuple and not is_ground(part):
            _take_apart(writer, part, name)
