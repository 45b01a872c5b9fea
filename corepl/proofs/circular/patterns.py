"""Call patterns for the proof that variables grow. ``certificate.py`` checks them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ...syntax.shapes import skeleton
from ...terms.core import Var, key_of
from ...terms.rational import label_of, minimal_graph
from ...terms.unify import Bindings
from ...terms.walk import copy, resolve
from ..record import Node
from ..replay import Leaf, Rule, apply_rule

MAX_PAIRS = 100_000


def call_patterns(rules: dict[Node, Rule]) -> Iterator[dict[Node, Any]]:
    """What all the goals of each target have in common after one step, after two, and so on."""
    patterns = {target: skeleton(key_of(target.clause.head)) for target in rules}
    patterns |= _common(leaf for rule in rules.values() for leaf in rule.leaves)
    while True:
        yield patterns
        starts = [Leaf(target, copy(pattern)) for target, pattern in patterns.items()]
        patterns = patterns | _common(
            leaf for start in starts for leaf in apply_rule(Bindings(), rules, start)
        )


def _common(leaves: Iterable[Leaf]) -> dict[Node, Any]:
    patterns: dict[Node, Any] = {}
    for target, goal in leaves:
        patterns[target] = generalise(patterns[target], goal) if target in patterns else copy(goal)
    return patterns


def generalise(left: Any, right: Any) -> Any:
    """The most specific term that both are instances of, over fresh variables."""
    graph = minimal_graph([left, right])
    pairs = [(graph.roots[0], graph.roots[1])]
    built = {pairs[0]: Var()}
    for a, b in pairs:
        term = graph.terms[a]
        if type(term) is not Var and label_of(term) == label_of(graph.terms[b]) and len(built) <= MAX_PAIRS:
            below = list(zip(graph.children[a], graph.children[b], strict=True))
            for pair in below:
                if pair not in built:
                    built[pair] = Var()
                    pairs.append(pair)
            built[a, b].ref = (term[0], *[built[pair] for pair in below]) if type(term) is tuple else term
    return resolve(built[pairs[0]])
