"""The ancestors of the present goal, and an index that finds those which it might unify with.

A predicate's ancestors are scanned, nearest first, until the failed tests add up. Then the parts of
its goals that best tell them apart are chosen, and ancestors are filed under the fingerprints of those
parts. An ancestor that lacks one of them is always a candidate, so the index never hides a loop.
"""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...terms.core import NIL, Key, Var, deref
from ...terms.trail import Forget
from ...terms.unify import Bindings
from ..core.frames import Frame, Procedure
from ..core.trace import RETURN
from .assumptions import Assumed
from .fingerprints import Fingerprints

if TYPE_CHECKING:
    from .machine import LoopMachine
    from .uniqueness import Uniqueness

Feature: TypeAlias = tuple[tuple[int, ...], bool]
"""A path into a goal, and whether the length there is taken or the hash."""

PATIENCE = 60  # failed-test work before the first index is built
MAX_PATIENCE = 500_000
ALLOWANCE = 64  # fingerprint work on one part of a goal, for each unit wasted
SAMPLE = 1_000  # ancestors that a column is chosen on
MAX_COLUMNS = 3
MAX_FEATURES = 24


class Deepest(NamedTuple):
    """The depth of the last goal of each sort on a branch, as far as cycles of calls can mix them."""

    coinductive: int  # by declaration
    inductive: int
    negated: int  # an odd number of negations below its parent
    conditional: int  # in a condition, or the like, that is not written as a negation


class Ancestor:
    """A goal above the present one. ``closing.py`` fills it in."""

    __slots__ = (
        *("contrasts", "cost", "deepest", "depth", "family", "goal", "has_effects", "keys", "mark"),
        *("parent", "parkings", "position", "resumed_at", "sightings", "tried_for", "unrolled", "whole"),
    )
    goal: Any  # what the loop test reads of it
    whole: Any
    family: Family | None
    keys: dict[Column, Any]
    parent: Any
    depth: int
    deepest: Deepest
    position: int  # of its clause in the proof log
    mark: int  # the length of the trail at its call
    unrolled: int  # on the branch down to here
    cost: int  # of the loop tests on the branch down to here
    has_effects: bool
    sightings: int  # the machine's count at its call, as are the next two
    contrasts: int
    parkings: int
    resumed_at: int  # the machine's loop work when a goal below it last had a solution
    tried_for: tuple[Any, ...]  # each loop for which supposing.py has tried it, with what was supposed then

    def was_solved_since(self, work: int) -> bool:
        """Whether it has had a solution since the machine's loop work passed that figure."""
        above = self
        while above.depth:
            above = above.parent
            if above.resumed_at > work:
                return True
        return False

    def note_effect(self) -> None:
        """A side effect runs below it."""
        ancestor = self
        while not ancestor.has_effects:
            ancestor.has_effects, ancestor = True, ancestor.parent


class Outcome(NamedTuple):
    """Whether a goal held under a supposition."""

    goal: Ancestor
    holds: bool
    was_ground: bool  # if not, this is known only of the instance that the trial left bound


class Supposition(NamedTuple):
    """That the loops on one ancestor hold, or that they fail, whatever its kind."""

    ancestor: Ancestor
    holds: bool
    below: Outcome | None  # of a goal that need not be run again
    is_contrary: bool  # to what the ancestor's kind assumes
    outer: Supposition | None  # that of the trial which this one is part of


def _root() -> Ancestor:
    root = Ancestor()
    root.goal = root.whole = "true"
    root.family = root.parent = None
    root.sightings, root.tried_for = 0, ()
    root.keys, root.deepest, root.has_effects = {}, Deepest(0, 0, 0, 0), True
    root.depth = root.position = root.mark = root.unrolled = root.cost = root.resumed_at = 0
    return root


class Column:
    """Ancestors by the fingerprints of some features."""

    __slots__ = ("buckets", "features", "unfiled")

    def __init__(self, features: list[Feature]) -> None:
        self.features = features
        self.buckets: dict[Any, list[Ancestor]] = {}
        self.unfiled: list[Ancestor] = []

    def key(self, prints: Fingerprints, goal: Any) -> Any:
        if len(self.features) == 1:
            return _measure(prints, goal, self.features[0])
        key = tuple([_measure(prints, goal, feature) for feature in self.features])
        return None if None in key else key

    def push(self, ancestor: Ancestor) -> None:
        key = ancestor.keys.get(self)
        if key is None:
            self.unfiled.append(ancestor)
        elif key in self.buckets:
            self.buckets[key].append(ancestor)
        else:
            self.buckets[key] = [ancestor]

    def pop(self, ancestor: Ancestor) -> None:
        key = ancestor.keys.get(self)
        if key is None:
            self.unfiled.pop()
        elif len(self.buckets[key]) == 1:
            del self.buckets[key]
        else:
            self.buckets[key].pop()

    def refill(self, members: list[Ancestor]) -> None:
        self.buckets, self.unfiled = {}, []
        for ancestor in members:
            self.push(ancestor)


def _measure(prints: Fingerprints, term: Any, feature: Feature) -> int | None:
    path, by_length = feature
    for position in path:
        if type(term) is not tuple or position >= len(term):
            return None
        term = term[position]
        while type(term) is Var:
            term = term.ref
    if term is None:
        return None
    return prints.length(term) if by_length else prints.hash(term)


class Family:
    """The ancestors that belong to one predicate, farthest first."""

    __slots__ = ("columns", "component", "members", "patience", "waste")

    def __init__(self, component: frozenset[Key]) -> None:
        self.component = component
        self.members: list[Ancestor] = []
        self.columns: list[Column] = []
        self.waste = 0
        self.patience = PATIENCE

    def candidates(self, keys: dict[Column, Any]) -> list[Ancestor]:
        """The members that a goal with these keys might unify with, farthest first. Do not keep it."""
        best = self.members
        for column, key in keys.items():
            if key is not None:
                bucket, unfiled = column.buckets.get(key), column.unfiled
                if not bucket:
                    best = unfiled if len(unfiled) < len(best) else best
                elif len(bucket) + len(unfiled) < len(best):
                    best = sorted(bucket + unfiled, key=lambda a: a.depth) if unfiled else bucket
        return best

    def reindex(self, bindings: Bindings, prints: Fingerprints, goal: Any) -> int:
        """Choose a column for goals like this one. Returns the work, which is in step with the waste."""
        before, allowance = prints.work, ALLOWANCE * self.waste
        self.waste, self.patience = 0, min(2 * self.patience + 1, MAX_PATIENCE)
        prints.forget_failures()
        candidates = _features(prints, goal, allowance)
        with prints.within(allowance):
            if features := self._best_features(prints, candidates):
                self._file(bindings, prints, features)
        return prints.work - before

    def _best_features(self, prints: Fingerprints, candidates: list[tuple[Feature, int]]) -> list[Feature]:
        sample = [ancestor.goal for ancestor in self.members[-SAMPLE:]]
        measured = {
            feature: [value, *[_measure(prints, other, feature) for other in sample]]
            for feature, value in candidates
        }
        chosen: list[Feature] = []
        keys: list[Any] = [()] * (len(sample) + 1)
        while measured:
            options = {feature: _joined(keys, values) for feature, values in measured.items()}
            best = min(options, key=lambda feature: _collisions(options[feature]))
            if _collisions(options[best]) > 0.9 * _collisions(keys):
                break
            chosen.append(best)
            keys = options[best]
            del measured[best]
        return chosen

    def _file(self, bindings: Bindings, prints: Fingerprints, features: list[Feature]) -> None:
        column = next((c for c in self.columns if c.features == features), None) or Column(features)
        late = [(a, column.key(prints, a.goal)) for a in self.members if a.keys.get(column) is None]
        for ancestor, key in late:
            ancestor.keys[column] = key
        column.refill(self.members)
        others = [c for c in self.columns if not set(c.features) <= set(features)]
        self.columns = [*others[1 - MAX_COLUMNS :], column]

        def unfile() -> None:  # these keys rest on bindings made after their goals were called
            for ancestor, _ in late:
                ancestor.keys[column] = None
            column.refill(self.members)

        bindings.trail.append(Forget(unfile))


def _features(prints: Fingerprints, goal: Any, allowance: int) -> list[tuple[Feature, int]]:
    """The goal's features that have a fingerprint, cheapest sort first. A part too large has none yet."""
    queue: list[tuple[tuple[int, ...], Any]] = [((), goal)] if type(goal) is tuple else []
    constants: list[tuple[Feature, int]] = []
    lengths, hashes = constants[:], constants[:]
    for path, term in queue:
        for position in range(1, min(len(term), MAX_FEATURES)):
            here, child = (*path, position), deref(term[position])
            is_structure = type(child) is tuple or child == NIL
            with prints.within(allowance):
                if is_structure and (length := prints.length(child)) is not None:
                    lengths.append(((here, True), length))
                if type(child) is not Var and (value := prints.hash(child)) is not None:
                    (hashes if is_structure else constants).append(((here, False), value))
                elif is_structure and len(queue) < MAX_FEATURES // 2:
                    queue.append((here, child))
    return (constants + lengths + hashes)[:MAX_FEATURES]


def _joined(keys: list[Any], values: list[Any]) -> list[Any]:
    return [None if k is None or v is None else (k, v) for k, v in zip(keys, values, strict=True)]


def _collisions(keys: list[Any]) -> int:
    """How many pairs would still have to be tested."""
    counts = Counter(keys)
    return 2 * counts.pop(None, 0) * len(keys) + sum(count * count for count in counts.values())


class Ancestry:
    """Keeps every family in step with the machine's present ancestor, which backtracking moves."""

    def __init__(self, bindings: Bindings) -> None:
        self.root = self.top = _root()
        self.families: dict[Any, Family] = {}
        self.prints = Fingerprints(bindings)
        self.assumed: Assumed | None = None  # the last loop of the present proof
        self.plain: frozenset[frozenset[Key]] = frozenset()  # the recursions that have let go of theirs
        self.may_let_go = True  # if not, such a recursion ends at the limit as any other does
        self.uniqueness: Uniqueness | None = None
        self.supposition: Supposition | None = None
        self.closed_trees: dict[int, tuple[Any, dict[int, Any]]] = {}  # a cache for descent.py
        self.side_effects: set[str] | None = None  # a cache for fences.py

    def discard(self) -> None:
        """Break the cycles of references. An interrupt may have left anything half updated."""
        for family in self.families.values():
            for column in family.columns:
                column.refill([])
            family.members.clear()
        self.assumed = None

    def move_to(self, target: Ancestor) -> None:
        top, self.top = self.top, target
        missing: list[Ancestor] = []
        while top is not target:
            if top.depth > target.depth:
                if family := top.family:
                    family.members.pop()
                    for column in family.columns:
                        column.pop(top)
                top = top.parent
            else:
                missing.append(target)
                target = target.parent
        for ancestor in reversed(missing):
            if family := ancestor.family:
                family.members.append(ancestor)
                for column in family.columns:
                    column.push(ancestor)


@Procedure
def EXIT(m: LoopMachine, frame: Frame) -> Frame:
    """The goal has a solution, so its parent is the nearest ancestor again."""
    parent = m.ancestor = frame[1]
    parent.resumed_at = m.work
    return frame[2]


def is_last_goal(rest: Frame, ancestor: Ancestor) -> bool:
    """Whether the ancestor has a solution as soon as the goal before these frames has."""
    while rest[0] is RETURN or (rest[0] is EXIT and rest[1].depth >= ancestor.depth):
        rest = rest[2]
    return rest[0] is EXIT
