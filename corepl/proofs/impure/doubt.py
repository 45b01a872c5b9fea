"""The variables whose bindings a run that stands for all rounds cannot know."""

from __future__ import annotations

from typing import Any

from ...terms.core import Term, Var
from ...terms.unify import Bindings
from ...terms.walk import nodes

UNKNOWN: Any = object()
"""Stands in a loop's limit for what differs in each round. A clash with it proves nothing."""


class Doubt:
    """A variable is in doubt if it stands for any value of a pattern, or an open leaf may yet bind it.

    A goal with no such variable is *exact*: every round runs it just as the search did.
    """

    def __init__(self, bindings: Bindings, blurs: bool) -> None:
        self._blurs = blurs  # whether a term may have UNKNOWN in it
        self._bindings = bindings
        self._variables: set[Var] = set()
        self._seen: dict[int, Term] = {}
        self._looked = 0  # entries of the trail

    def add(self, term: Term) -> None:
        stack: list[Any] = [term]
        for node in stack:
            if type(node) is Var:
                self._variables.add(node)
                if node.ref is not None:
                    stack.append(node.ref)
            elif type(node) is tuple and id(node) not in self._seen:
                self._seen[id(node)] = node
                stack += node
        self._bindings.visited += len(stack)

    def is_exact(self, term: Term) -> bool:
        trail, doubtful = self._bindings.trail, self._variables
        for entry in trail[self._looked :]:
            if entry in doubtful:
                self.add(entry.ref)
        self._looked = len(trail)
        for node in nodes(term) if doubtful else ():
            self._bindings.visited += 1
            if node is UNKNOWN or (type(node) is Var and node in doubtful):
                return False
        return True

    def is_blurred(self, term: Term) -> bool:
        for node in nodes(term) if self._blurs else ():
            self._bindings.visited += 1
            if node is UNKNOWN:
                return True
        return False

    def undo(self, mark: int) -> None:
        self._bindings.undo(mark)
        self._looked = min(self._looked, mark)
