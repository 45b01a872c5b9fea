"""The terms that the analysis computes with.

A ``Workspace`` makes each term once, so equal terms are one object: ``is`` compares them, they
serve as keys, and a term with 2^200 paths costs what its graph costs. Every operation is charged
to the workspace's budget. Terms of two workspaces must not be mixed.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...terms.core import Term, Var, deref
from ..budget import Work

Symbol: TypeAlias = tuple[Any, int]
"""A name or a constant, and an arity. A goal's symbol is its predicate's key."""

RIGID = "rigid"
"""The sort of a variable that acts as a constant, as a body-only variable does."""


@dataclass(frozen=True, slots=True)
class _Float:
    """A float by its text, since Python takes 1.0 for 1 and -0.0 for 0.0."""

    text: str


class Node:
    __slots__ = ("args", "ground", "size", "symbol")

    def __init__(self, symbol: Symbol, args: tuple[Node, ...]) -> None:
        self.symbol = symbol
        self.args = args
        self.size = 1  # the symbols in the term as a tree; a variable counts for nothing
        self.ground = True
        for arg in args:
            self.size += arg.size
            self.ground &= arg.ground


class Variable(Node):
    __slots__ = ("sort",)

    def __init__(self, sort: Hashable) -> None:
        self.symbol = (None, -1)
        self.args = ()
        self.size = 0
        self.ground = False
        self.sort = sort


Substitution: TypeAlias = dict[Node, Node]


def is_rigid(node: Node) -> bool:
    return type(node) is Variable and node.sort is RIGID


def subterms(*roots: Node) -> list[Node]:
    """Each distinct subterm once, depth first from the left."""
    seen: dict[Node, None] = {}
    stack = list(roots[::-1])
    while stack:
        node = stack.pop()
        if node not in seen:
            seen[node] = None
            stack += node.args[::-1]
    return list(seen)


def parents_first(*roots: Node) -> list[Node]:
    return sorted(subterms(*roots), key=lambda node: -node.size)


def variables_of(*roots: Node) -> list[Variable]:
    return [node for node in subterms(*roots) if type(node) is Variable]


def to_terms(*roots: Node) -> list[Term]:
    """Ordinary terms, which share their variables as the nodes do."""
    terms: dict[Node, Any] = {}
    for node in reversed(parents_first(*roots)):
        name = node.symbol[0]
        if type(node) is Variable:
            terms[node] = Var()
        elif node.args:
            terms[node] = (name, *[terms[arg] for arg in node.args])
        else:
            terms[node] = float(name.text) if type(name) is _Float else name
    return [terms[root] for root in roots]


class Workspace(Work):
    def __init__(self, allowance: int) -> None:
        super().__init__(allowance)
        self._nodes: dict[tuple[Symbol, tuple[Node, ...]], Node] = {}
        self._variables: dict[tuple[int, Hashable], Variable] = {}

    def make(self, symbol: Symbol, args: tuple[Node, ...] = ()) -> Node:
        node = self._nodes.get((symbol, args))
        if node is None:
            node = self._nodes[symbol, args] = Node(symbol, args)
        return node

    def numbering(self) -> Callable[[Variable], Node]:
        """A renaming to the standard variables in order of use, under which variants become one term."""
        count = 0

        def rename(old: Variable) -> Node:
            nonlocal count
            count += 1
            new = self._variables.get((count, old.sort))
            if new is None:
                new = self._variables[count, old.sort] = Variable(old.sort)
            return new

        return rename

    def standard(self, node: Node) -> Node:
        return self.substitute(node, {}, rename=self.numbering())

    def apart(self, *roots: Node) -> list[Node]:
        """Copies over variables that occur nowhere else."""
        done: Substitution = {}
        return [self.substitute(root, done, rename=lambda old: Variable(old.sort)) for root in roots]

    def from_term(self, term: Term, done: dict[int, Node], sort: Hashable = None) -> Node:
        """The node of a finite term. ``done`` carries variables from call to call; new ones get the sort."""
        root = deref(term)
        stack = [root]
        while stack:
            self.spend(2)
            part = stack[-1]
            if id(part) in done:
                stack.pop()
            elif type(part) is Var:
                done[id(part)] = Variable(sort)
            elif type(part) is tuple and len(part) > 1:
                args = [deref(arg) for arg in part[1:]]
                if missing := [arg for arg in args if id(arg) not in done]:
                    stack += missing
                else:
                    done[id(part)] = self.make((part[0], len(args)), tuple(done[id(arg)] for arg in args))
            else:
                done[id(part)] = self.make((_Float(repr(part)) if type(part) is float else part, 0))
        return done[id(root)]

    def substitute(
        self,
        root: Node,
        done: Substitution,
        unifier: Substitution | None = None,
        rename: Callable[[Variable], Node] | None = None,
    ) -> Node:
        """Apply ``done`` (which grows into a record of the results), else the unifier, else the renaming."""
        stack = [root]
        visits = 2
        while stack:
            visits += 1
            node = stack[-1]
            if node in done:
                stack.pop()
            elif node.ground:
                done[stack.pop()] = node
            elif type(node) is Variable:
                value = unifier.get(node) if unifier else None
                if value is None:
                    done[stack.pop()] = rename(node) if rename else node
                elif value in done:
                    done[stack.pop()] = done[value]
                else:
                    stack.append(value)
            elif missing := [arg for arg in node.args if arg not in done]:
                stack += missing[::-1]
            else:
                done[stack.pop()] = self.make(node.symbol, tuple([done[arg] for arg in node.args]))
                visits += 2
        self.spend(visits)
        return done[root]

    def replace(self, root: Node, change: Callable[[Node], Node | None]) -> Node:
        """Replace the outermost proper subterms for which ``change`` has a result."""
        done: Substitution = {}
        opened = {root}
        stack = [root]
        while stack:
            self.spend(2)
            node = stack[-1]
            if node in done:
                stack.pop()
            elif node not in opened and (new := change(node)) is not None:
                done[node] = new
            elif missing := [arg for arg in node.args if arg not in done]:
                opened.add(node)
                stack += missing
            else:
                done[node] = (
                    self.make(node.symbol, tuple([done[a] for a in node.args])) if node.args else node
                )
        return done[root]

    def match(self, pattern: Node, subject: Node) -> Substitution | None:
        """What each part of the pattern stands for, if the subject is an instance of it."""
        found: Substitution = {}
        pairs = [(pattern, subject)]
        for part, value in pairs:
            if part.ground or part in found:
                if found.get(part, part) is not value:
                    break
            elif type(part) is Variable or part.symbol == value.symbol:
                found[part] = value
                pairs += zip(part.args, value.args, strict=False)
            else:
                break
        else:
            self.spend(1 + len(pairs))
            return found
        self.spend(1 + len(found))
        return None

    def unify(self, first: Node, second: Node) -> Substitution | None:
        """A unifier for ``substitute``. It binds no rigid variable, and the first term's where it can."""
        unifier: Substitution = {}
        seen: set[tuple[Node, Node]] = set()
        pairs = [(first, second)]
        for left, right in pairs:
            self.spend(2)
            while left in unifier:
                left = unifier[left]
            while right in unifier:
                right = unifier[right]
            if left is right:
                continue
            if type(left) is not Variable or left.sort is RIGID:
                left, right = right, left
                if type(left) is not Variable or left.sort is RIGID:
                    if left.symbol != right.symbol or not left.args or (left.ground and right.ground):
                        return None
                    if (left, right) not in seen:
                        seen.add((left, right))
                        pairs += zip(right.args, left.args, strict=True)
                    continue
            if right.args and not right.ground and self._occurs(left, right.args, unifier):
                return None
            unifier[left] = right
        return unifier

    def _occurs(self, variable: Node, roots: Iterable[Node], unifier: Substitution) -> bool:
        seen: set[Node] = set()
        stack = list(roots)
        while stack:
            node = stack.pop()
            if not node.ground and node not in seen:
                seen.add(node)
                stack += (unifier[node],) if node in unifier else node.args
        self.spend(len(seen))
        return variable in seen
