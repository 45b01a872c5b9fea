"""The state of a fair run: its open goals, on both sides of the place that the sweep has reached."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from ...terms.core import Term, Var
from ...terms.unify import UNGUARDED, Bindings, Forget
from ..clauses.plan import Plan, Step

Chain: TypeAlias = tuple[Any, Any] | None


def items(chain: Chain) -> Iterator[Any]:
    while chain is not None:
        item, chain = chain
        yield item


class Task(NamedTuple):
    goal: Any
    step: Step
    plan: Plan
    token: object  # stands for the task in the log
    inductive: Chain  # its inductive ancestors
    waited: int = 0
    sweep: int = 0  # the sweep that made it


class Turn(NamedTuple):
    """In the log: the entries up to the next Turn prove this task, and its children prove the rest."""

    token: object
    children: list[object]


class State(NamedTuple):
    todo: Chain
    done: Chain  # the goals to the left, nearest first
    sweep: int
    fuel: int
    moved: bool
    force: int


class Left:
    """The variables of the goals to the left, kept up as the sweep passes them."""

    def __init__(self, bindings: Bindings) -> None:
        self._bindings = bindings
        self._done: Chain = None
        self._looked = 0  # how much of the trail is accounted for
        self._seen: dict[int, Term] = {}
        self.variables: set[Var] = set()

    def may_bind(self, goal: Term) -> bool:
        return bool(self.variables) and not self.variables.isdisjoint(variables_of(self._bindings, [goal]))

    def move_to(self, done: Chain) -> None:
        trail = self._bindings.trail
        bound = (
            [entry for entry in trail[self._looked :] if entry in self.variables] if self.variables else []
        )
        if done is self._done and not bound:
            return
        new, chain = [], done
        while chain is not None and chain is not self._done:
            task, chain = chain
            new.append(task.goal)
        if chain is None:
            self._forget()
        else:
            new.append(("", *bound))  # what those variables have become
        self._done = done
        self.variables |= variables_of(self._bindings, new, self._seen)
        trail.append(Forget(self._forget))
        self._looked = len(trail)

    def _forget(self) -> None:
        self._done, self._seen, self.variables = None, {}, set()


def variables_of(bindings: Bindings, goals: Iterable[Term], seen: dict[int, Term] | None = None) -> set[Var]:
    """The goals' variables, apart from those below ``seen``. Large ground arguments are walked once."""
    known, found = bindings.known_ground, set()
    seen = {} if seen is None else seen
    for argument in (argument for goal in goals if type(goal) is tuple for argument in goal[1:]):
        stack, met, ground = [argument], {}, True
        for node in stack:
            while type(node) is Var and node.ref is not None:
                node = node.ref
            if type(node) is Var:
                found.add(node)
                ground = False
            elif type(node) is tuple and id(node) not in known and id(node) not in met:
                if id(node) in seen:
                    ground = False
                else:
                    met[id(node)] = node
                    stack += node
        bindings.visited += len(met)
        if ground and len(met) > UNGUARDED:
            bindings.remember(known, met)
        else:
            seen.update(met)
    return found


def in_preorder(log: list[Any]) -> list[Any]:
    """A fair run's log in the order that a depth-first run would have written."""
    chunks: dict[object, tuple[list[Any], list[object]]] = {}
    entries: list[Any] = []
    for entry in log:
        if type(entry) is Turn:
            entries = []
            chunks[entry.token] = (entries, entry.children)
        else:
            entries.append(entry)
    ordered: list[Any] = []
    stack = [log[0].token]
    while stack:
        entries, children = chunks[stack.pop()]
        ordered += entries
        stack += children  # listed from the last
    return ordered
