"""How terms are read and unified in one case, with symbols in them and producers on their open tails."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from ...terms.core import CONS, Var, deref, same_constant
from ...terms.unify import identical
from ...terms.walk import copy, is_cyclic, nodes, variables
from ..lemmas.symbolic.lambdas import is_lambda
from ..lemmas.types.graphs import Stuck
from .facts import Facts, Refinement, Split, Symbols
from .freezing import PutOff
from .polynomials import verbatim
from .values import Applied, Polynomial, Symbol, is_integer

_UNKNOWNS = (Symbol, Polynomial, Applied)


class Network(ABC):
    """Whatever changes is on the trail. A variable that has a maker stands for a ground term."""

    def __init__(self, facts: Facts, symbols: Symbols) -> None:
        self.facts, self.symbols = facts, symbols
        self.makers: dict[Var, PutOff] = {}
        self.has_cycles = False  # whether a circular term was given; none is made
        self.trail: list[tuple[Any, str, Any]] = []

    @abstractmethod
    def step(self, tail: Var) -> None:
        """Run the maker of an open tail as far as the next goals that are put off."""

    def set(self, owner: Any, name: str, value: Any) -> None:
        self.trail.append((owner, name, getattr(owner, name)))
        setattr(owner, name, value)

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            setattr(*self.trail.pop())

    def park(self, maker: PutOff) -> None:
        self.set(self, "makers", self.makers | {deref(maker.goal[at]): maker for at in maker.outputs})

    def is_free(self, term: Any) -> bool:
        return type(term) is Var and term not in self.makers

    def free_in(self, term: Any) -> Iterator[Var]:
        """Outside its lambdas."""
        lambdas = {id(node) for node in nodes(term) if is_lambda(node)}
        return filter(self.is_free, nodes(term, lambdas))

    def renamed(self, term: Any) -> Any:
        return copy(term, {each: each for each in variables(term) if each in self.makers})

    def look(self, term: Any) -> Any:
        """The outermost form of a term, which may take steps of producers."""
        while type(term := deref(term)) is Var and term in self.makers:
            self.step(term)
        if type(term) is Symbol and term.sort == "integers":
            cell = (CONS, self.symbols.value("integer"), self.symbols.value("integers"))
            raise Split(Refinement({term: cell}))
        return term

    def unify(self, left: Any, right: Any, may_bind: bool = True) -> bool:
        """If it may not bind, this is ``==``."""
        self.symbols.work.spend()
        left, right = deref(left), deref(right)
        if left is right or (type(left) is Symbol and left == right):
            return True
        if self.is_free(left) or self.is_free(right):
            return may_bind and self.bind(*((left, right) if self.is_free(left) else (right, left)))
        if Var in (type(left), type(right)):  # a producer's step may refine a symbol on the other side
            left, right = (self.look(side) if type(side) is Var else side for side in (left, right))
            return self.unify(left, right, may_bind)
        left, right = self.look(left), self.look(right)
        if type(left) is not tuple or type(right) is not tuple:
            return self._are_one_leaf(left, right)
        if self.are_circular(left, right):
            return identical(left, right)
        pairs = zip(left[1:], right[1:], strict=False)
        return have_one_functor(left, right) and all(self.unify(x, y, may_bind) for x, y in pairs)

    def bind(self, variable: Var, term: Any) -> bool:
        if type(term) is tuple and any(node is variable for node in nodes(term)):
            raise Stuck("a term would contain itself")
        self.set(variable, "ref", term)
        return True

    def are_circular(self, *terms: Any) -> bool:
        """Whether they all are, and are known whole."""
        return (
            self.has_cycles
            and all(map(is_cyclic, terms))
            and not any(type(node) in (Var, *_UNKNOWNS) for node in nodes(("", *terms)))
        )

    def _are_one_leaf(self, left: Any, right: Any) -> bool:
        if is_integer(left) and is_integer(right):
            return self.facts.decide_equal(left, right)
        if type(right) is Symbol:
            left, right = right, left
        if type(left) is Symbol:
            return self._is_symbol(left, right)
        if type(left) is Applied or type(right) is Applied:
            if type(left) is not type(right) or left != right:
                raise Stuck("two numbers cannot be compared")
            return True
        return type(left) is not tuple and type(right) is not tuple and same_constant(left, right)

    def _is_symbol(self, symbol: Symbol, other: Any) -> bool:
        if type(other) is not tuple:
            value = verbatim(other) if type(other) is float else other
            is_solved = type(value) not in (Polynomial, Applied)
            return self.facts.decide_test(("==", symbol, value), {symbol: value} if is_solved else None)
        name, *parts = other
        sorts = ["term" if at < len(parts) else symbol.sort for at in range(1, len(other))]
        form = (name, *[self.symbols.value(sort) for sort in sorts])
        return self.facts.decide_test(("functor", symbol, name, len(parts)), {symbol: form})


def have_one_functor(left: Any, right: Any) -> bool:
    return type(left) is type(right) is tuple and left[0] == right[0] and len(left) == len(right)
