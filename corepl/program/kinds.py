"""Which predicates may close a loop."""

from __future__ import annotations

from itertools import dropwhile
from typing import Literal, NamedTuple

from ..syntax.writer import format_indicator
from ..terms.core import Key, Term
from .callgraph import call_graph, per_component
from .database import Predicate, Program
from .endings import builds_a_stream, can_end
from .goals import calls
from .negations import negated_from
from .purity import natures_of
from .registry import BUILTINS, LIBRARY, PROTECTED, nature_of
from .ways import can_avoid, ways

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
        return self.reason.startswith(("declared", "tabled"))


ENDLESS = Kind("coinductive", "no way to end")
"""It would be plain if it had one. So its loops may take the place only of a run that Prolog never ends."""

BUILDER = Kind("coinductive", "builds a stream, with no way to end")
"""The same, for one with a cut or a condition. Like a plain producer, it rests if it has a lemma."""


def kind_of(program: Program, key: Key) -> Kind:
    kinds: dict[Key, Kind] = program.derived.setdefault("kinds", {})
    if key not in kinds:
        kinds[key] = _decide(program, key)
    return kinds[key]


def _declared(predicate: Predicate) -> Kind | None:
    declarations = predicate.declarations
    if "flexible" in declarations:
        return Kind("coinductive", "declared flexible")
    if "coinductive" in declarations:
        return Kind("coinductive", "declared, with a template" if predicate.template else "declared")
    if "table" in declarations:
        return Kind("inductive", "tabled")
    return Kind("inductive", "declared") if "inductive" in declarations else None


def _decide(program: Program, key: Key) -> Kind:
    predicate = program.predicate(key)
    if declared := _declared(predicate):
        return declared
    if predicate.dynamic:
        return Kind("plain", "dynamic")
    if not predicate.defined and (key in LIBRARY or key in BUILTINS):
        return Kind("plain", "in the library")
    reached = natures_of(program, key)
    if "freezing" in reached:
        return Kind("plain", "freezes a goal")
    if reached & {"output", "effect"}:
        return Kind("plain", _effect(program, key))
    component = call_graph(program).component(key)
    if beside := _kind_from_cycle(program, key):
        return beside
    why = _why_it_is_for_prolog(program, predicate)
    if why and can_end(program, key):
        return Kind("plain", why)
    kind = ENDLESS if why else Kind("coinductive", "undeclared")
    for rule in predicate.rules:
        if feature := _control(program, rule.body):  # as written, so that the reason names what is there
            if can_end(program, key) or not builds_a_stream(program, key):
                return Kind("plain", f"uses {feature}")
            kind = BUILDER
    for rule in predicate.rules:
        if late := _after_recursion(program, rule.normal, component):
            return Kind("plain", f"{late[0]}/{late[1]} follows a recursive call")
    return kind


def _why_it_is_for_prolog(program: Program, predicate: Predicate) -> str | None:
    """What makes an undeclared predicate plain, if it has a way to end."""
    declaring = _declaring_sources(program)
    if declaring and any(clause.source in declaring for clause in predicate.clauses):
        return "it can end, and its file declares other predicates coinductive"
    if program.coinduction_importers():
        return "library(coinduction) is imported, and it is not declared"
    return None


def _effect(program: Program, key: Key) -> str:
    for callee in sorted(filter(None, call_graph(program).called(key))):
        if not program.find(callee) and nature_of(callee) in ("output", "effect"):
            return f"uses a side effect ({callee[0]}/{callee[1]})"
    return "reaches a side effect"


def _kind_from_cycle(program: Program, key: Key) -> Kind | None:
    """The kind that a declared predicate gives to an undeclared one on its cycle of calls."""
    if (leader := _leader(program, key)) is None:
        return None
    kind, name = kind_of(program, leader), format_indicator(leader)
    if kind.reason == "tabled":
        return Kind("plain", f"on a cycle with the tabled {name}")
    if key in negated_from(program, leader):
        return Kind("plain", f"under a negation, on a cycle with {name}")
    return Kind("inductive", f"on a cycle with {name}") if kind.name == "inductive" else None


@per_component
def _leader(program: Program, component: frozenset[Key]) -> Key | None:
    """A tabled member, or else an inductive one, or else any that is declared."""
    kinds = {key: kind for key in sorted(component) if (kind := _declared(program.predicate(key)))}
    return min(
        kinds, key=lambda key: (kinds[key].reason != "tabled", kinds[key].name != "inductive"), default=None
    )


def needs_ancestors(program: Program, key: Key) -> bool:
    """Whether its goals may be in a loop."""
    graph = call_graph(program)
    return (graph.is_recursive(key) or graph.is_opaque(key)) and kind_of(program, key).name != "plain"


@per_component
def has_base_case(program: Program, component: frozenset[Key]) -> bool:
    """Whether some clause or branch leaves the cycle of calls, so that a proof can be finite."""
    clauses = (clause for member in component for clause in program.predicate(member).clauses)
    return any(can_avoid(program, clause.normal, component) for clause in clauses)


@per_component
def has_condition(program: Program, component: frozenset[Key]) -> bool:
    """Whether one of the clauses has a cut or a condition, or recurses through a meta-call."""
    return any(
        call.key in _CONTROL or (call.through and call.key in component)
        for member in component
        for rule in program.predicate(member).rules
        for call in calls(rule.normal, program.find, connectives=True)
    )


@per_component
def only_checks(program: Program, component: frozenset[Key]) -> bool:
    """Whether the recursion builds no term and looks its next goals up, as a bisimulation does."""
    called: set[Key | None] = set()
    builds = False
    for member in component:
        for rule in program.predicate(member).rules:
            keys = {call.key for call in calls(rule.normal, program.find)}
            if not keys.isdisjoint(component):
                called |= keys
                has_pattern = type(rule.head) is tuple and tuple in map(type, rule.head)
                builds |= kind_of(program, member).declared and (has_pattern or ("=", 2) in keys)
    return not builds and not called <= component


def _declaring_sources(program: Program) -> set[str | None]:
    if "declaring" not in program.derived:
        sources = {
            p.declarations.get(name) for p in program.predicates() for name in ("coinductive", "flexible")
        }
        program.derived["declaring"] = sources - {None}
    return program.derived["declaring"]


def _control(program: Program, body: Term) -> str | None:
    keys = (call.key for call in calls(body, program.find, connectives=True))
    return next((_CONTROL[key] for key in keys if key in _CONTROL and not program.find(key)), None)


def _after_recursion(program: Program, body: Term, component: frozenset[Key]) -> Key | None:
    """A built-in other than ``=`` that can run after a recursive call."""
    for goals in ways(body):
        called = (call.key for goal in goals for call in calls(goal, program.find))
        for key in dropwhile(lambda key: key not in component, called):
            if key and key not in component and key != ("=", 2) and _is_builtin(program, key):
                return key
    return None


def _is_builtin(program: Program, key: Key) -> bool:
    return key in PROTECTED or (key in BUILTINS and not program.find(key))


def is_declared_to_loop(program: Program, key: Key) -> bool:
    """Whether it is recursive, and declared coinductive with no coclause."""
    declarations = program.predicate(key).declarations
    return (
        "coinductive" in declarations
        and "flexible" not in declarations
        and call_graph(program).is_recursive(key)
    )
