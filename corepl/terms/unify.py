"""Unification and matching, on finite and rational trees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

from ..errors import PrologError
from .core import Term, Var, same_constant
from .effort import HUGE, spend
from .region import Region
from .trail import Assignment, Forget, Undo
from .walk import copy, nodes, variables

Occurs: TypeAlias = Literal["on", "off", "error"]

# Most terms are small, so a walk starts to remember its nodes only after this many.
UNGUARDED = 24
FEW_VARIABLES = 16
WORTH_A_REGION = 100  # compounds
_MERGES_PER_CHARGE = HUGE // 4  # enough that the limits hear of it at once


def merge(classes: dict[int, int], left: object, right: object) -> bool:
    """Put two nodes in one class of a union-find forest. False if they were in one already."""
    roots = []
    for node in (id(left), id(right)):
        while (parent := classes.get(node)) is not None:
            above = classes[node] = classes.get(parent, parent)
            node = above
        roots.append(node)
    if roots[0] == roots[1]:
        return False
    classes[roots[0]] = roots[1]
    if not len(classes) % _MERGES_PER_CHARGE:
        spend(6 * _MERGES_PER_CHARGE)
    return True


class Bindings:
    """A trail of bound variables, and the unification that adds to it.

    A unification that fails may leave bindings behind: ``undo`` to a mark taken before it.
    """

    def __init__(self, occurs: Occurs = "on") -> None:
        self.trail: list[Any] = []
        self.occurs = occurs
        self.checking = occurs != "off"
        self.occurs_refused = False
        self.visited = 0  # nodes walked, for those who bound their work
        self.known_ground: dict[int, Term] = {}
        self._almost_ground: dict[int, tuple[Term, tuple[Var, ...]]] = {}
        self._region: Region | None = None

    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            trail.pop().ref = None

    def unifier(self, left: Term, right: Term, check: bool = False) -> list[tuple[Var, Any]] | None:
        """The bindings that would unify two terms, or None. Nothing stays bound."""
        mark = len(self.trail)
        try:
            if not self.unify_with(left, right, check):
                return None
            return [(entry, entry.ref) for entry in self.trail[mark:] if type(entry) is Var]
        finally:
            self.undo(mark)

    def on_undo(self, action: Callable[[], object], redo: Callable[[], object] | None = None) -> None:
        self.trail.append(Undo(action, redo))

    def assign(self, owner: object, name: str, value: Any) -> None:
        """Set an attribute until backtracking."""
        self.trail.append(Assignment(owner, name, value))
        setattr(owner, name, value)

    def remember(self, cache: dict[int, Any], entries: dict[int, Any]) -> None:
        """Cache facts that rest on the present bindings, until backtracking undoes those."""
        cache.update(entries)
        keys = list(entries)
        self.trail.append(Forget(lambda: [cache.pop(key, None) for key in keys]))

    def unify(self, left: Any, right: Any) -> bool:
        """Unify under the current setting of the occurs check."""
        if self.occurs != "error":
            return self.unify_with(left, right, self.checking)
        mark = len(self.trail)
        if self.unify_with(left, right, True):
            return True
        self.undo(mark)
        if not self.unify_with(left, right, False):
            return False
        self.undo(mark)
        self.unify_with(left, right, True)
        raise PrologError(copy(("error", ("occurs_check", *self._refused), Var())))

    def can_unify(self, left: Any, right: Any) -> bool:
        mark = len(self.trail)
        try:
            return self.unify(left, right)
        finally:
            self.undo(mark)

    def unify_with(self, left: Any, right: Any, check: bool) -> bool:
        """Unify with the occurs check on or off, whatever the setting."""
        pending: list[Any] | None = None
        classes: dict[int, int] | None = None
        count = 0
        while True:
            while type(left) is Var and left.ref is not None:
                left = left.ref
            while type(right) is Var and right.ref is not None:
                right = right.ref
            if left is right:
                pass
            elif type(left) is Var or type(right) is Var:
                if type(left) is not Var:
                    left, right = right, left
                if check and type(right) is tuple and self.occurs_in(left, right):
                    self._refused = (left, right)
                    break
                self.trail.append(left)
                left.ref = right
            elif type(left) is not tuple:
                if type(left) is not type(right) or (
                    repr(left) != repr(right) if type(left) is float else left != right
                ):
                    break
            elif type(right) is not tuple or left[0] != right[0] or len(left) != len(right):
                break
            elif (count := count + 1) < UNGUARDED or merge(classes := classes or {}, left, right):
                # Constants and variables are dealt with here, up to the first pair that needs more.
                position, size = 1, len(left)
                while position < size:
                    one, other = left[position], right[position]
                    while type(one) is Var and one.ref is not None:
                        one = one.ref
                    while type(other) is Var and other.ref is not None:
                        other = other.ref
                    if one is other:
                        pass
                    elif type(one) is Var:
                        if check and type(other) is tuple:
                            break
                        self.trail.append(one)
                        one.ref = other
                    elif type(one) is not str:
                        break
                    elif type(other) is Var:
                        self.trail.append(other)
                        other.ref = one
                    elif one != other:
                        self.visited += count
                        return False
                    position += 1
                if position < size:
                    if pending is None:
                        pending = []
                    while (size := size - 1) > position:
                        pending += (left[size], right[size])
                    left, right = one, other
                    continue
            if not pending:
                self.visited += count
                return True
            right = pending.pop()
            left = pending.pop()
        self.visited += count
        return False

    def occurs_in(self, variable: Var, term: Any, shortcuts: bool = True) -> bool:
        """The occurs check.

        Each part of a large term is remembered, until backtracking: as ground, or with the few variables that
        it can have, or else in the region. So passing on a long list does not walk it each time.
        """
        while type(term) is Var and term.ref is not None:
            term = term.ref
        if type(term) is not tuple and term is not variable:
            return False
        ground, almost = self.known_ground, self._almost_ground if shortcuts else {}
        region = self._region
        inside = region.nodes if region is not None and shortcuts else ()
        seen: dict[int, Term] = {}
        unbound: list[Var] = []
        exact, skipped = True, False
        stack = [term]
        for node in stack:
            while type(node) is Var:
                if node.ref is None:
                    if node is variable:
                        self.visited += len(seen)
                        self.occurs_refused |= exact
                        return exact or self.occurs_in(variable, term, False)
                    unbound.append(node)
                    break
                node = node.ref
            if type(node) is tuple:
                identity = id(node)
                if identity not in seen and identity not in ground:
                    if inside and identity in inside:
                        if skipped or (region is not None and region.excludes(variable)):
                            skipped = True
                            continue
                        inside = ()
                    seen[identity] = node
                    if almost and identity in almost:
                        node, exact = almost[identity][1], False
                    for child in node:
                        if type(child) is tuple or type(child) is Var:
                            stack.append(child)
        self.visited += len(seen)
        if len(seen) > UNGUARDED:
            if not unbound and not skipped:
                self.remember(ground, seen)
            elif not skipped and len(few := tuple(set(unbound))) <= FEW_VARIABLES:
                self.remember(almost, {identity: (node, few) for identity, node in seen.items()})
            elif skipped or len(seen) > WORTH_A_REGION:
                self._region = region or Region(self)
                self._region.add(term)
        return False


def identical(left: Any, right: Any) -> bool:
    """Prolog's ``==``: the same rational tree over the same variables."""
    same, count = compare_trees(left, right, None)
    if count > UNGUARDED:
        spend(4 * count)
    return same


def match(pattern: Term, term: Term) -> dict[Var, Any] | None:
    """The matcher that makes a fresh copy of ``term`` out of ``pattern``, or None. Binds nothing.

    The variables of ``term`` act as constants, even those that ``pattern`` has too.
    """
    matcher: dict[Var, Any] = {}
    matches, count = compare_trees(pattern, term, matcher)
    if count > UNGUARDED:
        spend(3 * count)
    return matcher if matches else None


def subsumes(general: Term, specific: Term) -> bool:
    """ISO's ``subsumes_term``: as ``match``, but a variable on both sides is one variable."""
    matcher = match(general, specific)
    return matcher is not None and all(matcher.get(v, v) is v for v in variables(specific))


def compare_trees(left: Any, right: Any, matcher: dict[Var, Any] | None) -> tuple[bool, int]:
    """Test identity or, given a matcher to fill, matching. Also counts the nodes visited.

    The walk is breadth first, so a difference near the root is found at once.
    """
    classes: dict[int, int] | None = None
    common: list[Any] = []
    repeats: list[tuple[Any, Any]] = []
    count = 0
    queue = [(left, right)]
    for left, right in queue:
        while type(left) is Var and left.ref is not None:
            left = left.ref
        while type(right) is Var and right.ref is not None:
            right = right.ref
        if type(left) is tuple:
            if left is right:
                common.append(left)
                continue
            if type(right) is not tuple or left[0] != right[0] or len(left) != len(right):
                return False, count
            count += 1
            if count > UNGUARDED:
                if classes is None:
                    classes = {}
                    met: dict[int, Any] = {}
                if matcher is None:
                    if not merge(classes, left, right):
                        continue
                elif (earlier := met.get(id(left))) is not None:
                    repeats.append((earlier, right))  # one part of the pattern has one instance
                    continue
                else:
                    met[id(left)] = right
            if len(left) == 3:
                queue += ((left[1], right[1]), (left[2], right[2]))
            else:
                queue += zip(left[1:], right[1:], strict=False)
        elif type(left) is Var:
            if matcher is None:
                if left is not right:
                    return False, count
            elif (earlier := matcher.setdefault(left, right)) is not right:
                repeats.append((earlier, right))
        elif left is not right and not same_constant(left, right):
            return False, count
    if matcher is None:
        return True, count
    if common:
        for node in nodes(("", *common)):
            count += 1
            if type(node) is Var:
                repeats.append((matcher.setdefault(node, node), node))
    if not repeats:
        return True, count
    firsts, seconds = zip(*repeats, strict=True)
    same, more = compare_trees(("", *firsts), ("", *seconds), None)
    return same, count + more
