"""Between terms whose open tails have producers, and the values of ``values.py``."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

from ...terms.core import Term, Var, deref
from ...terms.rational import variant_key
from ...terms.walk import copy, infinite_parts, is_ground, nodes
from ..lemmas.symbolic.lambdas import is_lambda
from ..lemmas.symbolic.world import Work
from ..lemmas.types.graphs import Stuck
from .polynomials import verbatim
from .values import Back, Parameter, Slot, Stream, Symbol, Verbatim


class Maker(Protocol):
    """A goal that is put off, with the positions of its outputs. The engine's resting goals are such."""

    @property
    def goal(self) -> Any: ...
    @property
    def outputs(self) -> tuple[int, ...]: ...
    @property
    def producer(self) -> Any: ...


class PutOff(NamedTuple):
    goal: Any
    outputs: tuple[int, ...] = ()
    producer: Any = None  # a check need not have one


def is_in_library(maker: Maker) -> bool:
    return maker.producer is not None and maker.producer.predicate.in_library


def is_never_bound(maker: Maker, position: int) -> bool:
    """Whether it is the result of the library's foldl/5, on which scanl/4 is built."""
    is_result = is_in_library(maker) and maker.goal[0] == "$fold" and position == len(maker.goal) - 1
    return is_result and type(deref(maker.goal[position])) is Var


class Freezer:
    """``opaque`` has a symbol for each open tail whose producer is to be forgotten."""

    def __init__(
        self, maker_of: Callable[[Var], Maker | None], work: Work, opaque: Mapping[Var, Symbol] = {}
    ) -> None:
        self._maker_of, self._work, self._opaque = maker_of, work, opaque
        self._inside: list[Var] = []  # the streams whose goals are being written out
        self._infinite: set[int] = set()

    def value(self, term: Term) -> Any:
        self._infinite |= infinite_parts(term)
        return self._value(term, None)

    def stream(self, maker: Maker, output: Var | None = None) -> Stream:
        goal = list(maker.goal)
        for position in range(1, len(goal)):
            if position in maker.outputs:
                goal[position] = Slot.OUTPUT if deref(goal[position]) is output else Slot.UNREAD
            elif is_never_bound(maker, position):
                goal[position] = Slot.UNBOUND
            else:
                goal[position] = self.value(goal[position])
        return Stream(tuple(goal), is_in_library(maker))

    def _value(self, term: Any, parameters: dict[Var, Parameter] | None) -> Any:
        self._work.spend()
        term = deref(term)
        if type(term) is Var:
            return self._variable(term, parameters)
        if type(term) is not tuple:
            return verbatim(term) if type(term) is float else term
        if id(term) in self._infinite and any(node is term for node in nodes(("", *term[1:]))):
            if not is_ground(term):
                raise Stuck("a circular term has an open end")
            self._work.spend(len(key := variant_key(term)))
            return Verbatim(key, copy(term))
        if parameters is None and is_lambda(term):
            parameters = {}
        return (term[0], *[self._value(part, parameters) for part in term[1:]])

    def _variable(self, variable: Var, parameters: dict[Var, Parameter] | None) -> Any:
        if variable in self._opaque:
            return self._opaque[variable]
        if variable in self._inside:
            return Back(self._inside[::-1].index(variable))
        if maker := self._maker_of(variable):
            self._inside.append(variable)
            stream = self.stream(maker, variable)
            self._inside.pop()
            return stream
        if parameters is None:
            raise Stuck("a stream has an unbound variable")
        return parameters.setdefault(variable, Parameter(len(parameters)))


class Thawer:
    """``goals`` gets each producer's goal, whether that is the library's, and its outputs' positions."""

    def __init__(self) -> None:
        self.goals: list[tuple[Any, bool, tuple[int, ...]]] = []
        self._inside: list[Var] = []

    def term(self, value: Any, parameters: dict[Parameter, Var] | None = None) -> Any:
        if type(value) is Stream:
            self._inside.append(output := Var())
            outputs = tuple(
                at for at, part in enumerate(value.goal) if type(part) is Slot and part is not Slot.UNBOUND
            )
            self.goals.append((self.term(value.goal), value.in_library, outputs))
            self._inside.pop()
            return output
        if type(value) is Back:
            return self._inside[-1 - value.levels]
        if type(value) is Slot:
            return self._inside[-1] if value is Slot.OUTPUT else Var()
        if type(value) is Parameter and parameters is not None:
            return parameters.setdefault(value, Var())
        if type(value) is not tuple:
            return value.term if type(value) is Verbatim else value
        if parameters is None and is_lambda(value):
            parameters = {}
        return (value[0], *[self.term(part, parameters) for part in value[1:]])
