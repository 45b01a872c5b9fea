"""The abstract interpretation of one claim: its goal is resolved once, on inputs known only by a pattern.

    evens(N, [N|T]) :- N mod 2 =:= 0, M is N + 1, evens(M, T).
    evens(N, T)     :- N mod 2 =:= 1, M is N + 1, evens(M, T).

With "N is an integer", the test may go either way. So the goal is run once for each outcome, and there are
two cases: one makes a cell and calls evens/2 on an odd number, and the other calls it on an even one. The
recursive call is not run. It is noted as a use of a claim, and that claim says what it gives.

This file only finds the cases. The search widens the claims until they cover them, and the checker tests that
they do. ``roles.py`` decides how each call is treated, ``side_goals.py`` answers for the calls that end, and
``network.py`` for those that are put off.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import inf
from typing import Any

from ...program.kinds import kind_of
from ...terms.core import Var, key_of
from .claims import INPUT, Case, Certificate, Context, Flow, Label, Use
from .network import Network
from .resting import Resting
from .roles import Call, Roles
from .side_goals import COLLECTED, SideGoals
from .symbolic.definitions import Definition, Definitions
from .symbolic.integers import Impossible, Poly
from .symbolic.lambdas import has_parameters, sealed
from .symbolic.patterns import holes, instance, pattern_of
from .symbolic.solver import Goals, Path, Solver
from .symbolic.world import Work, World, look, worlds
from .totality import size_change_graph
from .types.graphs import Stuck


class Unfinished(Stuck):
    """A goal that was taken for a side goal leaves its outputs open."""


class Cases:
    """This finds the cases of the claims of one certificate.

    With ``measuring``, each use gets its size-change graph. With ``backtracking``, a case in which a goal
    has a second solution is ``Stuck``.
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
        """Return the cases of a claim, or with None, those of the resting goals."""
        return [_Run(world, self, label).run() for world in worlds(self.work)]


class _Run(Solver):
    """A run finds one case: that of the inputs on which every test goes as its world decides."""

    def __init__(self, world: World, cases: Cases, label: Label | None) -> None:
        super().__init__(world, cases.definitions)
        self._cases, self._label, self._claims = cases, label, cases.certificate.claims
        self._case = Case(divisions=world.divisions)
        self.may_be_circular = cases.resting.is_circular
        self._inputs: list[Any] = []
        self._outputs: list[Var] = []
        self._network = Network(self.unifier, cases.certificate, self._case, self._record)
        self._side_goals = SideGoals(self, self._claims, self._record, cases.backtracking)
        self._roles = Roles(cases.resting, cases.certificate, label, self._network)

    def run(self) -> Case:
        try:
            with suppress(Impossible):
                if self._label is None:
                    self._run_resting_goals(self._cases.resting)
                elif self._label.is_producer:
                    self._run_producer(self._label)
                else:
                    self._run_side_goal(self._label)
        finally:
            self.unifier.undo(0)
        # A case that leads nowhere still counts: it may be waiting for ever, for an input or a call.
        for place, depth in self.world.reads.items():
            for flow in (Flow(output, place) for output in range(len(self._outputs))):
                self._case.lags[flow] = max(depth, self._case.lags.get(flow, 0))
        return self._case

    def _run_resting_goals(self, resting: Resting) -> None:
        for variable, type_, length in resting.stand_ins:
            size = None if length is None else Poly.of(length)
            self.unifier.bind(variable, self.world.fresh(type_, {}, size))
        self.unifier.clock = inf  # all of them were put off before any runs
        goals: Goals = True
        for goal, path in reversed(self._roles.starts()):
            goals = self.built(goal, path, goals)
        for _ in (solutions := self.solutions(goals)):
            self._network.keep_outputs(resting.owners)
            self._network.connect([])
            self._case.infinite = {each for each in resting.originals if self._network.is_infinite(each)}
            return self._refuse_another(solutions)
        raise Stuck("it may fail")

    def _run_producer(self, label: Label) -> None:
        definition, solutions = self._resolve_claim(label)
        for _ in solutions:
            self._network.split_patterns(self.definitions, definition.cycle)
            self._network.keep_outputs(None)
            self._network.connect(self._outputs)
            self._case.successes.append(pattern_of(self.world, self._outputs, self._network.type_of))
            return self._refuse_another(solutions)
        self._case.failure = pattern_of(self.world, self._inputs)

    def _run_side_goal(self, label: Label) -> None:
        _, solutions = self._resolve_claim(label)
        outputs = self._outputs[-1:] if label.key == COLLECTED else self._outputs
        for _ in solutions:
            success = pattern_of(self.world, self._inputs + outputs)
            if holes(("", *outputs)) or any(map(has_parameters, success.types[len(self._inputs) :])):
                raise Unfinished("it leaves an output open")
            self._case.successes.append(success)
            self._side_goals.note_success(self._outputs)
            if self._cases.backtracking or not self._claims[label].exhaustive:
                return self._refuse_another(solutions)
        if not self._case.successes:
            self._case.failure = pattern_of(self.world, self._inputs)

    def _resolve_claim(self, label: Label) -> tuple[Definition, Iterator[None]]:
        """Make the most general goal that a claim is about, and return its definition and its solutions."""
        definition = self.definitions.find(label.key, label.in_library)
        assert definition is not None
        self._inputs = instance(self.world, self._claims[label].call_pattern, [], lambda place: {place: 0})
        name, *arguments = label.shape
        goal = self._filled(label.shape, iter(self._inputs)) if arguments else name
        return definition, self.solutions(self.resolve(goal, definition, (), True))

    def _filled(self, shape: Any, inputs: Iterator[Any]) -> Any:
        if type(shape) is tuple:
            return (shape[0], *[self._filled(part, inputs) for part in shape[1:]])
        if shape == len(self._outputs):
            self._outputs.append(Var())
        return next(inputs) if shape == INPUT else self._outputs[shape]

    def _refuse_another(self, solutions: Iterator[None]) -> None:
        if self._cases.backtracking:
            self.release()
            for _ in solutions:
                raise Stuck("it may have a second solution")

    def hand_on(self, goal: Any, definition: Definition, path: Path, rest: Goals) -> Goals | None:
        arguments = [sealed(self.world, part) for part in goal[1:]] if type(goal) is tuple else []
        role = self._roles.role(call := Call(arguments, definition, path, self.world))
        if role == "unfolded":
            return None
        if self._label is None and not definition.in_library:
            self._cases.blamed = definition.key
        owes_a_cell = any(type(look(output)) is Var for output in self._outputs)
        context = self._roles.context(call, self.passed, owes_a_cell)
        self._refuse_inductive_round(context, path)
        if role == "side goal":
            return self._side_goals.call(goal, definition, context, rest)
        if self._label and not self._label.is_producer:
            raise Unfinished("it starts a producer")
        self._network.add(goal, definition, context)
        self.commit()
        return rest

    def _refuse_inductive_round(self, context: Context, path: Path) -> None:
        """A recursion that need not end may pass an inductive goal that the call graph does not show."""
        own, program = self._label, self.definitions.program
        may_not_end = own and (own.is_producer or self._claims[own].is_search)
        goes_round = own and may_not_end and context.entry == own.context.entry
        if goes_round and any(kind_of(program, site.key).name == "inductive" for site in path[:-1]):
            raise Stuck("it goes round by an inductive predicate")

    def find_all(self, template: Any, goal: Any, path: Path) -> Any:
        return self._side_goals.find_all(template, goal, Context(self._roles.entry(path)))

    def _record(self, label: Label, inputs: list[Any]) -> Use:
        """Note in the case that a claim answers for a call on these inputs."""
        use, own = Use(label, pattern_of(self.world, inputs, self._network.type_of)), self._label
        if (
            self._cases.measuring
            and own
            and (own.context.entry == label.context.entry or own.key == label.key)
        ):
            use.graph = size_change_graph(self.world, self._claims[own].call_pattern, self._inputs, inputs)
        self._case.uses.append(use)
        return use
