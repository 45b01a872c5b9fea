"""The steps that need no frame: unifications, cuts, arithmetic, and built-ins that leave no choice point."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...program.goals import COMPARISONS
from ...program.registry import BUILTINS, PROTECTED
from ...terms.core import Var, key_of
from ...terms.effort import LONG_BITS, spend_on_integers
from ...terms.walk import variables
from ..core.frames import Procedure
from .code import Code
from .natives import direct
from .plan import TYPE_TESTS, Op, Step

_INTEGER_OPERATORS = {"+": "+", "-": "-", "*": "*", "mod": "%", "div": "//", "/\\": "&", "\\/": "|"}
_WORD = 1 << 63  # beyond this a product goes to is/2, which enforces the size limit
_DIGIT = (1 << 30) - 1  # Python compares these fastest


def is_direct(step: Step) -> bool:
    """Whether a step calls a built-in that no program can replace, with one solution and no effect."""
    if step.op is not Op.CALL and step.op is not Op.LIBRARY_CALL:
        return False
    builtin = BUILTINS.get(key := key_of(step.goal))
    if builtin is None or builtin.nondeterministic or builtin.nature in ("effect", "output") or not key[1]:
        return False
    return key in PROTECTED or (step.op is Op.LIBRARY_CALL and builtin.nature == "guide")


class Inliner(Code):
    """``link`` gives the procedure that runs a step in a frame."""

    def __init__(self, link: Callable[[Step], Procedure]) -> None:
        super().__init__()
        self.link = link
        self.goal: str | None = None  # the local that holds the present step's goal, if one does

    def inline(self, step: Step) -> None:
        goal = step.goal
        if step.op is Op.UNIFY:
            self.equation(goal[1], goal[2])
        elif step.op is Op.NOTE:
            self.record(goal)
        elif key_of(goal) == ("functor", 3):
            self.functor(goal)
        elif step.op is not Op.SIMPLE:
            self.call(goal)
        elif goal[0] in TYPE_TESTS:
            self.emit(f"if not {TYPE_TESTS[goal[0]].format(self.value(goal[1]))}: {self.failure}")
            self.record(goal)
        else:
            self.arithmetic(goal)

    def record(self, goal: Any) -> None:
        self.emit(f"m.log.append(({self.goal or self.build(goal)}, len(m.trail)))")

    def call(self, goal: Any) -> None:
        built = self.goal or self.build(goal)
        self.emit(f"if not {self.constant(direct(BUILTINS[key_of(goal)]))}(m, {built}): {self.failure}")

    def either(self, condition: str, fast: Callable[[], None], goal: Any) -> None:
        """Code for the usual case, and else the built-in itself."""
        before = set(self.ready)
        self.emit(f"if {condition}:")
        self.indent += 1
        fast()
        self.record(goal)
        self.ready = before
        self.indent -= 1
        self.emit("else:")
        self.indent += 1
        self.call(goal)
        self.indent -= 1

    def equation(self, left: Any, right: Any) -> None:
        """Build one side and unify the other with it: best a new variable, else a compound."""

        def merit(side: Any) -> int:
            return 1 if type(side) is not Var else 0 if side in self.ready else 2

        if merit(right) > merit(left):
            left, right = right, left
        self.receive(left, self.build(right))

    def functor(self, goal: Any) -> None:
        known = all(type(part) is not Var or part in self.ready for part in goal[2:])
        term = self.value(goal[1])

        def take_apart() -> None:
            self.receive(goal[2], f"{term}[0]")
            self.receive(goal[3], f"len({term}) - 1")

        if not known:
            return self.either(f"type({term}) is tuple and len({term}) > 1", take_apart, goal)
        name, arity = self.value(goal[2]), self.value(goal[3])
        is_new = f"type({term}) is Var and type({name}) is str and type({arity}) is int and 0 < {arity} < 99"
        built = f"({name}, *map({self.constant(_fresh)}, range({arity})))"
        self.either(is_new, lambda: self.emit(f"{term}.ref = {built}; m.trail.append({term})"), goal)

    def argument(self, goal: Any, otherwise: Callable[[], None]) -> None:
        """arg/3, which may have several solutions: ``otherwise`` writes the code that returns its frame."""
        position, term = self.value(goal[1]), self.value(goal[2])
        before = set(self.ready)
        self.emit(
            f"if not (type({position}) is int and type({term}) is tuple and 0 < {position} < len({term})):"
        )
        self.indent += 1
        otherwise()
        self.indent -= 1
        self.ready = before
        self.receive(goal[3], f"{term}[{position}]")
        self.record(goal)

    def arithmetic(self, goal: Any) -> None:
        """Integers are computed in line; anything else goes to the built-in."""
        name, left, right = goal
        inputs = right if name == "is" else (name, left, right)
        self.build(inputs)  # gives every input a value
        conditions: list[str] = []
        for variable in variables(inputs):
            self.deref(self.name(variable))
            conditions.append(f"type({self.name(variable)}) is int")
        first = "" if name == "is" else self.expression(left, conditions)
        second = self.expression(right, conditions)
        if first is None or second is None:
            return self.call(goal)

        def fast() -> None:
            if name == "is":
                self.receive(left, self.charged(second))
            else:
                self.emit(f"if not {first} {COMPARISONS[name]} {second}: {self.failure}")

        self.either(" and ".join(conditions) or "True", fast, goal)

    def charged(self, expression: str) -> str:
        """A local that holds an integer. Sums can grow without bound, so a long one is paid for."""
        value = self.temporary()
        self.emit(f"{value} = {expression}")
        is_long = f"({value} > {_DIGIT} or {value} < {-_DIGIT}) and {value}.bit_length() > {LONG_BITS}"
        self.emit(f"if {is_long}: {self.constant(spend_on_integers)}('+', {value})")
        return value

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
            conditions += [f"{right} > 0", f"{left} < {_WORD**2}"]
        if term[0] == "//":
            conditions.append(f"{left} >= 0")
        return f"({left} {_INTEGER_OPERATORS.get(term[0], '//')} {right})"


def _fresh(_: int) -> Var:
    variable = object.__new__(Var)
    variable.ref = None
    return variable
