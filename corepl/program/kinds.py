"""Which predicates may close a loop."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ..terms.core import Key, Term, key_of
from .callgraph import call_graph
from .clause import Clause
from .database import Program
from .goals import CONNECTIVES, calls, unqualified
from .purity import natures
from .registry import BUILTINS, LIBRARY, PROTECTED, nature_of

_CONTROL = {
    ("!", 0): "a cut",
    ("once", 1): "a cut (once/1)",
    ("\\+", 1): "negation",
    ("not", 1): "negation",
    ("forall", 2): "negation (forall/2)",
    ("->", 2): "if-then-else",
    ("*->", 2): "if-then-else",
    ("ignore", 1): "if-then-else (ignore/1)",
}


class Kind(NamedTuple):
    name: Literal["coinductive", "inductive", "plain"]
    reason: str

    @property
    def declared(self) -> bool:
        return self.reason in ("declared", "declared flexible", "tabled")


def kind_of(program: Program, key: Key) -> Kind:
    kinds: dict[Key, Kind] = program.derived.setdefault("kinds", {})
    if key not in kinds:
        kinds[key] = _decide(program, key)
    return kinds[key]


def _decide(program: Program, key: Key) -> Kind:
    predicate = program.predicate(key)
    if "flexible" in predicate.declarations:
        return Kind("coinductive", "declared flexible")
    if "coinductive" in predicate.declarations:
        return Kind("coinductive", "declared")
    if "inductive" in predicate.declarations:
        return Kind("inductive", "declared")
    if "table" in predicate.declarations:
        return Kind("inductive", "tabled")
    if predicate.dynamic:
        return Kind("plain", "dynamic")
    if not predicate.defined and (key in LIBRARY or key in BUILTINS):
        return Kind("plain", "in the library")
    clauses = predicate.clauses
    declaring = _declaring_sources(program)
    if any(clause.source in declaring for clause in clauses):
        return Kind("plain", "its file declares other predicates coinductive")
    bodies = [clause.body for clause in clauses if not clause.is_fact]
    for body in bodies:
        if feature := _impurity(program, body):
            return Kind("plain", f"uses {feature}")
    if not any(map(_builds, clauses)) and any(
        natures(program, body) & {"output", "effect"} for body in bodies
    ):
        return Kind("plain", "builds no term, and calls a predicate with a side effect")
    component = call_graph(program).component(key)
    for body in bodies:
        if late := _after_recursion(program, body, component):
            return Kind("plain", f"{late[0]}/{late[1]} follows a recursive call")
    return Kind("coinductive", "undeclared")


def _builds(clause: Clause) -> bool:
    """Whether it has a constructor for a stream. Without one, closing a loop would only skip its effects."""
    in_head = type(clause.head) is tuple and tuple in map(type, clause.head)
    return in_head or any(call.key == ("=", 2) for call in calls(clause.body))


def _declaring_sources(program: Program) -> set[str | None]:
    if "declaring" not in program.derived:
        sources = {
            p.declarations.get(name) for p in program.predicates() for name in ("coinductive", "flexible")
        }
        program.derived["declaring"] = sources - {None}
    return program.derived["declaring"]


def _impurity(program: Program, body: Term) -> str | None:
    for call in calls(body, program.find, connectives=True):
        key = call.key
        if key is None or program.find(key):
            continue
        if key in _CONTROL:
            return _CONTROL[key]
        if nature_of(key) in ("output", "effect"):
            return f"a side effect ({key[0]}/{key[1]})"
    return None


def _after_recursion(program: Program, body: Term, component: frozenset[Key]) -> Key | None:
    """A built-in other than ``=`` that can run after a recursive call. Branches are apart."""
    stack: list[tuple[str, Term]] = [("goal", body)]
    recursed = False
    saved: list[bool] = []
    while stack:
        action, term = stack.pop()
        goal = unqualified(term)
        if action == "other branch":
            saved[-1], recursed = recursed, saved[-1]
        elif action == "join":
            recursed |= saved.pop()
        elif type(goal) is tuple and key_of(goal) in CONNECTIVES:
            if goal[0] == ",":
                stack += [("goal", goal[2]), ("goal", goal[1])]
            else:
                saved.append(recursed)
                stack += [("join", ""), ("goal", goal[2]), ("other branch", ""), ("goal", goal[1])]
        else:
            for call in calls(goal, program.find):
                key = call.key
                if key in component:
                    recursed = True
                elif recursed and key and key != ("=", 2) and _is_builtin(program, key):
                    return key
    return None


def _is_builtin(program: Program, key: Key) -> bool:
    return key in PROTECTED or (key in BUILTINS and not program.find(key))
