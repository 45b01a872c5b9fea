"""The search for a proof or a disproof that the steps of one component end.

Each technique looks at one cycle of the dependency graph, on a share of the work that is left. If
it proves some steps to decrease, they are removed and the cycles among the rest start afresh.
Cheap techniques go first, on all cycles. The costly ones are imported when they are first needed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from .looping.loops import Loop, find_loops, loop_of
from .rewriting.links import Link
from .rewriting.patterns import Workspace, is_rigid, variables_of
from .rewriting.steps import DependencyGraph, Step
from .terminating.proof_parts import NoCycle, Reason, Shrinks, SizeChange, Unfolded, Weighed
from .terminating.sizes import Sizes

if TYPE_CHECKING:
    from .looping.families import Family

_SMALL_GRAPH = 30  # steps; a larger graph is built only if no argument shrinks, as it has n * n pairs
_LONG_CYCLE = 100  # steps; most techniques are quadratic, so a longer cycle is shortened first
_MOST_UNFOLDED = 200  # steps
_MOST_NARROWINGS = 3


class _Progress(NamedTuple):
    reason: Reason
    removed: list[Step]


class _Endless(NamedTuple):
    proof: Loop | Family


_Technique: TypeAlias = Callable[[list[Step]], _Progress | _Endless | None]
_Plan: TypeAlias = Sequence[tuple[_Technique, float]]


class Attempt:
    """What is known of some steps. They end if nothing is open."""

    def __init__(self, steps: list[Step]) -> None:
        self.reasons: list[Reason] = []
        self.endless: list[Loop | Family] = []
        self.open = dict.fromkeys(steps)  # the steps that a derivation may take for ever

    def set_aside(self, progress: _Progress) -> None:
        self.reasons.append(progress.reason)
        for step in progress.removed:
            del self.open[step]


def links_in(steps: Sequence[Step]) -> list[Link]:
    return list(dict.fromkeys(link for step in steps for link in step.links))


class Prover:
    def __init__(self, space: Workspace) -> None:
        self.graph = DependencyGraph(space)
        self._space = space
        self._sizes = Sizes(space)

    def attempt(self, steps: list[Step]) -> Attempt:
        sizes: _Plan = [(self._shrinks, 1.0), (self._size_change, 0.2)]
        weights = partial(self._weighed, (1, 1, 2, 2))
        matrices = partial(self._weighed, (2, 1, 1, 2))
        plan: _Plan = [
            *sizes,
            (self._loop, 0.06),
            (weights, 0.3),
            (partial(self._unfolded, sizes), 0.15),
            (self._family, 0.3),
            (partial(self._weighed, (1, 2, 3, 3)), 0.15),
            (matrices, 0.35),
            (partial(self._unfolded, [*sizes, (weights, 0.4), (matrices, 0.4)]), 0.4),
            (self._loop, 0.4),
            (partial(self._weighed, (3, 1, 1, 1)), 1.0),
        ]
        obvious = None
        if len(steps) > _SMALL_GRAPH:  # there may not be work enough for the graph
            with self._space.at_most(self._space.left / 2):
                repeating = (step for step in steps if self._space.match(step.head, step.body) is not None)
                obvious = next((loop_of(self._space, step) for step in repeating), None)
        attempt = self._follow([(partial(self._joined, plan), 0.8), *plan], steps)
        attempt.endless += [obvious] if obvious else []
        return attempt

    def _follow(self, plan: _Plan, steps: list[Step]) -> Attempt:
        attempt = Attempt(steps)
        with self._space.at_most(self._space.left):
            waiting: list[list[list[Step]]] = [[] for _ in plan]  # cycles, by the technique to try next
            waiting[0] = self._split(attempt, steps)
            while any(waiting):
                rank = next(rank for rank, cycles in enumerate(waiting) if cycles)
                cycle = waiting[rank].pop()
                technique, share = plan[rank]
                result = None
                with self._space.at_most(self._space.left * share):
                    result = technique(cycle)
                if isinstance(result, _Progress):
                    attempt.set_aside(result)
                    waiting[0] += self._split(attempt, [step for step in cycle if step in attempt.open])
                elif result:
                    attempt.endless.append(result.proof)
                elif rank + 1 < len(plan):
                    waiting[rank + 1].append(cycle)
        return attempt

    def _split(self, attempt: Attempt, steps: list[Step]) -> list[list[Step]]:
        """The cycles among the steps. The steps that are on none are set aside."""
        while steps and (progress := self._shrinks(steps)):
            plain = isinstance(progress.reason, Shrinks) and not progress.reason.body_only
            if len(steps) <= _SMALL_GRAPH and not (plain and len(progress.removed) == len(steps)):
                break  # the graph may give a reason that is easier to see
            attempt.set_aside(progress)
            steps = [step for step in steps if step in attempt.open]
        cycles = self.graph.cycles(steps)
        on_cycle = {step for cycle in cycles for step in cycle}
        if others := [step for step in steps if step not in on_cycle]:
            attempt.set_aside(_Progress(NoCycle(links_in(others)), others))
        return cycles[::-1]

    def _shrinks(self, steps: list[Step]) -> _Progress | None:
        arity = min(len(goal.args) for step in steps for goal in (step.head, step.body))
        best: list[Step] = []
        chosen = None
        for position in (*range(arity), None):
            shrunk = self._sizes.shrinking(steps, position)
            if len(shrunk) > len(best):
                best, chosen = shrunk, position
            if len(best) == len(steps):
                break
        smaller = variables_of(*(step.body if chosen is None else step.body.args[chosen] for step in best))
        return _Progress(Shrinks(links_in(best), chosen, any(map(is_rigid, smaller))), best) if best else None

    def _size_change(self, steps: list[Step]) -> _Progress | None:
        positions = self._sizes.size_change(steps)
        return None if positions is None else _Progress(SizeChange(links_in(steps), positions), steps)

    def _weighed(self, shape: tuple[int, int, int, int], steps: list[Step]) -> _Progress | None:
        from .terminating.weights import Shape, find_measure

        found = find_measure(self._space, steps, Shape(*shape))
        return None if found is None else _Progress(Weighed(links_in(found[1]), found[0]), found[1])

    def _unfolded(self, plan: _Plan, steps: list[Step]) -> _Progress | None:
        """Instantiate the steps, then narrow them again and again, until the plan proves all that is left."""
        reasons: list[Reason] = []
        current = steps
        for narrowings in range(_MOST_NARROWINGS + 1):
            current = self.graph.narrowed(current) if narrowings else self.graph.instantiated(current)
            if len(current) > _MOST_UNFOLDED:
                break
            attempt = self._follow(plan, current)
            reasons += attempt.reasons
            if not attempt.open:
                return _Progress(Unfolded(links_in(steps), 2**narrowings, reasons), steps)
            current = list(attempt.open)
        return None

    def _joined(self, plan: _Plan, steps: list[Step]) -> _Progress | _Endless | None:
        """Follow the plan on a long cycle with its runs of steps joined, if that halves it."""
        if len(steps) <= _LONG_CYCLE or 2 * len(short := self.graph.joined(steps)) > len(steps):
            return None
        attempt = self._follow(plan, short)
        if attempt.open:
            return _Endless(attempt.endless[0]) if attempt.endless else None
        longest = max((len(step.links) for step in short), default=len(steps))
        return _Progress(Unfolded(links_in(steps), longest, attempt.reasons), steps)

    def _loop(self, steps: list[Step]) -> _Endless | None:
        loop = next(find_loops(self.graph, steps), None)
        return None if loop is None else _Endless(loop)

    def _family(self, steps: list[Step]) -> _Endless | None:
        from .looping.families import find_family

        family = find_family(self.graph, steps)
        return None if family is None else _Endless(family)
