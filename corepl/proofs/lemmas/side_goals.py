"""Answers for a side goal from its claim, without running it.

    parities(N, [P|T]) :- ( even(N) -> P = even ; P = odd ), parities(s(N), T).

The claim about even/1 has a success pattern and a failure pattern. The call splits the case in two: in one it
succeeds, with any values that fit the first, and in the other it fails, on any inputs that fit the second.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

from ...terms.core import CONS, NIL, Key, Var
from .claims import INPUT, Claim, Context, Label, Shape, Use
from .symbolic.definitions import Definition
from .symbolic.integers import Impossible
from .symbolic.lambdas import sealed
from .symbolic.patterns import Pattern, holes, instance, is_small, leaves
from .symbolic.primitives import list_of
from .symbolic.solver import Goals, Solver
from .symbolic.world import Unknown, look
from .types.graphs import Stuck
from .types.ranges import Bound

COLLECTED: Key = ("$$each", 3)  # the goal of findall/3, of whose outputs only the last is kept
_TEXT = 4  # that goal is a part of the program, and may be so many times as large as a value


@dataclass(eq=False)
class _Answered:
    label: Label
    inputs: list[Any]
    outputs: list[Any] | None  # None if it failed
    is_first: bool  # if not, the outputs stand for any one solution
    mark: Var  # bound until the call is backtracked over
    is_retried: bool = False  # it stood for any solution, and was asked for another


class SideGoals:
    """This answers for the side goals of one case. ``record`` notes a use of a claim in that case.

    A goal does the same each time that it is called, so ``p(X)`` and ``\\+ p(X)`` cover all cases between
    them. With ``sole``, a goal that is backtracked into is taken to have no second solution.
    """

    def __init__(
        self,
        solver: Solver,
        claims: dict[Label, Claim],
        record: Callable[[Label, list[Any]], Use],
        sole: bool,
    ) -> None:
        self._solver, self._world, self._unifier = solver, solver.world, solver.unifier
        self._claims, self._record, self._sole = claims, record, sole
        self._answered: list[_Answered] = []
        self._succeeded: list[tuple[Use, list[Any]]] = []

    def call(self, goal: Any, definition: Definition, context: Context, rest: Goals) -> Goals:
        """Bind the goal's outputs and go on with the rest, if it succeeds in this case."""
        use, inputs, outputs = self._use(self._sealed(goal), definition.in_library, context)
        use.retried = definition.tabled  # its solutions may come in any order
        claim = self._claims.get(use.label) or Claim(use.pattern)
        offers = self._offers(claim, use.label, inputs)
        stands_for_all = len(offers) == 1

        def offer() -> Goals:
            answered = _Answered(use.label, inputs, offers.pop(0)(), not claim.exhaustive, Var())
            self._answered += [answered] if all(map(is_small, inputs)) else []
            if answered.outputs is None:
                use.hands_on = True
                return False

            traces = self._solver.traces

            def retry() -> Goals:
                use.retried, answered.is_retried = True, stands_for_all and traces == self._solver.traces
                return offer() if offers and not self._sole else False

            self._solver.on_failure(retry)
            self._unifier.bind(answered.mark, NIL)
            self._succeeded.append((use, answered.outputs))
            return all(map(self._unifier.unify, outputs, answered.outputs)) and rest

        return offer()

    def note_success(self, outputs: list[Any]) -> None:
        """The side goal that made the calls has succeeded, with these outputs."""
        for use, values in self._succeeded:
            use.hands_on = self._unifier.are_identical(("", *values), ("", *outputs))

    def find_all(self, template: Any, goal: Any, context: Context) -> Any:
        """Return a list whose elements fit the success pattern of all the goal's solutions."""
        use, _, _ = self._use((COLLECTED[0], goal, template, Var()), True, context, _TEXT)
        use.retried = use.collects = True
        claim = self._claims.get(use.label) or Claim(use.pattern)
        if claim.failure and self._world.choose((False, True)):
            return NIL
        if claim.success is None:
            raise Impossible
        if (element := claim.success.types[-1]).defers:
            raise Stuck("findall/3 may copy a stream")
        return (CONS, self._world.fresh(element, {}), self._world.fresh(list_of(element), {}))

    def _sealed(self, goal: Any) -> Any:
        if type(goal) is not tuple:
            return goal
        variables = holes(("", *[sealed(self._world, part) for part in goal[1:]]))
        return (goal[0], *[sealed(self._world, part, variables) for part in goal[1:]])

    def _use(
        self, goal: Any, in_library: bool, context: Context, scale: int = 1
    ) -> tuple[Use, list[Any], list[Var]]:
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
            if type(term) is not tuple or not is_small(term, scale):
                raise Stuck("a side goal gets a large open term")
            return (term[0], *map(shape_of, term[1:]))

        shape: Shape = (goal[0], *map(shape_of, goal[1:])) if type(goal) is tuple else (goal,)
        use = self._record(Label(shape, False, in_library, context), inputs)
        self._world.read(_origins(inputs))
        self._unifier.tried.update(dict.fromkeys(outputs, self._unifier.clock))
        return use, inputs, list(outputs)

    def _offers(self, claim: Claim, label: Label, inputs: list[Any]) -> list[Callable[[], list[Any] | None]]:
        """Return the ways in which a call answers, in order. Each gives its outputs, or None for failure.

        One solution stands for them all. If the same goal has been retried in vain and left no trace, nothing
        depends on which it took then, so that will do again. If it was cut, the goal has that solution, and
        maybe others.
        """
        past = [each for each in self._answered if each.mark.ref is None or not each.outputs]
        known = next((each for each in past if self._is_same(each, label, inputs)), None)
        if known is None:
            return [lambda: self._outcome(claim, inputs, claim.failure)]
        if known.is_retried or not known.outputs:
            self._answered.remove(known)
            return [lambda: known.outputs]
        offers = [lambda: known.outputs, lambda: self._outcome(claim, inputs, None)]
        return offers if known.is_first else offers[::-1]

    def _outcome(self, claim: Claim, inputs: list[Any], failure: Pattern | None) -> list[Any] | None:
        """Return the outputs of a side goal, or None if it fails."""
        known = ((claim.success, True), (failure, False))
        pattern, succeeds = self._world.choose([(each, holds) for each, holds in known if each])
        if succeeds and claim.is_search:
            return [self._world.fresh(each, _origins(inputs)) for each in pattern.types[len(inputs) :]]
        row = instance(self._world, pattern, inputs, lambda _: _origins(inputs))
        return row[len(inputs) :] if succeeds else None

    def _is_same(self, other: _Answered, label: Label, inputs: list[Any]) -> bool:
        """Tell whether an earlier call was of the same goal, in any context."""
        is_alike = other.label._replace(context=label.context) == label
        return is_alike and all(map(self._unifier.are_identical, other.inputs, inputs))


def _origins(inputs: list[Any]) -> dict[int, Bound]:
    """A side goal may look at any finite part of a stream that it is given, or give that back."""
    streams = [leaf for leaf, _ in leaves(("", *inputs)) if type(leaf) is Unknown and leaf.type.defers]
    return {place: inf for stream in streams for place in stream.origins}
