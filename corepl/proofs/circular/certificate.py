"""The checks that ``productive`` rests on. They trust the proof's rules and nothing that the search did.

**Replay never ends** (the lifting lemma). A *segment* resolves each of some goals G at least once,
under θ, and leaves goals G'. Any goals that subsume part of θG can take the same steps. So if the open
leaves, and the G' of every segment, fall into groups with no variable in common that each subsume
part of some segment's θG, then there are always more steps, and no goal waits for ever.
A segment that leaves some variables alone holds with any ground terms in their place: they are *rigid*.

**A variable grows.** Give each target a *pattern*, such that each rule, applied to its own pattern
under θ, leaves instances ρ of patterns. If ρ(z) is part of θ(x), then x ends up at least as deep as z,
and deeper if it is a proper part. A cycle with a proper part on it makes x infinite.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from ...program.callgraph import components
from ...terms.core import Var, deref
from ...terms.rational import is_variant, minimal_graph
from ...terms.unify import Bindings, match
from ...terms.walk import copy, nodes, rebuild, resolve, variables
from ..record import Node
from ..replay import Leaf, Rule, apply_rule, detached

N = TypeVar("N", bound=Hashable)


class Invalid(Exception):
    """The certificate does not prove what it claims."""


class Cover(NamedTuple):
    segment: int
    pairs: list[tuple[int, int]]  # the number of a goal, and of the segment's goal that it subsumes


@dataclass(slots=True)
class Segment:
    goals: list[Leaf]
    steps: list[int]  # the goals resolved, in order; the goals that a step leaves take the next numbers
    rigid: list[Var] = field(default_factory=list)
    covers: list[Cover] = field(default_factory=list)


class Constant:
    """A variable, standing as a constant."""

    __slots__ = ("rigid", "variable")

    def __init__(self, variable: Var, rigid: bool) -> None:
        self.variable, self.rigid = variable, rigid


class Image:
    """A segment's θG for others to subsume: only its rigid variables can still be bound."""

    def __init__(self, goals: list[Leaf], rigid: Iterable[Var]) -> None:
        holes = {deref(variable): Var() for variable in rigid}
        names: dict[Var, Any] = dict(holes)
        self.holes = ("", *holes.values())
        self.goals = detached(
            "", goals, lambda term: _replaced(term, names, lambda v: Constant(v, False))
        ).leaves

    def is_ground_where_rigid(self) -> bool:
        return not any(type(node) is Constant and not node.rigid for node in nodes(self.holes))


def as_pattern(goals: list[Leaf], rigid: Iterable[Var]) -> tuple[list[Leaf], dict[Var, Any]]:
    """A copy of goals that are to subsume an image, and its variables. The rigid ones are constants."""
    names: dict[Var, Any] = {deref(variable): Constant(variable, True) for variable in rigid}
    return detached("", goals, lambda term: copy(term, names)).leaves, names


def _replaced(term: Any, names: dict[Var, Any], make: Callable[[Var], Any]) -> Any:
    return rebuild(term, lambda v: names[v] if v in names else names.setdefault(v, make(v)))


def comes_back(goal: Any, value: Any, leaf: Any) -> bool:
    """Both arguments at their simplest: a goal with one variable, which gets a value, leaves one like itself.

    Then the same steps apply for ever, and they wrap the value round the leaf's variable each time.
    """
    ends = variables(leaf)
    return (
        len(ends) == 1 and type(deref(value)) is tuple and variables(value) == ends and is_variant(goal, leaf)
    )


def check_endless(
    rules: dict[Node, Rule], leaves: list[Leaf], covers: list[Cover], segments: list[Segment]
) -> dict[Var, Any]:
    """Raise Invalid unless replay from the leaves is endless and fair.

    Returns for each open variable an upper bound on what the next segment binds it to.
    """
    images: list[Image] = []
    states: list[tuple[dict[int, Leaf], list[Var], list[Cover]]] = [(dict(enumerate(leaves)), [], covers)]
    for segment in segments:
        start = detached(("", *segment.rigid), segment.goals, copy)
        goals, bindings = list(start.leaves), Bindings()
        waiting = dict(enumerate(goals))
        for step in segment.steps:
            _require(step in waiting)
            for leaf in apply_rule(bindings, rules, waiting.pop(step)):
                waiting[len(goals)] = leaf
                goals.append(leaf)
        rigid = [deref(variable) for variable in start.head[1:]]
        _require(all(type(variable) is Var for variable in rigid) and len(set(rigid)) == len(rigid))
        _require(all(number >= len(start.leaves) for number in waiting))
        images.append(Image(start.leaves, rigid))
        states.append((waiting, rigid, segment.covers))

    bounds: dict[Var, Any] = {}
    for waiting, rigid, covers in states:
        _require(sorted(number for cover in covers for number, _ in cover.pairs) == sorted(waiting))
        for cover in covers:
            image, bindings = images[cover.segment], Bindings()
            group, names = as_pattern([waiting[number] for number, _ in cover.pairs], rigid)
            for leaf, (_, number) in zip(group, cover.pairs, strict=True):
                other = image.goals[number]
                _require(leaf.target is other.target)
                _require(bindings.unify_with(leaf.goal, other.goal, len(image.holes) > 1))
            _require(image.is_ground_where_rigid())
            for variable, value in names.items():
                if type(value) is Var:
                    _require(variable not in bounds)
                    bounds[variable] = deref(value) if len(image.holes) == 1 else resolve(value)
            bindings.undo(0)
    return bounds


def stays_finite(term: Any, bounds: dict[Var, Any]) -> bool:
    """Whether the upper bounds from ``check_endless`` keep a term finite for ever."""
    parts: dict[int, Any] = {}

    def numbered(part: Any) -> int:
        parts[id(part)] = part
        return id(part)

    def arguments(number: int) -> list[int]:
        part = parts[number]
        return [numbered(deref(argument)) for argument in part[1:]] if type(part) is tuple else []

    def jumps(number: int) -> list[int]:
        part = parts[number]
        part = part.variable if type(part) is Constant and not part.rigid else part
        return [numbered(bounds[part])] if type(part) is Var and part in bounds else []

    root = numbered(deref(term))
    return root not in _infinite([root], arguments, jumps)


def check_growth(rules: dict[Node, Rule], patterns: dict[Node, Any]) -> set[Var]:
    """The patterns' variables that endless replay makes infinite. Raises Invalid, or Stuck."""
    terms: list[Any] = []
    becomes: dict[Var, int] = {}  # θ(x), by its place in terms
    stands_for: list[tuple[int, Var]] = []  # ρ(z)
    for target, pattern in patterns.items():
        names: dict[Var, Any] = {}
        for leaf in apply_rule(Bindings(), rules, Leaf(target, copy(pattern, names))):
            matcher = match(patterns[leaf.target], leaf.goal)
            _require(matcher is not None)
            for variable, value in (matcher or {}).items():
                stands_for.append((len(terms), variable))
                terms.append(value)
        for variable, value in names.items():
            _require(variable not in becomes)
            becomes[variable] = len(terms)
            terms.append(value)
    graph = minimal_graph(terms)
    jumps: dict[int, list[int]] = {}
    for place, variable in stands_for:
        jumps.setdefault(graph.roots[place], []).append(graph.roots[becomes[variable]])
    infinite = _infinite(graph.roots, graph.children.__getitem__, lambda node: jumps.get(node, ()))
    return {variable for variable, place in becomes.items() if graph.roots[place] in infinite}


def growing_parts(leaves: list[Leaf], patterns: dict[Node, Any], infinite: set[Var]) -> list[set[Var]]:
    """The variables of each part of a leaf that ``check_growth`` found infinite: one of each set grows."""
    matchers = [match(patterns[leaf.target], leaf.goal) or {} for leaf in leaves]
    return [set(variables(part)) for matcher in matchers for var, part in matcher.items() if var in infinite]


def _infinite(
    roots: Iterable[N], arguments: Callable[[N], Iterable[N]], jumps: Callable[[N], Iterable[N]]
) -> set[N]:
    """The nodes that reach a cycle with an argument edge on it."""
    found: set[N] = set()
    for component in components(roots, lambda node: (*arguments(node), *jumps(node))):
        members = set(component)
        if any(
            any(below in members or below in found for below in arguments(node))
            or not found.isdisjoint(jumps(node))
            for node in component
        ):
            found |= members
    return found


def _require(condition: bool) -> None:
    if not condition:
        raise Invalid
