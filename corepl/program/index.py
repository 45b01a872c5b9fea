"""Clause indexes, built on demand for whichever parts of a goal are bound.

An index is a tree. Each node holds clauses in order, and splits them by the symbol at one path of
the head; a lookup descends while the goal has a symbol there. A running call keeps the list that it
got and its length, so such a list is only ever appended to or replaced: that is the logical update view.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

from ..terms.core import Var, deref
from .clause import Clause

Path: TypeAlias = tuple[int, ...]

FEW = 8  # up to this many clauses, only whole arguments are worth an index
MAX_PATHS = 100
_NONE: frozenset[Path] = frozenset()


def symbol_at(term: Any, path: Path) -> Any:
    """The constant or functor name at a path, or None if a variable or a shorter term is in the way."""
    for position in path:
        if type(term) is not tuple or position >= len(term):
            return None
        term = deref(term[position])
    if type(term) is tuple:
        return term[0]
    return None if type(term) is Var or term != term else term


def _bound_paths(goal: Any) -> Iterator[Path]:
    queue: list[tuple[Path, Any]] = [((), goal)]
    for path, term in queue:
        for position in range(1, len(term)):
            child = deref(term[position])
            if type(child) is not Var:
                yield (*path, position)
                if type(child) is tuple and len(queue) < MAX_PATHS:
                    queue.append(((*path, position), child))


class Split:
    """Clauses by their symbol at a path. One with no symbol there is in every branch."""

    __slots__ = ("branches", "other", "path", "position", "used")

    def __init__(self, path: Path, used: frozenset[Path]) -> None:
        self.used = used | {path}
        self.path = path
        self.position = path[0] if len(path) == 1 else 0
        self.branches: dict[Any, Node] = {}
        self.other = Node([], self.used)

    def branches_for(self, clause: Clause) -> list[Node]:
        symbol = symbol_at(clause.head, self.path)
        if symbol is None:
            return [self.other, *self.branches.values()]
        branch = self.branches.get(symbol)
        if branch is None:
            branch = self.branches[symbol] = Node(self.other.clauses[:], self.used)
        return [branch]


class Node:
    __slots__ = ("clauses", "dead", "lent", "sole", "splits", "stale_at", "tried", "used")

    def __init__(self, clauses: list[Clause], used: frozenset[Path] = _NONE) -> None:
        self.clauses = clauses
        self.splits: tuple[Split, ...] = ()
        self.sole: dict[Any, Clause] | None = None  # a short cut: the only clause for a first argument
        self.used = used  # the paths that led here
        self.dead = 0
        self.lent = False  # whether a call may still hold this list
        self.tried: frozenset[Path] = _NONE
        self.stale_at = 0  # the size at which paths that did not help are tried again; 0 before any

    def select(self, goal: Any) -> list[Clause]:
        """The clauses whose heads may unify with the goal, in order. A long list may hold erased ones."""
        node = self
        while len(node.clauses) > 1:
            for split in node.splits:
                if split.position:
                    symbol = goal[split.position]
                    while type(symbol) is Var:
                        symbol = symbol.ref
                    if type(symbol) is tuple:
                        symbol = symbol[0]
                else:
                    symbol = symbol_at(goal, split.path)
                if symbol is not None:
                    node = split.branches.get(symbol, split.other)
                    break
            else:
                if (node.stale_at and len(node.clauses) <= FEW) or not node._grow(goal):
                    break
        node.lent = True
        return node.clauses

    def _grow(self, goal: Any) -> bool:
        """Add a split that may serve this goal, if there is one."""
        size = len(self.clauses)
        self.stale_at = self.stale_at or 2 * size
        if type(goal) is not tuple:
            return False
        if size <= FEW:
            grown = any([self._try((position,)) for position in range(1, len(goal))])
            self._find_sole()
            return grown
        return any(self._try(path) for path in _bound_paths(goal))

    def _find_sole(self) -> None:
        self.sole = None
        if len(self.clauses) <= FEW and self.splits and self.splits[0].position == 1:
            branches = self.splits[0].branches.items()
            self.sole = {symbol: node.clauses[0] for symbol, node in branches if len(node.clauses) == 1}

    def _try(self, path: Path) -> bool:
        if path in self.tried or path in self.used:
            return False
        self.tried |= {path}
        symbols = [symbol_at(clause.head, path) for clause in self.clauses]
        distinct, unbound = set(symbols), symbols.count(None)
        if len(distinct) == 1 or unbound * len(distinct) > FEW * len(symbols):
            return False
        split = Split(path, self.used)
        for clause in self.clauses:
            for branch in () if clause.erased else split.branches_for(clause):
                branch.clauses.append(clause)
        self.splits += (split,)
        return True

    def _holders(self, clause: Clause) -> list[Node]:
        nodes = [self]
        for node in nodes:
            for split in node.splits:
                nodes += split.branches_for(clause)
        return nodes

    def add(self, clause: Clause, first: bool) -> None:
        for node in self._holders(clause):
            if first and node.lent:
                node.clauses, node.lent = node.clauses[:], False
            node.clauses.insert(0 if first else len(node.clauses), clause)
            if node.stale_at and len(node.clauses) in (node.stale_at, FEW + 1):
                node.tried = frozenset(split.path for split in node.splits)
                node.stale_at = 0
        self._find_sole()

    def discard(self, clause: Clause) -> None:
        """Note that a clause was erased. Large lists keep it until enough of them is dead."""
        for node in self._holders(clause):
            node.dead += 1
            if len(node.clauses) <= FEW or node.dead * node.dead > len(node.clauses):
                node.clauses = [kept for kept in node.clauses if kept.died == math.inf]
                node.dead = 0
                for split in node.splits:
                    if len(split.branches) > 2 * len(node.clauses) + FEW:
                        node.splits, node.tried, node.stale_at = (), frozenset(), 0
        self._find_sole()
