"""Turns a clause into a Python function ``run(m, goal, rest, height)`` that returns the next frame.

The function unifies the head in line, runs the cuts, unifications and integer tests that come before
the first call, and builds frames for the rest. Every name, number and predicate reaches it as a
parameter, so users' text never becomes source code, and clauses of one shape share their code.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ...terms.core import Term, Var
from ...terms.walk import is_ground, variables
from ..frames import Procedure
from .plan import COMPARISONS, TYPE_TESTS, Op, Plan, Step

MAX_NODES = 1500  # larger or deeper clauses are interpreted
MAX_DEPTH = 24
_INLINE = (Op.CUT, Op.UNIFY, Op.SIMPLE, Op.NOTE)
_INTEGER_OPERATORS = {"+": "+", "-": "-", "*": "*", "mod": "%", "div": "//", "/\\": "&", "\\/": "|"}
_WORD = 1 << 63  # beyond this a product goes to is/2, which enforces the size limit


class TooLarge(Exception):
    pass


def compile_clause(
    head: Term, plan: Plan, link: Callable[[Step], Procedure], on_waking: Callable[..., Any] | None = None
) -> Callable[..., Any]:
    """``link`` gives the procedure that runs a step. Raises TooLarge.

    With ``on_waking`` the code is for a watched machine, and hands over to that if the head wakes a goal.
    """
    writer = _Writer(link)
    writer.clause(head, plan, on_waking)
    parameters = ", ".join(f"c{i}" for i in range(len(writer.constants)))
    lines = "\n".join(writer.lines)
    source = f"def make({parameters}):\n def run(m, goal, rest, height):\n{lines}\n return run"
    return _factory(source)(*writer.constants)


@lru_cache(maxsize=4096)
def _factory(source: str) -> Callable[..., Any]:
    namespace: dict[str, Any] = {"Var": Var, "new": object.__new__, "OPEN": (tuple, Var)}
    exec(compile(source, "<clause>", "exec"), namespace)
    return namespace["make"]


def _binding_nothing(head: Term, steps: list[Step]) -> list[bool]:
    """For each step, whether it is arithmetic that binds no variable from outside the clause."""
    old = set(variables(head))
    result = []
    for step in steps:
        name = step.goal[0] if step.op is Op.SIMPLE else None
        result.append(
            name in COMPARISONS or (name == "is" and type(step.goal[1]) is Var and step.goal[1] not in old)
        )
        old.update(variables(step.goal))
    return result


class _Writer:
    def __init__(self, link: Callable[[Step], Procedure]) -> None:
        self.link = link
        self.lines: list[str] = []
        self.constants: list[Any] = []
        self.locals: dict[Var, str] = {}
        self.ready: set[Var] = set()  # the variables that have a value at this point of the code
        self.indent = 2
        self.temporaries = 0
        self.nodes = 0

    def clause(self, head: Any, plan: Plan, on_waking: Callable[..., Any] | None) -> None:
        self.locals[plan.barrier] = "height"
        self.ready.add(plan.barrier)
        steps = plan.steps
        inline = _binding_nothing(head, steps) if on_waking else [step.op in _INLINE for step in steps]
        neck = [*inline, False].index(False)
        if on_waking and neck:
            self.emit("mark = len(m.trail)")
        if type(head) is tuple:
            self.arguments(head, "goal", 0)
        if on_waking and neck:
            self.emit("if m.waiting.stirred(mark):")
            self.emit(f" m.undo(mark); return {self.constant(on_waking)}(m, goal, rest, height)")
        for step in steps[:neck]:
            self.inline(step)
        for step in reversed(steps[neck:]):
            frame = f"rest = ({self.constant(self.link(step))}, {self.build(step.goal)}, rest)"
            self.emit(f"if m.staged: {frame}" if step.op in (Op.ENTER, Op.LEAVE) else frame)
        self.emit("return rest")

    def emit(self, line: str) -> None:
        self.lines.append(" " * self.indent + line)

    def constant(self, value: Any) -> str:
        self.constants.append(value)
        return f"c{len(self.constants) - 1}"

    def temporary(self) -> str:
        self.temporaries += 1
        return f"t{self.temporaries}"

    def name(self, variable: Var) -> str:
        return self.locals.setdefault(variable, f"v{len(self.locals)}")

    def first_use(self, term: Any) -> bool:
        """Whether the term is a variable without a value yet. The caller then gives it one."""
        if type(term) is not Var or term in self.ready:
            return False
        self.ready.add(term)
        return True

    def deref(self, name: str) -> None:
        self.emit(f"while type({name}) is Var and {name}.ref is not None: {name} = {name}.ref")

    def count(self, depth: int) -> None:
        self.nodes += 1
        if depth > MAX_DEPTH or self.nodes > MAX_NODES:
            raise TooLarge

    def build(self, term: Any, depth: int = 0) -> str:
        """An expression for the term. Lines that make its new variables are emitted first."""
        self.count(depth)
        if type(term) is Var:
            if self.first_use(term):
                self.emit(f"{self.name(term)} = new(Var); {self.name(term)}.ref = None")
            return self.name(term)
        if type(term) is not tuple or is_ground(term):
            return self.constant(term)
        parts = [self.build(argument, depth + 1) for argument in term[1:]]
        return f"({self.constant(term[0])}, {', '.join(parts)})"

    def arguments(self, pattern: Any, source: str, depth: int) -> None:
        """Take a compound apart, and unify its arguments with the pattern's."""
        later: list[tuple[Any, str]] = []
        targets = ["_"]
        for argument in pattern[1:]:
            if self.first_use(argument):
                targets.append(self.name(argument))
            else:
                targets.append(self.temporary())
                later.append((argument, targets[-1]))
        self.emit(f"{', '.join(targets)}, = {source}")
        for argument, target in later:
            self.unify(argument, target, depth + 1)

    def unify(self, pattern: Any, target: str, depth: int) -> None:
        self.count(depth)
        if type(pattern) is Var:
            self.unify_values(self.name(pattern), target)
        elif type(pattern) is str or type(pattern) is int:
            value = self.constant(pattern)
            self.deref(target)
            self.emit(f"if type({target}) is Var: {target}.ref = {value}; m.trail.append({target})")
            wrong_type = f" or type({target}) is not int" if type(pattern) is int else ""
            self.emit(f"elif {target} != {value}{wrong_type}: return None")
        elif type(pattern) is not tuple or is_ground(pattern):
            self.emit(f"if not m.unify_with({target}, {self.constant(pattern)}, False): return None")
        else:
            self.unify_compound(pattern, target, depth)

    def unify_values(self, value: str, target: str) -> None:
        self.deref(target)
        self.emit(f"if type({target}) is Var and type({value}) not in OPEN:")
        self.emit(f" {target}.ref = {value}; m.trail.append({target})")
        self.emit(f"elif not m.unify_with({target}, {value}, m.checking): return None")

    def unify_compound(self, pattern: Any, target: str, depth: int) -> None:
        before = set(self.ready)
        self.deref(target)
        self.emit(f"if type({target}) is tuple:")
        self.indent += 1
        self.emit(
            f"if {target}[0] != {self.constant(pattern[0])} or len({target}) != {len(pattern)}: return None"
        )
        self.arguments(pattern, target, depth)
        self.indent -= 1
        self.emit(f"elif type({target}) is Var:")
        self.indent += 1
        self.ready = before
        for variable in variables(pattern):
            if variable in before:  # a variable's first occurrence needs no occurs check
                old = self.name(variable)
                self.emit(
                    f"if type({old}) in OPEN and m.checking and m.occurs_in({target}, {old}): return None"
                )
        self.emit(f"{target}.ref = {self.build(pattern, depth)}; m.trail.append({target})")
        self.indent -= 1
        self.emit("else: return None")

    def inline(self, step: Step) -> None:
        goal = step.goal
        if step.op is Op.CUT:
            self.emit(f"del m.choices[{self.name(goal)}:]")
        elif step.op is Op.UNIFY:
            self.equation(goal[1], goal[2])
        elif step.op is Op.NOTE:
            self.record(goal)
        elif goal[0] in TYPE_TESTS:
            value = self.temporary()
            self.emit(f"{value} = {self.build(goal[1])}")
            self.deref(value)
            self.emit(f"if not {TYPE_TESTS[goal[0]].format(value)}: return None")
            self.record(goal)
        else:
            self.arithmetic(step)

    def record(self, goal: Any) -> None:
        self.emit(f"m.log.append(({self.build(goal)}, len(m.trail)))")

    def equation(self, left: Any, right: Any) -> None:
        """Build one side and unify the other with it: best a new variable, else a compound."""

        def merit(side: Any) -> int:
            return 1 if type(side) is not Var else 0 if side in self.ready else 2

        if merit(right) > merit(left):
            left, right = right, left
        target = self.temporary()
        self.emit(f"{target} = {self.build(right)}")
        if self.first_use(left):
            self.emit(f"{self.name(left)} = {target}")
        else:
            self.unify(left, target, 0)

    def arithmetic(self, step: Step) -> None:
        """Integers are computed in line; anything else goes to the built-in."""
        name, left, right = step.goal
        inputs = right if name == "is" else (name, left, right)
        self.build(inputs)  # gives every input a value
        conditions: list[str] = []
        for variable in variables(inputs):
            self.deref(self.name(variable))
            conditions.append(f"type({self.name(variable)}) is int")
        first = "" if name == "is" else self.expression(left, conditions)
        second = self.expression(right, conditions)
        fresh = name == "is" and type(left) is Var and left not in self.ready
        if not fresh:
            self.build(left)
        if first is not None and second is not None:
            self.emit(f"if {' and '.join(conditions) or 'True'}:")
            self.indent += 1
            before = set(self.ready)
            if name != "is":
                self.emit(f"if not {first} {COMPARISONS[name]} {second}: return None")
            elif self.first_use(left):
                self.emit(f"{self.name(left)} = {second}")
            else:
                value, target = self.temporary(), self.temporary()
                self.emit(f"{value} = {second}; {target} = {self.build(left)}")
                self.unify_values(value, target)
            self.record(step.goal)
            self.ready = before
            self.indent -= 1
            self.emit("else:")
        else:
            self.emit("if True:")
        self.indent += 1
        procedure = self.constant(self.link(step))
        self.emit(f"if {procedure}.run(m, ({procedure}, {self.build(step.goal)}, rest)) is None: return None")
        self.indent -= 1

    def expression(self, term: Any, conditions: list[str], depth: int = 0) -> str | None:
        """Python for an integer expression, which is right when the conditions hold."""
        self.count(depth)
        if type(term) is Var:
            return self.name(term)
        if type(term) is int:
            return self.constant(term)
        if type(term) is not tuple or len(term) != 3 or term[0] not in (*_INTEGER_OPERATORS, "//"):
            return None
        left, right = (self.expression(operand, conditions, depth + 1) for operand in term[1:])
        if left is None or right is None:
            return None
        if term[0] == "*":
            conditions += [f"{-_WORD} < {factor} < {_WORD}" for factor in (left, right)]
        elif term[0] in ("mod", "div", "//"):
            conditions.append(f"{right} > 0")
        if term[0] == "//":
            conditions.append(f"{left} >= 0")
        return f"({left} {_INTEGER_OPERATORS.get(term[0], '//')} {right})"
