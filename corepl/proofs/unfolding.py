"""The decircularized prefix of an answer: what replay has computed after some rounds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..errors import LimitReached
from ..terms.core import Term, Var, deref
from ..terms.rational import Graph, minimal_graph
from ..terms.unify import Bindings
from ..terms.walk import copy, variables
from .record import Proof
from .replay import Leaf, distinct, replay

MAX_WORK = 1_500_000  # term nodes visited, beyond a few replays of the proof
MAX_LEAVES = 5_000
ALWAYS = 3  # rounds that any proof is allowed
STEP_WORK = 8  # about the nodes that one step visits


@dataclass(frozen=True, slots=True)
class Unfolding:
    values: dict[str, Term]  # the query's variables after the last round
    rounds: list[dict[str, Term]]  # each round's finite substitution
    names: dict[Var, str]
    note: str = ""


class Namer:
    """Names a variable after the one that it continues and the round that made it: X, X1, X2."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.names: dict[Var, str] = {variable: name for name, variable in names.items()}
        self._stems = dict(self.names)
        self._taken = set(names)
        self._clashes: Counter[str] = Counter()

    def fresh(self, stem: str, number: int) -> str:
        name = base = f"{stem}{'_' if stem[-1].isdigit() else ''}{number}"
        while name in self._taken:
            self._clashes[base] += 1
            name = f"{base}_{self._clashes[base] + 1}"
        self._taken.add(name)
        return name

    def name_round(self, number: int, trail: Iterable[Any], leaves: list[Leaf]) -> list[Var]:
        """Name the variables that a round brought in. Returns the named ones that it bound."""
        bound: list[tuple[Var, list[Var]]] = []
        for variable in [entry for entry in trail if entry in self.names]:
            value = deref(variable)
            if type(value) is Var and value not in self.names:
                self.names[value], self._stems[value] = self.names[variable], self._stems[variable]
            else:
                bound.append((variable, variables(value)))
        continuing = set(variables(("", *[leaf.goal for leaf in leaves])))
        for variable, inside in sorted(bound, key=lambda entry: len(entry[1])):
            for new in inside:
                if new not in self.names:
                    stem = self._stems[new] = self._stems[variable] if new in continuing else "V"
                    self.names[new] = self.fresh(stem, number)
        return [variable for variable, _ in bound]


def too_large(rounds: int, reached: int) -> LimitReached:
    return LimitReached("size", f"{rounds:,} rounds are too large to show; ask for {reached:,} or fewer")


def unfold_by_replay(query: Term, names: dict[str, Var], proof: Proof, rounds: int) -> Unfolding:
    """Raises Stuck where ordinary resolution fails."""
    bindings = Bindings()
    renaming: dict[Var, Any] = {}
    leaves = [Leaf(proof.root, ("call", copy(query, renaming)))]
    live = {name: renaming.setdefault(variable, Var()) for name, variable in names.items()}
    namer = Namer(live)
    shown: dict[Var, Any] = {}
    substitutions: list[dict[str, Term]] = []
    allowed = MAX_WORK + ALWAYS * STEP_WORK * proof.size
    if rounds > (most := allowed // (STEP_WORK * proof.repeating + 10)):
        raise too_large(rounds, most)
    for number in range(1, rounds + 1):
        if len(leaves) > MAX_LEAVES + proof.size or bindings.visited > allowed:
            raise too_large(rounds, number - 1)
        bindings.visited += 10 * len(leaves)
        bindings.trail.clear()
        leaves = distinct([below for leaf in leaves for below in replay(bindings, leaf.target, leaf.goal)])
        bound = namer.name_round(number, bindings.trail, leaves)
        _, *terms = copy(("", *bound), shown)
        substitutions.append(
            {namer.names[variable]: term for variable, term in zip(bound, terms, strict=True)}
        )
    _, *terms = copy(("", *live.values()), shown)
    labels = {shown[variable]: name for variable, name in namer.names.items() if variable in shown}
    return Unfolding(dict(zip(live, terms, strict=True)), substitutions, labels)


def unroll_equations(values: dict[str, Term], rounds: int, why: str) -> Unfolding:
    """Each round goes once round every cycle of the answer's minimal graph."""
    graph = minimal_graph(list(values.values()))
    root_names = dict(reversed(list(zip(graph.roots, values, strict=True))))
    knots = _knots(graph)
    size = sum(graph.infinite) + 10 * len(knots)
    if knots and rounds * size > MAX_WORK + 10 * size:
        raise too_large(rounds, MAX_WORK // size + 10)
    namer = Namer({name: Var() for name in values})
    labels = {
        term: root_names[node]
        for node, term in enumerate(graph.terms)
        if type(term) is Var and node in root_names
    }
    stems = {knot: root_names.get(knot, "S") for knot in knots}
    ends: list[dict[int, Any]] = []
    for number in range(rounds + 1 if knots else 1):
        ends.append({knot: Var() for knot in knots})
        for knot, variable in ends[-1].items():
            labels[variable] = (
                stems[knot] if number == 0 and knot in root_names else namer.fresh(stems[knot], number)
            )
    substitutions: list[dict[str, Term]] = []
    for before, after in zip(ends, ends[1:], strict=False):
        bodies = _bodies(graph, knots, after)
        substitutions.append({labels[before[knot]]: bodies[knot] for knot in knots})
    whole = ends[-1]
    for _ in substitutions:
        whole = _bodies(graph, knots, whole)
    tops = {**_bodies(graph, graph.roots, whole), **whole}
    prefix = {name: tops[root] for name, root in zip(values, graph.roots, strict=True)}
    note = f"the equations are unrolled, which is no derivation: {why}" if knots else ""
    return Unfolding(prefix, substitutions, labels, note)


def _knots(graph: Graph) -> list[int]:
    """Nodes that between them cut every cycle: the targets of a depth-first walk's back edges."""
    on_path: dict[int, bool] = {}
    knots: dict[int, None] = {}
    stack = [(root, False) for root in reversed(graph.roots)]
    while stack:
        node, leaving = stack.pop()
        if leaving:
            on_path[node] = False
        elif node not in on_path:
            on_path[node] = True
            stack += [
                (node, True),
                *[(c, False) for c in reversed(graph.children[node]) if graph.infinite[c]],
            ]
        elif on_path[node]:
            knots[node] = None
    return list(knots)


def _bodies(graph: Graph, tops: list[int], ends: dict[int, Any]) -> dict[int, Any]:
    """The finite term at each top, with ``ends`` in place of the knots below it."""
    built: dict[int, Any] = {}
    stack = list(tops)
    while stack:
        node = stack[-1]
        if not graph.infinite[node]:
            built[node] = graph.terms[node]
        elif node not in built:
            below = graph.children[node]
            if missing := [child for child in below if child not in ends and child not in built]:
                stack += missing
                continue
            built[node] = (graph.terms[node][0], *[ends[c] if c in ends else built[c] for c in below])
        stack.pop()
    return {top: built[top] for top in tops}
