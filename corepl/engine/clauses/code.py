"""Python source that builds terms and unifies with patterns.

Every name, number and predicate reaches the code as a parameter, so users' text never becomes source, and
clauses of one shape share their code.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ...terms.core import Var
from ...terms.effort import spend
from ...terms.walk import is_ground, variables

MAX_NODES = 1500  # larger or deeper clauses are interpreted
MAX_DEPTH = 24


class TooLarge(Exception):
    pass


@lru_cache(maxsize=4096)
def _factory(source: str) -> Callable[..., Any]:
    namespace: dict[str, Any] = {"Var": Var, "new": object.__new__, "OPEN": (tuple, Var)}
    exec(compile(source, "<clause>", "exec"), namespace)
    return namespace["make"]


class Code:
    """The body of one function, line by line."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.constants: list[Any] = []
        self.locals: dict[Var, str] = {}
        self.ready: set[Var] = set()  # the variables that have a value at this point of the code
        self.failure = "return None"
        self.indent = 2
        self.temporaries = 0
        self.nodes = 0

    def function(self, parameters: str, is_charged: bool) -> Callable[..., Any]:
        constants = ", ".join(f"c{i}" for i in range(len(self.constants)))
        lines = "\n".join(self.lines)
        if is_charged:
            spend(len(lines))
        return _factory(f"def make({constants}):\n def run({parameters}):\n{lines}\n return run")(
            *self.constants
        )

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
            self.emit(f"elif {target} != {value}{wrong_type}: {self.failure}")
        elif type(pattern) is not tuple or is_ground(pattern):
            self.emit(f"if not m.unify_with({target}, {self.constant(pattern)}, False): {self.failure}")
        else:
            self.unify_compound(pattern, target, depth)

    def unify_values(self, value: str, target: str) -> None:
        self.deref(target)
        self.deref(value)
        safe = f"type({value}) not in OPEN or type({value}) is tuple and not m.checking"
        self.emit(f"if type({target}) is Var and ({safe}): {target}.ref = {value}; m.trail.append({target})")
        self.emit(f"elif {target} is not {value} and not m.unify_with({target}, {value}, m.checking):")
        self.emit(f" {self.failure}")

    def receive(self, pattern: Any, value: str) -> None:
        """Unify a pattern with the value of an expression."""
        if self.first_use(pattern):
            self.emit(f"{self.name(pattern)} = {value}")
        else:
            target = self.temporary()
            self.emit(f"{target} = {value}")
            self.unify(pattern, target, 0)

    def value(self, term: Any) -> str:
        """A local that holds the term, dereferenced."""
        built = self.build(term)
        if type(term) is Var:
            self.deref(built)
        elif not built.isidentifier():
            built, expression = self.temporary(), built
            self.emit(f"{built} = {expression}")
        return built

    def unify_compound(self, pattern: Any, target: str, depth: int) -> None:
        before = set(self.ready)
        self.deref(target)
        self.emit(f"if type({target}) is tuple:")
        self.indent += 1
        name = self.constant(pattern[0])
        self.emit(f"if {target}[0] != {name} or len({target}) != {len(pattern)}: {self.failure}")
        self.arguments(pattern, target, depth)
        self.indent -= 1
        self.emit(f"elif type({target}) is Var:")
        self.indent += 1
        self.ready = before
        for variable in variables(pattern):
            if variable in before:  # a variable's first occurrence needs no occurs check
                old = self.name(variable)
                self.emit(f"if m.checking and type({old}) in OPEN and m.occurs_in({target}, {old}):")
                self.emit(f" {self.failure}")
        self.emit(f"{target}.ref = {self.build(pattern, depth)}; m.trail.append({target})")
        self.indent -= 1
        self.emit(f"else: {self.failure}")
