"""Mode inference for producers: a guess at which goal produces each variable that several of them share.

    count(0, X), map(square, X, Y)

Either goal's head could bind X. But count/2 has no other argument to produce, so it gets X, and map/3 reads X
and produces Y. A bad guess can only lose a proof, since each goal is then held to the mode that it was given.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...program.goals import COMPARISONS, calls
from ...program.ways import SolvedWay
from ...syntax.shapes import has_functor, is_binary
from ...terms.core import Var
from ...terms.walk import variables
from .symbolic.definitions import Definition
from .symbolic.world import look
from .types.graphs import Stuck


class Argument(NamedTuple):
    goal: int
    place: int


def unbound(goal: Any, places: Iterable[int] | None = None) -> dict[int, Var]:
    """Return the arguments that are unbound variables, among these places or else among all."""
    if places is None:
        places = range(1, len(goal)) if type(goal) is tuple else ()
    return {place: part for place in places if type(part := look(goal[place])) is Var}


def choose_outputs(producers: Sequence[tuple[Any, Definition]]) -> list[list[int]]:
    """Return the places that each goal produces. Other goals with the same variable only read it."""
    offers = [unbound(goal, writable(definition)) for goal, definition in producers]
    rivals: dict[Var, list[Argument]] = {}
    for goal, offer in enumerate(offers):
        for place, variable in offer.items():
            rivals.setdefault(variable, []).append(Argument(goal, place))
    outputs: list[list[int]] = [[] for _ in producers]
    taken: set[Var] = set()

    def forced(goal: int) -> list[Argument]:
        """A goal that has no output yet, and just one left to choose, gets that one."""
        left = [Argument(goal, place) for place, variable in offers[goal].items() if variable not in taken]
        return left if len(left) == 1 and not outputs[goal] else []

    def give(queue: list[Argument]) -> None:
        for goal, place in queue:
            if (variable := offers[goal][place]) not in taken:
                taken.add(variable)
                outputs[goal].append(place)
                queue += [choice for rival in rivals.get(variable, ()) for choice in forced(rival.goal)]

    def preference(argument: Argument) -> tuple[bool, int]:
        """A goal that has no output yet comes first, and then an argument that is near the end."""
        term, _ = producers[argument.goal]
        return bool(outputs[argument.goal]), len(term) - argument.place

    for goal in range(len(producers)):
        give(forced(goal))
    for choices in sorted(rivals.values(), key=len):
        give([min(choices, key=preference)])
    for goal, (term, definition) in enumerate(producers):
        offers[goal] = unbound(term)
        free = [place for place, variable in offers[goal].items() if variable not in taken]
        if free and not outputs[goal]:
            give([Argument(goal, free[-1])])
        # An argument that is only handed on, and that no other output accounts for, was meant to be built.
        own = [offers[goal][place] for place in outputs[goal]]
        for place, variable in offers[goal].items():
            is_idle = place not in outputs[goal] and (not own or variable in own)
            if is_idle and not _may_bind(definition, place):
                raise Stuck("it never makes a cell of its output")
    return [sorted(places) for places in outputs]


def writable(definition: Definition) -> list[int]:
    """Return the places of the arguments that some clause may bind, and that none computes with."""
    if definition.writable is None:
        definition.writable = [
            place
            for place in range(1, definition.key[1] + 1)
            if _may_bind(definition, place) and not any(_computes_with(way, place) for way in definition.ways)
        ]
    return definition.writable


def _computes_with(way: SolvedWay, place: int) -> bool:
    """Tell whether arithmetic reads a part of this argument that the way gets from nowhere else."""
    own = set(variables(way.head[place])) - set(variables(way.head[:place] + way.head[place + 1 :]))
    for call in (call for goal in way.goals for call in calls(goal)):
        if own.intersection(variables(_operands(call.goal))):
            return True
        own.difference_update(variables(call.goal))
    return False


def _operands(goal: Any) -> Any:
    if is_binary(goal, "is"):
        return goal[2]
    if is_binary(goal, "succ") or has_functor(goal, "plus", 3):
        return goal[:-1]
    return goal if is_binary(goal, *COMPARISONS) else ("",)


def _may_bind(definition: Definition, place: int) -> bool:
    """Return False if the argument is only handed on from call to call."""
    queue = [(definition, place)]
    for definition, place in queue:
        for head, goals in definition.ways:
            if type(head[place]) is not Var:
                return True
            for call in (call for goal in goals for call in calls(goal) if type(call.goal) is tuple):
                for inner in (at for at, part in enumerate(call.goal) if part is head[place]):
                    if (callee := definition.callee(call.key)) is None:
                        return True
                    if (callee, inner) not in queue:
                        queue.append((callee, inner))
    return False
