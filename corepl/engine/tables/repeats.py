"""Noticing that goals repeat. Until they do, a recursion is searched as if there were no tables."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ...terms.core import Var, deref
from ...terms.trail import Forget
from ..core.frames import Frame, Procedure, Run
from ..loops.assumptions import looped_since
from ..loops.stages import SPENT
from .goals import Remembered

if TYPE_CHECKING:
    from .machine import TableMachine

FIRST_LOOK = 200  # calls of one recursion in one query
SAMPLES = 256  # looks for each time that the calls grow by a factor of e
REPEATS = 4
MOST_IDLE = 1_000
SKETCH = 48  # nodes
_NOTHING = Forget(lambda: None)

State: TypeAlias = Literal["new", "listing", "open"]
"""A visit is listing if it goes on to give every proof, and open if its goal was called with no name."""

Skip: TypeAlias = Callable[[Any], bool]
"""Says of a goal that has just succeeded whether that solution is to be left out."""


class Usage:
    """How one query has used one recursion."""

    def __init__(self, m: TableMachine) -> None:
        settings = m.settings
        self.tabling = False
        self.was_given_up = settings.search == "dfs" or settings.mode in ("s", "rewrite") or bool(m.tracer)
        self.calls = self.deepest = self.repeats = 0
        self.next_look = self.patience = 0 if m.is_dry else FIRST_LOOK
        self.idle = 0  # calls in a row that the table did not help
        self.seen: set[Hashable] = set()
        self.visit: Visit | None = None

    def sees_repeats(self, m: TableMachine, predicate: Remembered, goal: Any) -> bool:
        """Look at a sample of the goals, unless the recursion is declared and branches.

        One long branch has no repeats, or a loop would have closed.
        """
        self.next_look = self.calls + 1 + self.calls // SAMPLES
        if not self.patience or (predicate.branches and m.ancestor.depth and self.patience == FIRST_LOOK):
            return True
        self.deepest = max(self.deepest, m.ancestor.depth)
        if 4 * self.calls < 5 * self.deepest and (predicate.coinductive or not predicate.evidence):
            return False
        sketch = _sketch(goal)
        if sketch in self.seen:  # which is cheaper than a name, and nearly as telling
            name = m.tables.keys.name(goal, predicate.evidence)
            self.repeats += name is not None and name in self.seen
            self.seen.add(name)
        self.seen.add(sketch)
        return self.repeats >= REPEATS

    def set_idle(self, calls: int) -> None:
        """If the table has not helped for a long time, do without it, for twice as long as last time."""
        self.idle = calls
        if calls > MOST_IDLE and self.tabling:
            self.tabling, self.idle, self.repeats = False, 0, 0
            self.patience = 2 * self.patience + 1
            self.next_look = self.calls + 16 * self.patience


def _sketch(goal: Any) -> Hashable:
    """A hash of the top of a goal, which is the same for its variants."""
    labels: list[Hashable] = []
    queue = [goal]
    for term in queue:
        term = deref(term)
        if type(term) is tuple:
            if len(queue) < SKETCH:
                queue += term[1:SKETCH]
            term = term[0]
        labels.append(None if type(term) is Var else term)
    return hash(tuple(labels))


class Visit:
    """The ordinary search for an outermost goal of a recursion, which a table may yet take over."""

    def __init__(
        self, m: TableMachine, usage: Usage, predicate: Remembered, run: Run, call: Frame, state: State
    ) -> None:
        self.usage, self.predicate, self.run, self.call = usage, predicate, run, call
        _, self.goal, self.rest = call
        self.state = state
        self.given: set[Hashable] = set()  # if it is open, the ground answers that it has given with a loop
        self.assumed = m.ancestry.assumed
        self.skip: Skip | None = None  # tells the solutions that a table has given already
        self.observed: int | None = None  # at its last solution
        self.effects, self.outer = m.effects, usage.visit
        self.put_off = len(m.scope.refused) if m.scope else 0
        self.height, self.mark = len(m.choices), len(m.trail)
        m.push((_OVER, None, None))
        self.choice = m.choices[-1]

    def begin(self, m: TableMachine) -> Frame | None:
        procedure, goal, rest = self.call
        m.assign(self.usage, "visit", self)
        return self.run(m, (procedure, goal, (_LEAVE, self, rest)))


@Procedure
def _OVER(m: TableMachine, frame: Frame) -> None:
    return None


SPENT[_OVER] = lambda choice: True


@Procedure
def _LEAVE(m: TableMachine, frame: Frame) -> Frame | None:
    _, visit, rest = frame
    if visit.skip is not None and visit.skip(visit.goal):
        return None
    if visit.state == "open" and visit.usage.tabling and looped_since(m, visit.assumed):
        visit.given.add(m.tables.keys.name(visit.goal))
    visit.observed = m.seen.of_proofs()
    if m.choices[-1] is visit.choice:
        m.choices.pop()  # nothing can come back into it, so a long loop need not keep it
        m.trail[visit.mark], visit.usage.visit = _NOTHING, visit.outer
    else:
        m.assign(visit.usage, "visit", visit.outer)
    return rest


def search(m: TableMachine, frame: Frame, usage: Usage, predicate: Remembered, run: Run) -> Frame | None:
    """Begin the ordinary search for a goal that is below no goal which a table could take over."""
    _, goal, _ = frame
    if might_be_named(predicate, goal):
        return Visit(m, usage, predicate, run, frame, "new").begin(m)
    if usage.visit is None and predicate.branches and predicate.recursion.monotone:
        return Visit(m, usage, predicate, run, frame, "open").begin(m)
    return run(m, frame)


def might_be_named(predicate: Remembered, goal: Any) -> bool:
    """Whether no argument but evidence is a variable, which is quicker to tell than a name."""
    _, arity = predicate.key
    for place in range(1, arity + 1):
        term = goal[place]
        while type(term) is Var:
            term = term.ref
        if term is None and place not in predicate.evidence:
            return False
    return True
