"""An answer as equations over the minimal graph of its values.

A cycle is cut at a node that is the value of a query variable where there is one, and otherwise at a
helper variable. Sharing is written out, unless that would make the text huge. With the occurs check
off, the equations read back as a query for the same terms.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from itertools import count

from ..terms.core import Term, Var, deref, make_list
from ..terms.rational import Graph, minimal_graph
from .operators import Operators
from .sharing import flat_lasso, measure, pieces, postorder, symbol_size
from .writer import format_term, letter_name

HUGE = 100_000
"""Characters that writing shared parts out may add to an answer before they are named instead."""

_WORTH_A_NAME = 60  # characters


def equations(
    values: dict[str, Term],
    operators: Operators | None = None,
    *,
    names: dict[Var, str] | None = None,
    max_depth: int = 0,
    max_length: int = 0,
) -> dict[str, str]:
    """For each variable to show, the text on the right of its ``=``. Helper variables come last.

    Unbound variables are left out, and so are those named ``_X`` unless another value needs them.
    ``names`` suggests names for the unbound variables inside the values.
    """
    shown = [name for name in values if not name.startswith("_")]
    terms: dict[str, Term] = {name: deref(values[name]) for name in [*shown, *values]}
    definitions: dict[Var, Term] = {}
    compounds = [name for name, term in terms.items() if type(term) is tuple]
    if len(compounds) == 1 and compounds[0] in shown and (lasso := flat_lasso(terms[compounds[0]])):
        knot = Var()
        definitions[knot] = make_list(lasso[1], knot)
        terms[compounds[0]] = make_list(lasso[0], knot)
    else:
        size = measure(("", *[terms[name] for name in shown]))
        if size.text == math.inf or size.text > 2 * size.graph + HUGE:
            terms, definitions = _cut(terms, shown)
    written = _Names(terms, values, names or {}, definitions)

    def text(term: Term) -> str:
        return format_term(
            term, operators, priority=699, names=written, max_depth=max_depth, max_length=max_length
        )

    result = {}
    for name in shown:
        term = terms[name]
        if type(term) is not Var or written[term] != name:
            result[name] = text(term)
        elif term in definitions:
            result[name] = text(definitions[term])
    for helper in written.helpers:  # writing one may add more
        result[written[helper]] = text(definitions[helper])
    return result


def _cut(values: dict[str, Term], shown: list[str]) -> tuple[dict[str, Term], dict[Var, Term]]:
    """The values as finite terms, and what each new variable in them stands for."""
    graph = minimal_graph(list(values.values()))
    node_of = dict(zip(values, graph.roots, strict=True))
    starts = [node_of[name] for name in shown]
    named = {node for node in starts if graph.infinite[node]}
    named |= _on_cycles(graph, starts, {node for node in graph.roots if graph.infinite[node]} - named)
    order, knots = postorder(graph, starts, named)
    named.update(knots)
    named.update(_large_shared(graph, order, starts, named))
    stand_ins = {node: Var() for node in named}
    built = pieces(graph, order, stand_ins)
    terms = {name: stand_ins.get(node) or built[node] for name, node in node_of.items() if node in built}
    return terms, {variable: built[node] for node, variable in stand_ins.items()}


class _Names(dict[Var, str]):
    """Names each variable when it is first written: after the query, as suggested, or afresh."""

    def __init__(
        self,
        query: dict[str, Term],
        reserved: Iterable[str],
        suggested: dict[Var, str],
        defined: Container[Var],
    ) -> None:
        super().__init__()
        self.helpers: list[Var] = []  # the defined variables written so far that are not shown anyway
        self._defined = defined
        self._suggested = suggested
        self._taken = set(reserved)
        self._fresh = self._fresh_names()
        self._owners: dict[Var, str] = {}
        for name, term in query.items():
            if type(term) is Var:
                self._owners.setdefault(term, name)

    def __missing__(self, variable: Var) -> str:
        name = self._owners.get(variable)
        if name is None:
            name = self._suggested.get(variable)
            if name is None or name in self._taken:
                name = next(self._fresh)
            self._taken.add(name)
        if variable in self._defined and name.startswith("_"):
            self.helpers.append(variable)
        self[variable] = name
        return name

    def _fresh_names(self) -> Iterator[str]:
        suggested = set(self._suggested.values())
        for number in count():
            if (name := "_" + letter_name(number)) not in self._taken and name not in suggested:
                yield name


def _on_cycles(graph: Graph, starts: list[int], hidden: set[int]) -> set[int]:
    """The values of hidden variables that can cut a cycle which no shown variable cuts."""
    if not hidden:
        return set()
    shown = set(starts)
    order, _ = postorder(graph, starts, shown)
    parents: dict[int, list[int]] = {node: [] for node in order}
    for node in order:
        for child in graph.children[node]:
            if child not in shown:
                parents[child].append(node)
    # Kosaraju's second pass: against the edges, in reverse postorder, a search stays in one component.
    cyclic: set[int] = set()
    for root in reversed(order):
        component = [root] if root in parents else []
        size = 0
        for node in component:
            if node in parents:
                size += 1
                component += [parent for parent in parents.pop(node) if parent in parents]
        if size > 1 or (size and root in graph.children[root]):
            cyclic.update(component)
    return hidden & cyclic


def _large_shared(graph: Graph, order: list[int], starts: list[int], named: set[int]) -> list[int]:
    """The shared nodes to name so that the text stays near the size of the graph; none if it is anyway."""
    uses = Counter(child for node in order for child in graph.children[node])
    uses.update(starts)
    own = {node: symbol_size(graph.terms[node]) for node in order}
    compounds = [node for node in order if graph.children[node]]
    if not any(uses[node] > 1 and node not in named for node in compounds):
        return []

    def sizes(worth: float) -> tuple[int, list[int]]:
        size = {**own, **dict.fromkeys(named, 1)}
        total, chosen = 0, []
        for node in compounds:
            whole = min(own[node] + sum([size[child] for child in graph.children[node]]), 10**18)
            if node in named:
                total += whole
            elif uses[node] > 1 and whole > worth:
                total += whole
                chosen.append(node)
            else:
                size[node] = whole
        return total + sum([size[node] for node in starts]), chosen

    compact, chosen = sizes(_WORTH_A_NAME)
    return chosen if sizes(math.inf)[0] > 2 * compact + HUGE else []
