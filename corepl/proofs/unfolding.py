"""The decircularized prefix of an answer: what replay has computed after some rounds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..errors import LimitReached
from ..syntax.sharing import pieces, postorder
from ..syntax.writer import numbered_name
from ..terms.core import Term, Var, deref, split_list
from ..terms.rational import minimal_graph
from ..terms.unify import Bindings
from ..terms.walk import copy, is_cyclic, nodes, variables
from .record import Node, Proof
from .replay import Leaf, distinct, replay

MAX_WORK = 1_500_000  # term nodes visited, beyond a few replays of the proof
MAX_LEAVES = 5_000
ALWAYS = 3  # rounds that any proof is allowed
FEW_VALUES = 20  # beyond these, what the values of a round share is walked for the first only
STEP_WORK = 8  # about the nodes that one step visits


@dataclass(frozen=True, slots=True)
class Unfolding:
    values: dict[str, Term]  # the query's variables after the last round
    rounds: list[dict[str, Term]]  # each round's finite substitution
    names: dict[Var, str]
    note: str = ""


class Namer:
    """Names a variable after the stream that it continues, or as its clause does, and by its round."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.names: dict[Var, str] = {variable: name for name, variable in names.items()}
        self._stems = dict(self.names)
        self._taken = set(names)
        self._clashes: Counter[str] = Counter()
        self._scopes: list[tuple[dict[str, Var], dict[Var, Any]]] = []

    def note(self, step: Any, values: dict[Var, Any] | None) -> None:
        """Remember what a step's clause calls its variables."""
        if values and step.clause.names:
            self._scopes.append((step.clause.names, values))

    def fresh(self, stem: str, number: int) -> str:
        name = base = numbered_name(stem, number)
        while name in self._taken:
            self._clashes[base] += 1
            name = f"{base}_{self._clashes[base] + 1}"
        self._taken.add(name)
        return name

    def name_round(self, number: int, trail: Iterable[Any], leaves: list[Leaf]) -> list[Var]:
        """Name the variables that a round brought in. Returns the named ones that it bound."""
        bound: list[tuple[Var, list[Var]]] = []
        named = [entry for entry in trail if entry in self.names]
        seen: set[int] | None = set() if len(named) > FEW_VALUES else None
        for variable in named:
            value = deref(variable)
            if type(value) is Var and value not in self.names:
                self.names[value], self._stems[value] = self.names[variable], self._stems[variable]
            else:
                bound.append((variable, list({v: None for v in nodes(value, seen) if type(v) is Var})))
        continuing = set(variables(("", *[leaf.goal for leaf in leaves])))
        written = self._as_written()
        for variable, inside in sorted(bound, key=lambda entry: len(entry[1])):
            unnamed = [new for new in inside if new not in self.names]
            heirs = [new for new in unnamed if new in continuing]
            tail = split_list(variable)[1]
            heir = tail if type(tail) is Var else heirs[0] if len(heirs) == 1 else None
            for new in unnamed:
                stem = self._stems[new] = self._stems[variable] if new is heir else written.get(new, "V")
                self.names[new] = self.fresh(stem, number)
        return [variable for variable, _ in bound]

    def _as_written(self) -> dict[Var, str]:
        """The name of each unbound variable in the outermost clause that has it."""
        written: dict[Var, str] = {}
        for names, values in self._scopes:
            for name, variable in names.items():
                if (
                    type(value := deref(values.get(variable))) is Var
                    and (stem := name.lstrip("_"))[:1].isupper()
                ):
                    written.setdefault(value, stem)
        self._scopes.clear()
        return written


def too_large(rounds: int, reached: int) -> LimitReached:
    return LimitReached("size", f"{rounds:,} rounds are too large to show", f"ask for {reached:,} or fewer")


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
    if rounds > (most := allowed // (STEP_WORK * len(proof.repeating) + 10)):
        raise too_large(rounds, most)
    for number in range(1, rounds + 1):
        if len(leaves) > MAX_LEAVES + proof.size or bindings.visited > allowed:
            raise too_large(rounds, number - 1)
        bindings.visited += 10 * len(leaves)
        bindings.trail.clear()
        leaves = _round(bindings, leaves, namer, proof.shares > 0)
        bound = namer.name_round(number, bindings.trail, leaves)
        _, *terms = copy(("", *bound), shown)
        substitutions.append(
            {namer.names[variable]: term for variable, term in zip(bound, terms, strict=True)}
        )
    _, *terms = copy(("", *live.values()), shown)
    labels = {shown[variable]: name for variable, name in namer.names.items() if variable in shown}
    return Unfolding(dict(zip(live, terms, strict=True)), substitutions, labels)


def _round(bindings: Bindings, leaves: list[Leaf], namer: Namer, merge: bool) -> list[Leaf]:
    """In a proof with sharing each step is taken once a round, unless that would tie a cycle."""
    goals: dict[Node, Any] = {}

    def visit(parent: Node | None, step: Any, goal: Any, values: dict[Var, Any] | None, bound: bool) -> None:
        namer.note(step, values)

    left = [
        below
        for leaf in leaves
        for below in replay(bindings, leaf.target, leaf.goal, goals=goals, merge=merge, visit=visit)
    ]
    if merge and is_cyclic(("", *[leaf.goal for leaf in leaves])):
        bindings.undo(0)
        return _round(bindings, leaves, namer, False)
    return distinct(left)


def unroll_equations(values: dict[str, Term], rounds: int, why: str) -> Unfolding:
    """Each round goes once round every cycle of the answer's minimal graph."""
    graph = minimal_graph(list(values.values()))
    root_names = dict(reversed(list(zip(graph.roots, values, strict=True))))
    knots = postorder(graph, graph.roots, ())[1]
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
    order = [node for node in postorder(graph, graph.roots, set(knots))[0] if graph.infinite[node]]
    used = [*graph.roots, *[child for node in order for child in graph.children[node]]]
    finite = {node: graph.terms[node] for node in used if not graph.infinite[node]}

    def once_round(below: dict[int, Any]) -> dict[int, Term]:
        return pieces(graph, order, finite | below)

    substitutions: list[dict[str, Term]] = []
    for before, after in zip(ends, ends[1:], strict=False):
        bodies = once_round(after)
        substitutions.append({labels[before[knot]]: bodies[knot] for knot in knots})
    whole = ends[-1]
    for _ in substitutions:
        bodies = once_round(whole)
        whole = {knot: bodies[knot] for knot in knots}
    tops = finite | once_round(whole) | whole
    prefix = {name: tops[root] for name, root in zip(values, graph.roots, strict=True)}
    note = f"the equations are unrolled, which is no derivation: {why}" if knots else ""
    return Unfolding(prefix, substitutions, labels, note)
