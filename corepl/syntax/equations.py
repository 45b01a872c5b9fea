"""An answer as equations over the minimal graph of its values.

A cycle is cut at a node that is the value of a query variable where there is one, and otherwise at a
helper variable. Sharing is written out, unless that would make the text huge. With the occurs check
off, the equations read back as a query for the same terms.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import count

from ..terms.core import Term, Var
from ..terms.rational import Graph, minimal_graph
from .operators import Operators
from .sharing import pieces, postorder, symbol_size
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
    graph = minimal_graph(list(values.values()))
    node_of = dict(zip(values, graph.roots, strict=True))
    shown = [name for name in values if not name.startswith("_")]
    owner: dict[int, str] = {}
    for name in [*shown, *values]:
        owner.setdefault(node_of[name], name)

    starts = [node_of[name] for name in shown]
    named = {node for node in starts if graph.infinite[node]}
    named |= _on_cycles(graph, starts, {node for node in owner if graph.infinite[node]} - named)
    order, knots = postorder(graph, starts, named)
    named.update(knots)
    named.update(_large_shared(graph, order, starts, named))

    stand_ins = {node: Var() for node in named}
    written = _Names(set(values), names or {})
    for node in order:
        variable = stand_ins.get(node) or graph.terms[node]
        if node in owner and type(variable) is Var:
            written[variable] = owner[node]
    built = pieces(graph, order, stand_ins)

    def text(term: Term) -> str:
        return format_term(
            term, operators, priority=699, names=written, max_depth=max_depth, max_length=max_length
        )

    written.assign(graph, starts, stand_ins)
    result = {}
    for name in shown:
        node = node_of[name]
        if owner[node] != name and (node in named or type(graph.terms[node]) is Var):
            result[name] = owner[node]
        elif type(graph.terms[node]) is not Var:
            result[name] = text(built[node])
    for node in written.helpers:
        result[written[stand_ins[node]]] = text(built[node])
    return result


class _Names(dict[Var, str]):
    """The name of each variable in the text. Fresh names clash with no other."""

    def __init__(self, taken: set[str], suggested: dict[Var, str]) -> None:
        super().__init__()
        self.helpers: list[int] = []  # the named nodes that no shown variable stands for
        self._taken = taken
        self._suggested = suggested

    def assign(self, graph: Graph, starts: list[int], stand_ins: dict[int, Var]) -> None:
        """Name whatever has no name yet, in the order in which a reader meets it."""
        reserved = self._taken | set(self._suggested.values())
        letters = (name for number in count() if (name := "_" + letter_name(number)) not in reserved)
        helpers = (name for number in count(1) if (name := f"_S{number}") not in reserved)
        roots = set(starts)
        for node in _reading_order(graph, starts, stand_ins):
            variable = stand_ins.get(node) or graph.terms[node]
            if node in stand_ins and node not in roots:
                self.helpers.append(node)
            if type(variable) is Var and variable not in self:
                name = self._suggested.get(variable, "")
                if not name or name in self._taken:
                    name = next(helpers if node in stand_ins else letters)
                self[variable] = name
                self._taken.add(name)
                reserved.add(name)


def _reading_order(graph: Graph, starts: list[int], named: dict[int, Var]) -> Iterator[int]:
    seen: set[int] = set()
    queue = list(dict.fromkeys(starts))
    for start in queue:
        stack = [start] if start not in named else list(reversed(graph.children[start]))
        while stack:
            node = stack.pop()
            if node not in seen:
                seen.add(node)
                yield node
                if node in named:
                    queue.append(node)
                else:
                    stack += reversed(graph.children[node])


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
    return chosen if sizes(float("inf"))[0] > 2 * compact + HUGE else []
