"""Walks over one term. Each visits a shared or circular node once, and none recurses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from .core import Compound, Term, Var, deref
from .effort import spend

if TYPE_CHECKING:
    from .unify import Bindings

WORTH_REMEMBERING = 24  # compounds


def nodes(term: Term, seen: set[int] | None = None) -> Iterator[Any]:
    """Each compound not yet ``seen`` once, and each leaf below them, depth first from the left."""
    seen = set() if seen is None else seen
    stack, count, due = [term], 0, 8
    while stack:
        node = deref(stack.pop())
        if type(node) is tuple:
            if id(node) in seen:
                continue
            seen.add(id(node))
            stack += node[:0:-1]
            if (count := count + 1) == due:  # it pays as it goes, since the caller may stop early
                spend(due := 2 * count)
        yield node


def variables(term: Term) -> list[Var]:
    """The unbound variables of a term, in order of first occurrence."""
    return list({node: None for node in nodes(term) if type(node) is Var})


def is_ground(term: Term) -> bool:
    return not any(type(node) is Var for node in nodes(term))


def is_cyclic(term: Term) -> bool:
    finished: dict[int, bool] = {}
    stack: list[Any] = [deref(term)] if type(deref(term)) is tuple else []
    while stack:
        node = stack.pop()
        if type(node) is int:
            finished[node] = True
            continue
        identity = id(node)
        state = finished.get(identity)
        if state is None:
            finished[identity] = False
            stack.append(identity)
            for child in node:
                if type(child) is Var:
                    child = deref(child)
                if type(child) is tuple:
                    stack.append(child)
        elif not state:
            break
    else:
        state = True
    spend(3 * len(finished))
    return not state


def rebuild(term: Term, replace: Callable[[Var], Any], look: Callable[[Any], Any] = deref) -> Any:
    """A copy with each unbound variable replaced, which later bindings and backtracking leave alone.

    Sharing and cycles are kept, and a part with no variable in it is not copied. A finite result
    holds no bound variable. ``look`` decides which bindings count, and is shown each compound too.
    """
    node = look(term)
    if type(node) is not tuple:
        return replace(node) if type(node) is Var else node
    built: dict[int, Any] = {id(node): None}  # None or a Var while the node is being built
    stack: list[tuple[Compound, list[Any], bool]] = []
    parts, changed = [node[0]], False
    while True:
        if len(parts) < len(node):
            child = old = node[len(parts)]
            if type(child) is Var:
                child = look(child)
                if type(child) is Var:
                    parts.append(replace(child))
                    changed = True
                    continue
            if type(child) is tuple:
                identity = id(child)
                if identity not in built:
                    if look is not deref:
                        look(child)
                    built[identity] = None
                    stack.append((node, parts, changed))
                    node, parts, changed = child, [child[0]], False
                    continue
                child = built[identity]
                if child is None:
                    child = built[identity] = Var()
        else:
            child = tuple(parts) if changed else node
            knot = built[id(node)]
            if knot is not None:
                knot.ref = child
            built[id(node)] = child
            if not stack:
                spend(8 * len(built))
                return child
            node, parts, changed = stack.pop()
            old = node[len(parts)]
        parts.append(child)
        if child is not old:
            changed = True


def copy(term: Term, renaming: dict[Var, Any] | None = None) -> Any:
    """A copy with fresh variables. ``renaming`` supplies some of them and receives the rest."""
    names = {} if renaming is None else renaming

    def rename(variable: Var) -> Any:
        fresh = names.get(variable)
        if fresh is None:
            fresh = names[variable] = Var()
        return fresh

    return rebuild(term, rename)


def resolve(term: Term) -> Any:
    """The term as it is bound now, over the same unbound variables."""
    return rebuild(term, lambda variable: variable)


def infinite_parts(term: Term) -> set[int]:
    """The identities of the compounds in a term that reach a cycle."""
    finite: dict[int, bool] = {}  # False also while a node is being visited
    stack: list[tuple[Any, bool]] = [(deref(term), False)]
    while stack:
        node, leaving = stack.pop()
        if leaving:
            finite[id(node)] = all([finite.get(id(deref(child)), True) for child in node])
        elif type(node) is tuple and id(node) not in finite:
            finite[id(node)] = False
            stack.append((node, True))
            for child in node:
                if type(child) is tuple or type(child) is Var:
                    stack.append((deref(child), False))
    return {identity for identity, is_finite in finite.items() if not is_finite}


def unbound_in(bindings: Bindings, terms: Iterable[Term]) -> set[Var]:
    """The terms' variables. A large ground term is remembered, and so walked once."""
    known, found = bindings.known_ground, set()
    seen: set[int] = set()
    for term in terms:
        stack, met, ground = [term], {}, True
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
        if ground and len(met) > WORTH_REMEMBERING:
            bindings.remember(known, met)
        else:
            seen.update(met)
    return found
