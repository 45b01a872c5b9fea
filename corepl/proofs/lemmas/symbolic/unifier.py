"""Unification of terms that hold unknowns. Only variables are bound; unknowns are looked at."""

from __future__ import annotations

from typing import Any

from ....terms.core import Var
from ....terms.instance import instantiate
from ..types.graphs import SOME_ATOM, Opaque, Stuck, Type
from .integers import Poly
from .patterns import holes
from .world import Unknown, World, integer, look


class Unifier:
    def __init__(self, world: World) -> None:
        self.world = world
        self.trail: list[Var] = []
        self.clock: float = 0  # how many goals have been put off
        self.tried: dict[Var, float] = {}  # when a binding of a variable was last taken back

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            variable = self.trail.pop()
            self.tried[variable] = self.clock
            if type(variable.ref) is Var:
                self.tried[variable.ref] = self.clock
            variable.ref = None

    def bind(self, variable: Var, value: Any) -> None:
        if type(value) is not Var and variable in holes(value):
            raise Stuck("a term would contain itself")
        self.trail.append(variable)
        variable.ref = value

    def unify(self, left: Any, right: Any) -> bool:
        world, pairs = self.world, [(left, right)]
        while pairs:
            world.work.spend()
            left, right = map(look, pairs.pop())
            if left is right and type(left) is not Opaque:
                continue
            if type(left) is Var or type(right) is Var:
                self.bind(*((left, right) if type(left) is Var else (right, left)))
            elif type(left) is type(right) is Unknown and left.type.compounds and right.type.compounds:
                if not (is_plain(left.type) and is_plain(right.type)):
                    raise Stuck("it compares two terms that may be unfinished")
                if not world.recall(frozenset([left, right]), (True, False)):
                    return False
            else:
                left, right = world.open(left), world.open(right)
                if type(left) is tuple or type(right) is tuple:
                    if not _is_like(left, right):
                        return False
                    pairs += zip(left[:0:-1], right[:0:-1], strict=True)
                elif not world.is_same(left, right):
                    return False
        return True

    def unify_head(self, head: Any, goal: Any, values: dict[Var, Any]) -> bool:
        """Unify a goal with a fresh copy of a head. ``values`` receives the clause's variables."""
        pairs = [(head, goal)]
        while pairs:
            template, term = pairs.pop()
            if type(template) is Var and template not in values:
                values[template] = term
            elif type(template) is tuple and type(term := self.world.open(term)) is not Var:
                self.world.work.spend()
                if not _is_like(template, term):
                    return False
                pairs += zip(template[:0:-1], term[:0:-1], strict=True)
            elif not self.unify(term, instantiate(template, values)):
                return False
        return True

    def are_identical(self, left: Any, right: Any) -> bool:
        """Tell whether two terms are sure to be one. It makes no choice."""
        pairs = [(left, right)]
        while pairs:
            self.world.work.spend()
            left, right = map(look, pairs.pop())
            if left is right:
                continue
            if {type(left), type(right)} <= {int, Poly}:
                if integer(left).terms != integer(right).terms:
                    return False
            elif _is_like(left, right):
                pairs += zip(left[1:], right[1:], strict=True)
            elif type(left) is not str or type(right) is not str or left != right:
                return False
        return True


def _is_like(left: Any, right: Any) -> bool:
    return type(left) is type(right) is tuple and len(left) == len(right) and left[0] == right[0]


def is_plain(type_: Type) -> bool:
    """Tell whether a type's values are all finite and ground."""
    opaque = (leaf for node in type_.nodes() for leaf in node.constants if type(leaf) is Opaque)
    return not type_.defers and all(leaf == SOME_ATOM for leaf in opaque)
