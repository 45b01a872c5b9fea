"""Why an answer holds and what it is made of: its proof, the steps of its search, its term graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Place
from ..syntax.writer import format_atom
from ..terms import core
from ..terms.rational import minimal_graph
from .pickling import Flat
from .values import Notation, Term, wrap

if TYPE_CHECKING:
    from ..engine.core.trace import TraceEvent
    from ..query import ProofNode

_TRACE_LENGTH = 200  # characters kept of a traced goal


class ProofStep(Flat):
    """A node of a proof: a goal, how it was solved, and the steps that solved its clause's body."""

    __slots__ = ("_node", "_notation")

    def __init__(self, node: ProofNode, notation: Notation) -> None:
        self._node, self._notation = node, notation

    @property
    def number(self) -> int:
        return self._node.number

    @property
    def goal(self) -> Term:
        return wrap(self._node.goal, self._notation)

    @property
    def kind(self) -> str:
        """``rewriting``, ``substitution``, ``loop``, ``shared``, ``built-in``, ``tabled`` or ``lemma``."""
        return self._node.step

    @property
    def place(self) -> Place | None:
        """Where the clause stands."""
        return self._node.place

    @property
    def target(self) -> int | None:
        """The number of the ancestor that a loop closes on, or of the finished step that is shared."""
        return self._node.target

    @property
    def children(self) -> list[ProofStep]:
        return [ProofStep(child, self._notation) for child in self._node.children]

    def walk(self) -> Iterator[ProofStep]:
        """This step and all below it, each before its children."""
        stack = [self]
        while stack:
            step = stack.pop()
            yield step
            stack += reversed(step.children)

    def __repr__(self) -> str:
        return f"<ProofStep {self.number}: {self.goal.text(max_length=60)}, {self.kind}>"

    def _repr_svg_(self) -> str | None:
        return ProofSteps([self])._repr_svg_()


class ProofSteps(list[ProofStep]):
    """The roots of a proof: a list that draws itself in a notebook, above its verdict and the reason."""

    caption = ("", "")

    def _repr_svg_(self) -> str | None:
        from .pictures import MAX_SVG_NODES, notebook_svg, proof_dot

        steps = list(islice((step for root in self for step in root.walk()), MAX_SVG_NODES + 1))
        return notebook_svg(len(steps), lambda: proof_dot(steps, *self.caption))


class TraceStep(NamedTuple):
    """One step of a search. The goals are text, because their variables go on being bound."""

    kind: str
    """``rewriting``, ``substitution``, ``loop``, ``refused``, ``built-in``, ``fail`` or ``stage``."""
    depth: int
    goal: str
    ancestor: str | None
    place: Place | None
    detail: str


def trace_step(event: TraceEvent, notation: Notation) -> TraceStep:
    def text(node: core.Term) -> str:
        return wrap(node, notation).text(max_depth=8, max_length=_TRACE_LENGTH)

    goal = text(event.goal)
    ancestor = None if event.other is None else text(event.other)
    return TraceStep(event.kind, event.depth, goal, ancestor, event.place, event.detail)


class TermGraph(Flat):
    """The minimal graph of some values: equal subterms are one node. Nodes are numbers."""

    def __init__(self, values: Mapping[str, core.Term], notation: Notation) -> None:
        self._graph = minimal_graph(list(values.values()))
        self._notation = notation
        self.roots = dict(zip(values, self._graph.roots, strict=True))
        """The node of each variable."""

    def __len__(self) -> int:
        return len(self._graph.terms)

    def label(self, node: int) -> str:
        """The name of a compound, or the text of any other term."""
        term = self._graph.terms[node]
        return format_atom(term[0]) if type(term) is tuple else str(self.term(node))

    def term(self, node: int) -> Term:
        return wrap(self._graph.terms[node], self._notation)

    def children(self, node: int) -> tuple[int, ...]:
        return self._graph.children[node]

    def _repr_svg_(self) -> str | None:
        from .pictures import graph_dot, notebook_svg

        return notebook_svg(len(self), lambda: graph_dot(self))
