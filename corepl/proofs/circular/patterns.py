"""Call patterns for the proof that variables grow. ``certificate.py`` checks them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ...terms.core import Var
from ...terms.rational import label_of, minimal_graph
from ...terms.unify import Bindings
from ...terms.walk import copy
from ..record import Node
from ..replay import Leaf, Rule, apply_rule

MAX_PAIRS = 100_000


def call_patterns(rules: dict[Node, Rule]) -> Iterator[dict[Node, Any]]:
    """What all the goals of each target have in common after one step, after two, and so on."""
    patterns = _common(leaf for rule in rules.values() for leaf in rule.leaves)
    while True:
        yield patterns
        starts = [Leaf(target, copy(pattern)) for target, pattern in patterns.items()]
        patterns = _common(leaf for start in starts for leaf in apply_rule(Bindings(), rules, start))


def _common(leaves: Iterable[Leaf]) -> dict[Node, Any]:
    patterns: dict[Node, Any] = {}
    for target, goal in leaves:
        patterns[target] = generalise(patterns[target], goal) if target in patterns else copy(goal)
    return patterns


def generalise(left: Any, right: Any) -> Any:
    """The most specific finite term that both are instances of, over fresh variables."""
    graph = minimal_graph([left, right])
    top = (graph.roots[0], graph.roots[1])
    built: dict[tuple[int, int], Any] = {}
    stack = [top]
    while stack:
        a, b = pair = stack[-1]
        term = graph.terms[a]
        if pair in built:
            stack.pop()
        elif type(term) is Var or label_of(term) != label_of(graph.terms[b]) or len(built) > MAX_PAIRS:
            built[pair] = Var()
        elif type(term) is not tuple:
            built[pair] = term
        else:
            below = list(zip(graph.children[a], graph.children[b], strict=True))
            stack += [child for child in below if child not in built]
            if stack[-1] is pair:
                built[pair] = (term[0], *[built[child] for child in below])
    return built[top]
