"""A lambda is copied for each call, so its variables are never bound and it can be passed on as a value."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from ....terms.core import CONS, NIL, Var
from ..types.graphs import Opaque, Stuck, Type
from .patterns import holes, is_small, type_of
from .world import Unknown, World, look


def is_lambda(term: Any) -> bool:
    return type(term) is tuple and len(term) == 3 and term[0] == ">>"


def has_parameters(type_: Type) -> bool:
    return any(type(leaf) is Opaque and leaf.number >= 0 for node in type_.nodes() for leaf in node.constants)


def sealed(world: World, term: Any, changing: Container[Var] = ()) -> Any:
    """Return the term with the variables of its lambdas as constants. None of those may be ``changing``."""

    def walk(term: Any, numbers: dict[Var, Opaque] | None) -> Any:
        term = look(term)
        if type(term) is Var and numbers is not None:
            if term in changing:
                raise Stuck("a lambda shares a variable with its caller")
            return numbers.setdefault(term, Opaque(len(numbers)))
        if type(term) is not tuple:
            return term
        if numbers is None and is_lambda(term) and holes(term):
            if has_parameters(type_of(world, term)):
                raise Stuck("one lambda holds another")
            numbers = {}
        return (term[0], *[walk(part, numbers) for part in term[1:]])

    return walk(term, None) if type(look(term)) is tuple and is_small(term) else term


def applied(world: World, goal: Any) -> Any:
    """Return the goal that ``Parameters>>Body`` runs on the arguments that follow those two."""
    fresh: dict[Any, Var] = {}

    def copy(term: Any, depth: int) -> Any:
        world.work.spend()
        term = look(term)
        if type(term) is Unknown and has_parameters(term.type):
            term.ref = term = world.form(term)
        if type(term) is Var or (type(term) is Opaque and term.number >= 0):
            return fresh.setdefault(term, Var())
        if type(term) is not tuple:
            return term
        if depth > 50:
            raise Stuck("a lambda is too large")
        return (term[0], *[copy(part, depth + 1) for part in term[1:]])

    if type_of(world, goal[:3]).defers or (holes(goal[:3]) and has_parameters(type_of(world, goal[:3]))):
        raise Stuck("a lambda holds a stream or another lambda")
    parameters = world.open(copy(goal[1], 0))
    if type(parameters) is tuple and len(parameters) == 3 and parameters[0] == "/":
        if holes(parameters[1]):
            raise Stuck("a lambda shares a variable with its caller")
        parameters = world.open(parameters[2])
    arguments, equations = list(goal[3:]), []
    while type(parameters) is tuple and parameters[0] == CONS and len(parameters) == 3 and arguments:
        equations.append(("=", parameters[1], arguments.pop(0)))
        parameters = world.open(parameters[2])
    if type(parameters) is not str or parameters != NIL:
        raise Stuck("a lambda may get too few arguments")
    result: Any = ("call", copy(goal[2], 0), *arguments)
    for equation in reversed(equations):
        result = (",", equation, result)
    return result
