"""Large terms with many variables, kept so that the occurs check need not walk them again.

A region is a set of compounds and variables that has everything reachable from them. A variable outside it
occurs in none of its compounds. Later bindings are read off the trail, and backtracking shrinks it again.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .core import Term, Var
from .trail import Forget

if TYPE_CHECKING:
    from .unify import Bindings


class Region:
    def __init__(self, bindings: Bindings) -> None:
        self._bindings = bindings
        self.nodes: dict[int, Any] = {}  # by identity
        self._looked = 0  # how much of the trail is accounted for

    def excludes(self, variable: Var) -> bool:
        """Whether the variable is sure to occur in none of the compounds."""
        behind = len(self._bindings.trail) - self._looked
        if id(variable) in self.nodes or behind > 8 * len(self.nodes):
            return False
        self.add("")
        return id(variable) not in self.nodes

    def add(self, term: Term) -> None:
        bindings, nodes, looked = self._bindings, self.nodes, self._looked
        recent = bindings.trail[looked:] if nodes else []
        stack: list[Any] = [entry.ref for entry in recent if type(entry) is Var and id(entry) in nodes]
        stack.append(term)
        added: list[int] = []

        def forget() -> None:
            self._looked = min(self._looked, looked)
            for identity in added:
                nodes.pop(identity, None)

        bindings.trail.append(Forget(forget))
        for node in stack:
            if (type(node) is tuple or type(node) is Var) and id(node) not in nodes:
                nodes[id(node)] = node
                added.append(id(node))
                if isinstance(node, Var):
                    stack.append(node.ref)
                elif id(node) not in bindings.known_ground:
                    stack += node
        self._looked = len(bindings.trail)
        bindings.visited += len(added) + len(recent) // 8
