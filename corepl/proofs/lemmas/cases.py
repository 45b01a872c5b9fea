"""The cases of a claim: its goal is resolved once, on unknown inputs, and other claims answer its calls."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from math import inf
from typing import Any

from ...terms.core import CONS, NIL, Var, key_of
from .claims import INPUT, Case, Certificate, Claim, Label, Shape, Use
from .network import Network
from .resting import Resting
from .symbolic.definitions import Definition, Definitions
from .symbolic.facts import facts_of, holes, instance, is_small, leaves
from .symbolic.integers import Impossible, Poly
from .symbolic.lambdas import has_parameters, sealed
from .symbolic.primitives import list_of
from .symbolic.solver import Goals, Path, Site, Solver
from .symbolic.world import Unknown, Work, World, look, worlds
from .totality import descent
from .types.graphs import Stuck
from .types.sketch import Sketch

_APART = 6  # so many resting goals of one predicate get claims of their own
_ENTRY = 8  # how many of the calls that lead to a recursion tell its claims apart


class Unfinished(Stuck):
    """A goal that was taken for a side goal leaves its outputs open."""


class Cases:
    """Runs claims against one certificate. ``measuring`` asks for the descent of each call too.

    With ``backtracking``, a case in which a goal has a second solution is ``Stuck``.
    """

    def __init__(
        self,
        definitions: Definitions,
        resting: Resting,
        certificate: Certificate,
        work: Work,
        measuring: bool = False,
        backtracking: bool = False,
    ) -> None:
        self.resting = resting
        self.definitions = definitions
        self.certificate = certificate
        self.work = work
        self.measuring, self.backtracking = measuring, backtracking
        self.blamed = key_of(resting.goals[0])  # the predicate that the last run of the resting goals got to

    def of(self, label: Label | None) -> list[Case]:
        """The cases of a claim, or with None, of the resting goals."""
        found = []
        for world in worlds(self.work):
            run = _Run(world, self, label)
            with suppress(Impossible):
                try:
                    run.claim(label) if label else run.resting(self.resting)
                finally:
                    run.unifier.undo(0)
            # A case that leads nowhere still counts: it may be waiting for ever, for an input or a call.
            for place, depth in world.reads.items():
                for output in range(len(run.outputs)):
                    run.case.lags[output, place] = max(depth, run.case.lags.get((output, place), 0))
            found.append(run.case)
        return found


class _Run(Solver):
    def __init__(self, world: World, cases: Cases, label: Label | None) -> None:
        super().__init__(world, cases.definitions)
        self.cases, self.label, self.claims = cases, label, cases.certificate.claims
        self.case = Case()
        self.inputs: list[Any] = []
        self.outputs: list[Var] = []
        self.network = Network(self.unifier, self.claims, self.case)
        # The side goals that were backtracked over: each one's shape and scope, inputs, and outputs.
        self._asked: list[tuple[Any, list[Any], list[Any] | None]] = []

    def resting(self, resting: Resting) -> None:
        for variable, type_, length in resting.unknowns:
            size = None if length is None else Poly.of(length)
            self.unifier.bind(variable, self.world.fresh(type_, {}, size))
        self.unifier.clock = inf  # all of them were put off before any runs
        goals: Goals = True
        counts = Counter(map(key_of, resting.goals))
        for place, goal in reversed(list(enumerate(resting.goals))):
            goals = self.built(
                goal, (Site(place if counts[key_of(goal)] <= _APART else None, ("", 0)),), goals
            )
        for _ in (solutions := self.solutions(goals)):
            self.network.keep_outputs(resting.owners)
            self.network.settle([])
            self.case.infinite = {each for each in resting.originals if self.network.is_infinite(each)}
            return self._finish(solutions)
        raise Stuck("it may fail")

    def claim(self, label: Label) -> None:
        claim, world = self.claims[label], self.world
        definition = self.definitions.find(label.key, label.in_library)
        assert definition is not None
        self.inputs = instance(world, claim.given, [], lambda place: {place: 0})
        goal = self._build(label.shape, self.inputs[::-1]) if len(label.shape) > 1 else label.shape[0]
        for _ in (solutions := self.solutions(self.resolve(goal, definition, (), True))):
            if label.lazy:
                self.network.split_patterns(self.definitions, definition.cycle)
                self.network.keep_outputs(None)
                for use, inputs in self.network.settle(self.outputs):
                    self._measure(use, inputs)
                self.case.gives.append(facts_of(world, self.outputs, self.network.type_of))
                return self._finish(solutions)
            gives = facts_of(world, self.inputs + self.outputs)
            if holes(("", *self.outputs)) or any(map(has_parameters, gives.types[len(self.inputs) :])):
                raise Unfinished("it leaves an output open")
            self.case.gives.append(gives)
            if self.cases.backtracking or not claim.exhaustive:
                return self._finish(solutions)
        if not self.case.gives:
            self.case.fails = facts_of(world, self.inputs)

    def _finish(self, solutions: Iterator[None]) -> None:
        if self.cases.backtracking:
            self.release()
            for _ in solutions:
                raise Stuck("it may have a second solution")

    def _build(self, shape: Any, inputs: list[Any]) -> Any:
        if type(shape) is tuple:
            return (shape[0], *[self._build(part, inputs) for part in shape[1:]])
        if shape == len(self.outputs):
            self.outputs.append(Var())
        return inputs.pop() if shape == INPUT else self.outputs[shape]

    def hand_on(self, goal: Any, definition: Definition, path: Path) -> bool | None:
        own, key = self.label, definition.key
        parts = [sealed(self.world, part) for part in goal[1:]] if key[1] else []
        buffered = any(type(look(part)) is Sketch for part in parts)
        above = [called for _, called in path[:-1]] + ([own.key] if own else [])
        nested = not (definition.in_library or definition.cycle) and key in above  # through a closure
        if not (definition.cycle or definition.tabled or buffered or nested):
            return None
        recursive = own and own.key in definition.cycle and definition.cycle.issuperset(above)
        if (
            recursive
            and self.cases.certificate.by_site
            and definition.is_helper
            and key not in above
            and not buffered
            and definition.may_be_endless
        ):
            return None
        if own is None and not definition.in_library:
            self.cases.blamed = key
        if own and (recursive or (nested and key == own.key)):
            idle = own.lazy and any(type(look(each)) is Var for each in self.outputs)
            site = (tuple(self.passed) if idle else path) if self.cases.certificate.by_site else None
            label = Label((), own.lazy, definition.in_library, own.entry, site)
        else:
            label = Label((), False, definition.in_library, self._entry(path), None)
        variables = holes(("", *parts))
        if not variables:
            lazy = (label.lazy and not self.outputs) or self._is_assumed(definition)
        elif own and own.entry == label.entry:
            lazy = own.lazy
        else:
            lazy = buffered or label.entry in self.cases.certificate.put_off or not definition.has_base_case
            lazy = lazy or self.network.expects(variables)
            if not own and len(path) == 2:
                lazy = lazy or not self.cases.resting.shared.isdisjoint(variables) or len(variables) > 1
            elif lazy and not (
                buffered or Var in map(type, map(look, parts)) or self.network.expects(variables)
            ):
                return None  # the first cells of its output are asked for
        if lazy:
            if own and not own.lazy:
                raise Unfinished("it starts a producer")
            self.network.add(goal, definition, label._replace(lazy=True))
            self.commit()
            return True
        use, inputs, outputs = self._use(goal, label._replace(lazy=False), variables)
        use.retried = definition.tabled  # its solutions may come in any order
        values = self._outcome(use, inputs)
        return values is not None and all(map(self.unifier.unify, outputs, values))

    def _entry(self, path: Path) -> tuple[Hashable, ...]:
        return ((self.label.entry if self.label else ()) + path)[-_ENTRY:]

    def _is_assumed(self, definition: Definition) -> bool:
        """In a check, a ground goal of the kind that is checked needs no finite proof."""
        resting = self.cases.resting
        return resting.checking and definition.is_coinductive and key_of(resting.goals[0]) in definition.cycle

    def find_all(self, template: Any, goal: Any, path: Path) -> Any:
        each = ("$$each", goal, template, Var())
        label = Label((), False, True, self._entry(path), None)
        use, inputs, _ = self._use(each, label, holes(each))
        use.retried = use.collects = True
        claim = self.claims.get(use.label) or Claim(use.given)
        if claim.fails and self.world.choose((False, True)):
            return NIL
        if claim.gives is None:
            raise Impossible
        if (element := claim.gives.types[-1]).defers:
            raise Stuck("findall/3 may copy a stream")
        return (CONS, self.world.fresh(element, {}), self.world.fresh(list_of(element), {}))

    def _use(self, goal: Any, label: Label, variables: list[Var]) -> tuple[Use, list[Any], list[Var]]:
        """Record a call of a side goal. Also gives its inputs and outputs."""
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
            shape = (goal[0], *[shape_of(sealed(self.world, part, variables)) for part in goal[1:]])
        use = Use(label._replace(shape=shape), facts_of(self.world, inputs))
        self._measure(use, inputs)
        self.case.uses.append(use)
        self.world.read(_origins(inputs))
        self.unifier.tried.update(dict.fromkeys(outputs, self.unifier.clock))
        return use, inputs, list(outputs)

    def _outcome(self, use: Use, inputs: list[Any]) -> list[Any] | None:
        """The outputs of a side goal, or None if it fails.

        Once a call has been backtracked over, the next one like it does as it did: any of its solutions
        will stand for the first. So ``p(X)`` and ``\\+ p(X)`` cover all cases between them.
        """
        claim = self.claims.get(use.label) or Claim(use.given)

        def earlier() -> int | None:
            for place, (shape, given, _) in enumerate(self._asked):
                if shape == use.label[:3] and all(map(self.unifier.are_identical, given, inputs)):
                    return place
            return None

        if (place := earlier()) is not None:
            values = self._asked.pop(place)[2]
        else:
            known = ((claim.gives, True), (claim.fails, False))
            facts, holds = self.world.choose([(facts, holds) for facts, holds in known if facts])
            row = instance(self.world, facts, inputs, lambda _: _origins(inputs))
            values = row[len(inputs) :] if holds else None

        def retry() -> Goals:
            use.retried |= values is not None
            if all(map(is_small, inputs)) and earlier() is None:
                self._asked.append((use.label[:3], inputs, values))
            return False

        self.on_failure(retry)
        return values

    def _measure(self, use: Use, inputs: list[Any]) -> None:
        own = self.label
        if self.cases.measuring and own and (own.entry == use.label.entry or own.key == use.label.key):
            use.descent = descent(self.world, self.claims[own].given, self.inputs, inputs)


def _origins(inputs: list[Any]) -> dict[int, Any]:
    """A side goal may look at any finite part of a stream that it is given, or give that back."""
    streams = [leaf for leaf, _ in leaves(("", *inputs)) if type(leaf) is Unknown and leaf.type.defers]
    return {place: inf for stream in streams for place in stream.origins}
