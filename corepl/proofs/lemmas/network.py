"""The producers that one step leaves behind, joined by their variables into a dataflow network.

    naturals([0|T]) :- naturals(S), map(succ, S, T).

When the step ends, S and T are still unbound, and yet the call of map/3 needs a type for S. So producers are
only collected while the step runs. Then ``connect`` gives each variable to the one goal that produces it, and
the type that this goal's claim promises. With those types, each producer's call is recorded as a use of its
claim, and ``lags.py`` works out how far each stream must be ahead of the others.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ...terms.core import Key, Var
from .claims import INPUT, Case, Certificate, Context, Demand, Flow, Label, Use
from .lags import Lags
from .modes import choose_outputs, unbound, writable
from .symbolic.definitions import Definition, Definitions
from .symbolic.lambdas import sealed
from .symbolic.patterns import holes, pattern_of, type_of
from .symbolic.solver import Site
from .symbolic.unifier import Unifier
from .symbolic.world import look
from .types.graphs import EMPTY, Stuck, Type, is_endless


class _Producer(NamedTuple):
    goal: Any
    definition: Definition
    context: Context
    time: int  # how many were put off before it
    was_unbound: dict[int, Var]  # the arguments that were variables then


class _Stage(NamedTuple):
    """A stage is a producer whose mode has been chosen."""

    label: Label
    inputs: list[Any]
    outputs: list[Var]


class Network:
    """This holds the producers of one case. ``record`` notes a use of a claim in that case."""

    def __init__(
        self,
        unifier: Unifier,
        certificate: Certificate,
        case: Case,
        record: Callable[[Label, list[Any]], Use],
    ) -> None:
        self._unifier, self._world = unifier, unifier.world
        self._claims, self._phase_of = certificate.claims, certificate.phase_of
        self._case, self._record = case, record
        self._producers: list[_Producer] = []
        self._expected: set[Var] = set()  # the variables that they may produce
        self._owners: dict[Var, int] = {}  # a variable may not go to a producer later than this one
        self._types: dict[Var, Type] = {}

    def add(self, goal: Any, definition: Definition, context: Context) -> None:
        self._producers.append(_Producer(goal, definition, context, len(self._producers), unbound(goal)))
        self._expected.update(unbound(goal, writable(definition)).values())

    def expects(self, variables: list[Var]) -> bool:
        """Tell whether one of the variables looks like a producer's output."""
        return not set(holes(("", *self._expected))).isdisjoint(variables)

    def type_of(self, variable: Var) -> Type | None:
        """Return the type of a variable that a producer will bind. It is known once they are connected."""
        return self._types.get(variable)

    def is_infinite(self, term: Any) -> bool:
        return is_endless(type_of(self._world, term, self.type_of))

    def keep_outputs(self, owners: dict[Var, Any] | None) -> None:
        """Keep a goal with tests from being taken to read a stream that it would make in its own way.

        ``owners`` has that goal for each such variable. By default it is the first that might write it.
        """
        for index, producer in enumerate(self._producers):
            goal, definition = producer.goal, producer.definition
            for variable in unbound(goal, writable(definition)).values():
                if definition.commits if owners is None else owners.get(variable) is goal:
                    self._owners.setdefault(variable, index)

    def split_patterns(self, definitions: Definitions, cycle: frozenset[Key]) -> None:
        """Give a recursive call whose output is taken apart, as in ``fibs([_|G])``, a variable to produce.

        A further producer then matches that variable with the pattern, and is held to a claim like any other.
        A call that got the pattern from the start must have no test, which might tell the two apart.
        """
        for index, producer in enumerate(list(self._producers)):
            goal, definition, context, time, was_unbound = producer
            if definition.key not in cycle or unbound(goal):
                continue
            places = [place for place in writable(definition) if holes(goal[place])]
            if not places or not (places[-1] in was_unbound or definition.is_pure):
                continue
            place, whole = places[-1], Var()
            if place in was_unbound:
                self._refuse_if_tested(was_unbound[place], time)
            matcher, parts = definitions.matcher(goal[place])
            name, _ = matcher.key
            inner = context._replace(entry=(*context.entry, Site(None, matcher.key)))
            self._producers[index] = producer._replace(goal=(*goal[:place], whole, *goal[place + 1 :]))
            self._producers.append(_Producer((name, whole, *parts), matcher, inner, time, {}))

    def connect(self, outputs: list[Var]) -> None:
        """Record in the case each producer's call, and what the claim's own outputs need of its inputs."""
        modes = choose_outputs([(each.goal, each.definition) for each in self._producers])
        stages = [self._stage(index, places) for index, places in enumerate(modes)]
        for stage in stages:
            stage.inputs[:] = [sealed(self._world, term, self._types) for term in stage.inputs]
        self._tell_phases_apart(stages)
        lags, uses = Lags(self._world.work, self._types), []
        for stage in stages:
            uses.append(self._record(stage.label, stage.inputs))
            if claim := self._claims.get(stage.label):
                for flow, lag in claim.lags.items():
                    lags.add(stage.outputs[flow.output], stage.inputs[flow.input], lag, flow in claim.shares)
        lags.check_feedback()
        for number, output in enumerate(outputs):
            needed = lags.needed_by(output)
            self._case.lags.update(
                {Flow(number, at): lag for at, lag in needed.items() if isinstance(at, int)}
            )
            self._case.shares.update(Flow(number, at) for at in lags.held_by(output) if isinstance(at, int))
            for use, stage in zip(uses, stages, strict=True):
                use.demands += [
                    Demand(number, at, needed[each], each is look(output))
                    for at, each in enumerate(stage.outputs)
                    if each in needed
                ]
        for use, stage in zip(uses, stages, strict=True):
            if not (outputs and stage.outputs):  # a check has no cells, and makes progress by reading some
                reads_on = not (outputs or stage.outputs) and lags.moves_on(stage.inputs)
                use.demands.append(Demand(0, 0, -1 if reads_on else 0))

    def _stage(self, index: int, places: list[int]) -> _Stage:
        """Make a producer the source of the variables at these places, and give those their types."""
        goal, definition, context, time, _ = self._producers[index]
        every = range(1, len(goal))
        shape = (goal[0], *[places.index(at) if at in places else INPUT for at in every])
        label = Label(shape, True, definition.in_library, context)
        outputs = [look(goal[place]) for place in places]
        for variable in outputs:
            self._refuse_if_tested(variable, time)
            if variable in self._types or outputs.count(variable) > 1:
                raise Stuck("it tests a stream that is not there yet")
            if self._owners.get(variable, index) < index:
                raise Stuck("it makes a stream in its own way, which a later goal makes too")
        return self._promised(_Stage(label, [goal[place] for place in every if place not in places], outputs))

    def _promised(self, stage: _Stage) -> _Stage:
        """Give a stage's outputs the types that its claim promises."""
        success = self._claims[stage.label].success if stage.label in self._claims else None
        for number, variable in enumerate(stage.outputs):
            self._types[variable] = (success.types[number] if success else EMPTY).lazily()
        return stage

    def _tell_phases_apart(self, stages: list[_Stage]) -> None:
        """Give each stage the claim of its phase, after those that it reads. On a cycle it keeps its own."""
        waiting = list(range(len(stages)))
        while self._phase_of and waiting:
            unmade = {variable for index in waiting for variable in stages[index].outputs}
            ready = [index for index in waiting if unmade.isdisjoint(holes(("", *stages[index].inputs)))]
            for index in ready:
                label, inputs, outputs = stages[index]
                label = self._phase_of(label, pattern_of(self._world, inputs, self.type_of))
                stages[index] = self._promised(_Stage(label, inputs, outputs))
            waiting = [index for index in waiting if ready and index not in ready]

    def _refuse_if_tested(self, variable: Var, time: int) -> None:
        """A goal that ran after a producer was put off must not have relied on its output being unbound."""
        if self._unifier.tried.get(variable, 0) > time:
            raise Stuck("it tests a stream that is not there yet")
