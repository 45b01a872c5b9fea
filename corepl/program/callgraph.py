"""Which of the user's predicates call which."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from typing import TypeVar

from ..terms.core import Key
from .database import Program
from .goals import calls

N = TypeVar("N", bound=Hashable)
T = TypeVar("T")


def components(
    roots: Iterable[N], successors: Callable[[N], Iterable[N]], done: Container[N] = ()
) -> Iterator[list[N]]:
    """The strongly connected components reached from the roots, each after all that it reaches.

    Tarjan's algorithm, without recursion. Nodes in ``done`` are passed over.
    """
    finished: set[N] = set()
    low: dict[N, int] = {}
    open_nodes: list[N] = []
    for root in roots:
        if root in finished or root in done:
            continue
        low[root] = len(open_nodes)
        path = [(root, len(open_nodes), iter(successors(root)))]
        open_nodes.append(root)
        while path:
            node, place, rest = path[-1]
            for successor in rest:
                if successor in finished or successor in done:
                    continue
                if successor not in low:
                    low[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(successors(successor))))
                    open_nodes.append(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] == place:
                    component = open_nodes[place:]
                    del open_nodes[place:]
                    finished.update(component)
                    yield component
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])


class CallGraph:
    """Computed as far as it is asked about. Get it with ``call_graph``."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._component: dict[Key, frozenset[Key]] = {}
        self._opaque: set[Key] = set()

    def called(self, key: Key) -> set[Key | None]:
        """Everything that the predicate's clauses call. None stands for a goal not known yet."""
        predicate = self._program.predicate(key)
        if predicate.callees is None:
            find = self._program.find
            predicate.callees = {call.key for rule in predicate.rules for call in calls(rule.normal, find)}
        return predicate.callees

    def callees(self, key: Key) -> list[Key]:
        """The user's predicates that it calls."""
        return sorted(callee for callee in self.called(key) if callee and self._program.find(callee))

    def component(self, key: Key) -> frozenset[Key]:
        """The predicate, with those that call it and that it calls."""
        if key not in self._component:
            for members in components([key], self.callees, self._component):
                called = [callee for member in members for callee in self.called(member)]
                if any(callee is None or callee in self._opaque for callee in called):
                    self._opaque.update(members)
                self._component.update(dict.fromkeys(members, frozenset(members)))
        return self._component[key]

    def is_recursive(self, key: Key) -> bool:
        return len(self.component(key)) > 1 or key in self.called(key)

    def is_opaque(self, key: Key) -> bool:
        """Whether it reaches a call whose goal is not known until run time."""
        self.component(key)
        return key in self._opaque

    def reachable(self, keys: Iterable[Key]) -> list[Key]:
        """The user's predicates among the keys, and all that those reach."""
        roots = [key for key in keys if self._program.find(key)]
        return [key for members in components(roots, self.callees) for key in members]


def call_graph(program: Program) -> CallGraph:
    if "call graph" not in program.derived:
        program.derived["call graph"] = CallGraph(program)
    return program.derived["call graph"]


def per_component(compute: Callable[[Program, frozenset[Key]], T]) -> Callable[[Program, Key], T]:
    """Makes a function of a component one of any of its predicates, kept until the rules change."""

    def of_predicate(program: Program, key: Key) -> T:
        component = call_graph(program).component(key)
        known: dict[frozenset[Key], T] = program.derived.setdefault(compute.__name__, {})
        if component not in known:
            known[component] = compute(program, component)
        return known[component]

    return of_predicate


@per_component
def reaches_dynamic(program: Program, component: frozenset[Key]) -> bool:
    return any(program.predicate(key).dynamic for key in call_graph(program).reachable(component))
