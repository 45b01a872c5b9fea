"""Answers for a side goal from its claim, without running it.

    parities(N, [P|T]) :- ( even(N) -> P = even ; P = odd ), parities(s(N), T).

The claim about even/1 has a success pattern and a failure pattern. The call splits the case in two: in one it
succeeds, with any values that fit the first, and in the other it fails, on any inputs that fit the second.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

from ...terms.core import CONS, NIL, Var
from .claims import INPUT, Claim, Context, Label, Shape, Use
from .symbolic.definitions import Definition
from .symbolic.integers import Impossible
from .symbolic.lambdas import sealed
from .symbolic.patterns import holes, instance, is_small, leaves
from .symbolic.primitives import list_of
from .symbolic.solver import Goals, Solver
from .symbolic.world import Unknown, look
from .types.graphs import Stuck
from .types.ranges import Bound


class _Answered(NamedTuple):
    label: Label
    inputs: list[Any]
    outputs: list[Any] | None  # None if it failed


class SideGoals:
    """This answers for the side goals of one case. ``record`` notes a use of a claim in that case."""

    def __init__(
        self, solver: Solver, claims: dict[Label, Claim], record: Callable[[Label, list[Any]], Use]
    ) -> None:
        self._solver, self._world, self._unifier = solver, solver.world, solver.unifier
        self._claims, self._record = claims, record
        self._undone: list[_Answered] = []  # the calls that were backtracked over
        self._succeeded: list[tuple[Use, list[Any]]] = []

    def call(self, goal: Any, definition: Definition, context: Context) -> bool:
        """Tell whether the goal succeeds in this case, and if so bind its outputs."""
        use, inputs, outputs = self._use(goal, definition.in_library, context)
        use.retried = definition.tabled  # its solutions may come in any order
        values = self._outcome(use, inputs)
        if values is None:
            use.hands_on = True
            return False
        self._succeeded.append((use, values))
        return all(map(self._unifier.unify, outputs, values))

    def note_success(self, outputs: list[Any]) -> None:
        """The side goal that made the calls has succeeded, with these outputs."""
        for use, values in self._succeeded:
            use.hands_on = self._unifier.are_identical(("", *values), ("", *outputs))

    def find_all(self, template: Any, goal: Any, context: Context) -> Any:
        """Return a list whose elements fit the success pattern of all the goal's solutions."""
        use, _, _ = self._use(("$$each", goal, template, Var()), True, context)
        use.retried = use.collects = True
        claim = self._claims.get(use.label) or Claim(use.pattern)
        if claim.failure and self._world.choose((False, True)):
            return NIL
        if claim.success is None:
            raise Impossible
        if (element := claim.success.types[-1]).defers:
            raise Stuck("findall/3 may copy a stream")
        return (CONS, self._world.fresh(element, {}), self._world.fresh(list_of(element), {}))

    def _use(self, goal: Any, in_library: bool, context: Context) -> tuple[Use, list[Any], list[Var]]:
        """Record a call, and return its inputs and its outputs too. Each ground part is an input."""
        inputs: list[Any] = []
        outputs: dict[Var, int] = {}

        def shape_of(term: Any) -> Any:
            term = look(term)
            if type(term) is Var:
                return outputs.setdefault(term, len(outputs))
            if not holes(term):
                inputs.append(term)
                return INPUT
            if type(term) is not tuple or not is_small(term):
                raise Stuck("a side goal gets a large open term")
            return (term[0], *map(shape_of, term[1:]))

        shape: Shape = (goal,)
        if type(goal) is tuple:
            variables = holes(("", *[sealed(self._world, part) for part in goal[1:]]))
            shape = (goal[0], *[shape_of(sealed(self._world, part, variables)) for part in goal[1:]])
        use = self._record(Label(shape, False, in_library, context), inputs)
        self._world.read(_origins(inputs))
        self._unifier.tried.update(dict.fromkeys(outputs, self._unifier.clock))
        return use, inputs, list(outputs)

    def _outcome(self, use: Use, inputs: list[Any]) -> list[Any] | None:
        """Return the outputs of a side goal, or None if it fails.

        Once a call has been backtracked over, the next one like it does as it did: any of its solutions
        will stand for the first. So ``p(X)`` and ``\\+ p(X)`` cover all cases between them.
        """
        if (place := self._earlier(use.label, inputs)) is not None:
            outputs = self._undone.pop(place).outputs
        else:
            claim = self._claims.get(use.label) or Claim(use.pattern)
            known = ((claim.success, True), (claim.failure, False))
            pattern, succeeds = self._world.choose([(each, holds) for each, holds in known if each])
            if succeeds and claim.is_search:
                outputs = [self._world.fresh(each, _origins(inputs)) for each in pattern.types[len(inputs) :]]
            else:
                row = instance(self._world, pattern, inputs, lambda _: _origins(inputs))
                outputs = row[len(inputs) :] if succeeds else None

        def retry() -> Goals:
            use.retried |= outputs is not None
            if all(map(is_small, inputs)) and self._earlier(use.label, inputs) is None:
                self._undone.append(_Answered(use.label, inputs, outputs))
            return False

        self._solver.on_failure(retry)
        return outputs

    def _earlier(self, label: Label, inputs: list[Any]) -> int | None:
        """Find the same goal, in any context, among those that were backtracked over."""
        for place, other in enumerate(self._undone):
            is_alike = other.label._replace(context=label.context) == label
            if is_alike and all(map(self._unifier.are_identical, other.inputs, inputs)):
                return place
        return None


def _origins(inputs: list[Any]) -> dict[int, Bound]:
    """A side goal may look at any finite part of a stream that it is given, or give that back."""
    streams = [leaf for leaf, _ in leaves(("", *inputs)) if type(leaf) is Unknown and leaf.type.defers]
    return {place: inf for stream in streams for place in stream.origins}
