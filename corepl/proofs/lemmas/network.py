"""The producers that one step leaves behind: which variable each produces, and how far each reads ahead."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import inf
from typing import Any, NamedTuple

from ...program.callgraph import components
from ...terms.core import Key, Var
from .claims import INPUT, Case, Claim, Label, Use
from .modes import choose_outputs, unbound, writable
from .symbolic.definitions import Definition, Definitions
from .symbolic.facts import facts_of, holes, leaves, type_of
from .symbolic.lambdas import sealed
from .symbolic.unifier import Unifier
from .symbolic.world import look
from .types.graphs import EMPTY, Stuck, Type, is_endless
from .types.ranges import Bound


class Producer(NamedTuple):
    goal: Any
    definition: Definition
    label: Label  # without its shape, which is known only when all the producers are
    time: int  # how many were put off before it
    unbound: dict[int, Var]  # the arguments that were variables then


class Need(NamedTuple):
    """To have something to depth n takes ``source`` to depth n + ``lag``."""

    source: Var | int  # a producer's output, or an input of the claim
    lag: Bound
    shared: bool  # the source's own cells may become part of it


class Network:
    def __init__(self, unifier: Unifier, claims: dict[Label, Claim], case: Case) -> None:
        self._unifier, self._world = unifier, unifier.world
        self._claims, self._case = claims, case
        self._producers: list[Producer] = []
        self._expected: set[Any] = set()
        self._owners: dict[Var, int] = {}
        self._types: dict[Var, Type] = {}
        self._needs: dict[Var | int, list[Need]] = {}

    def add(self, goal: Any, definition: Definition, label: Label) -> None:
        self._producers.append(Producer(goal, definition, label, len(self._producers), unbound(goal)))
        self._expected.update(unbound(goal, writable(definition)).values())

    def keep_outputs(self, owners: dict[Var, Any] | None) -> None:
        """A goal with tests makes its streams in its own way, and does not check those of a later goal.

        ``owners`` has that goal for each such variable. By default it is the first that might write it.
        """
        for at, producer in enumerate(self._producers):
            goal, definition = producer.goal, producer.definition
            for variable in unbound(goal, writable(definition)).values():
                if definition.commits if owners is None else owners.get(variable) is goal:
                    self._owners.setdefault(variable, at)

    def split_patterns(self, definitions: Definitions, cycle: frozenset[Key]) -> None:
        """Give a recursive call whose output is taken apart, as in ``fibs([_|G])``, a variable to produce.

        A further producer then matches that variable with the pattern, and is held to a claim like any other.
        A call that got the pattern from the start must have no test, which might tell the two apart.
        """
        for at, producer in enumerate(list(self._producers)):
            goal, definition, label, time, was_unbound = producer
            if definition.key not in cycle or unbound(goal):
                continue
            places = [place for place in writable(definition) if holes(goal[place])]
            if not places or not (places[-1] in was_unbound or definition.is_pure):
                continue
            place, whole = places[-1], Var()
            if place in was_unbound and self._unifier.tried.get(was_unbound[place], 0) > time:
                raise Stuck("it tests a stream that is not there yet")
            matcher, parts = definitions.matcher(goal[place])
            own = Label((), True, True, (*label.entry, matcher.key), label.site)
            self._producers[at] = producer._replace(goal=(*goal[:place], whole, *goal[place + 1 :]))
            self._producers.append(Producer((matcher.key[0], whole, *parts), matcher, own, time, {}))

    def expects(self, variables: list[Var]) -> bool:
        """Whether one of the variables looks like a producer's output."""
        return not set(holes(("", *self._expected))).isdisjoint(variables)

    def type_of(self, variable: Var) -> Type | None:
        return self._types.get(variable)

    def is_infinite(self, term: Any) -> bool:
        return is_endless(type_of(self._world, term, self.type_of))

    def settle(self, outputs: list[Var]) -> list[tuple[Use, list[Any]]]:
        """Record each producer's call, and the lags of the outputs. Gives the calls and their inputs."""
        modes = choose_outputs([(each.goal, each.definition) for each in self._producers])
        made = [self._declare(*each) for each in enumerate(modes)]
        calls = []
        for label, written, given in made:
            inputs = [sealed(self._world, term, self._types) for term in given]
            use = Use(label, facts_of(self._world, inputs, self.type_of))
            calls.append((use, inputs))
            self._case.uses.append(use)
            claim = self._claims.get(label) or Claim(use.given)
            for (number, place), lag in claim.lags.items():
                self._needs[written[number]] += self._parts(
                    inputs[place], lag, (number, place) in claim.shares
                )
        self._check_feedback()
        for number, output in enumerate(outputs):
            needs = self._parts(output, 0, True)
            depths = self._deepest(needs, lambda need: need.lag)
            held = self._deepest(needs, lambda need: 0 if need.shared else -inf)
            self._case.lags.update({(number, at): lag for at, lag in depths.items() if isinstance(at, int)})
            self._case.shares.update((number, at) for at in held if isinstance(at, int))
            for (use, _), (_, written, _) in zip(calls, made, strict=True):
                use.needs += [(number, at, depths[each]) for at, each in enumerate(written) if each in depths]
        for (use, inputs), (_, written, _) in zip(calls, made, strict=True):
            if not (outputs and written):  # a check of a stream makes progress by reading it
                use.needs.append((0, 0, -1 if not (outputs or written) and self._moves_on(inputs) else 0))
        return calls

    def _moves_on(self, inputs: list[Any]) -> bool:
        """Whether each stream is passed on in its own place, and one of them without its first cell."""
        needs = [(place, need) for place, term in enumerate(inputs) for need in self._parts(term, 0, True)]
        steady = all(need.source == place and 0 <= need.lag < inf for place, need in needs)
        return steady and bool({place for place, _ in needs} - {at for at, need in needs if need.lag == 0})

    def _declare(self, index: int, places: list[int]) -> tuple[Label, list[Var], list[Any]]:
        """A producer's label, outputs and inputs."""
        goal, _, label, time, _ = self._producers[index]
        every = range(1, len(goal))
        label = label._replace(
            shape=(goal[0], *[places.index(at) if at in places else INPUT for at in every])
        )
        claim = self._claims.get(label)
        written = [look(goal[place]) for place in places]
        for number, variable in enumerate(written):
            if variable in self._types or self._unifier.tried.get(variable, 0) > time:
                raise Stuck("it tests a stream that is not there yet")
            if self._owners.get(variable, index) < index:
                raise Stuck("it makes a stream in its own way, which a later goal makes too")
            self._types[variable] = (claim.gives.types[number] if claim and claim.gives else EMPTY).lazily()
            self._needs[variable] = []
        return label, written, [goal[place] for place in every if place not in places]

    def _parts(self, term: Any, lag: Bound, shared: bool) -> list[Need]:
        """What it takes to have a term to depth n + ``lag``."""
        needs = []
        for leaf, depth in leaves(term):
            if type(leaf) is not Var and leaf.type.defers:
                needs += [Need(place, lag - depth + at, shared) for place, at in leaf.origins.items()]
            elif leaf in self._types:
                needs.append(Need(leaf, lag - depth, shared))
        return needs

    def _check_feedback(self) -> None:
        """A stream that reads itself must be a cell ahead, and must not come to contain itself."""
        for members in self._cycles(lambda need: need.shared):
            if any(need.shared and need.source in members for each in members for need in self._needs[each]):
                raise Stuck("a stream may come to contain itself")
        for members in self._cycles(lambda need: True):
            # Scaled so that a cycle whose lags add up to 0 weighs more than nothing.
            links = [
                (each, need.source, need.lag * (len(members) + 1) + 1)
                for each in members
                for need in self._needs[each]
                if need.source in members
            ]
            reach = dict.fromkeys(members, 0)
            for _ in range(len(members) + 1):
                self._world.work.spend(len(links) // 8)
                before = dict(reach)
                for each, source, weight in links:
                    reach[source] = max(reach[source], reach[each] + weight)
                if reach == before:
                    break
            if reach != before or inf in reach.values():
                raise Stuck("a stream that reads itself may use cells faster than it makes them")

    def _cycles(self, follows: Callable[[Need], bool]) -> Iterable[dict[Any, None]]:
        def sources(variable: Var) -> list[Var]:
            needs = self._needs[variable]
            return [need.source for need in needs if follows(need) and isinstance(need.source, Var)]

        return map(dict.fromkeys, components(self._types, sources))

    def _deepest(self, needs: list[Need], weight: Callable[[Need], Bound]) -> dict[Var | int, Bound]:
        """The heaviest path to each source. No cycle weighs more than nothing."""
        best: dict[Var | int, Bound] = {}
        queue: list[tuple[Need, Bound]] = [(need, 0) for need in needs]
        for need, before in queue:
            self._world.work.spend()
            if (total := before + weight(need)) > best.get(need.source, -inf):
                best[need.source] = total
                queue += [(further, total) for further in self._needs.get(need.source, ())]
        return best
