"""Puts values into a goal as terms: Python's by variable name, and an earlier answer's for ``$X``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import UsageError
from ..syntax.reader import ReadTerm
from ..terms import core
from ..terms.core import Var, key_of
from ..terms.walk import nodes, variables
from .values import Term, to_node


class Goal(NamedTuple):
    term: core.Term
    names: dict[str, Var]


def make_goal(
    read: ReadTerm, values: Mapping[str, object], earlier: Mapping[str, Term] | None, waiting: list[core.Term]
) -> Goal:
    """The goal that was read, without the variables that were given a value.

    It starts with those of the earlier answer's ``waiting`` goals that bear on what it recalls.
    """
    if type(read.term) is tuple and key_of(read.term) == ("?-", 1):
        read = read._replace(term=read.term[1])
    for name in values:
        if name not in read.names:
            raise UsageError(f"the goal has no variable {name}")
    name_of = {variable: name for name, variable in read.names.items()}
    given = {name: to_node(value) for name, value in values.items()}
    if not given and not any(_recalled(node, name_of) for node in nodes(read.term)):
        return Goal(read.term, read.names)

    used: set[str] = set()
    reached: set[Var] = set()  # the earlier answer's variables
    built: list[Any] = []
    stack: list[Any] = [read.term]
    while stack:
        node = stack.pop()
        if type(node) is list:  # a compound whose arguments are built
            functor, arity = node
            built[len(built) - arity :] = [(functor, *built[len(built) - arity :])]
        elif recalled := _recalled(node, name_of):
            if earlier is None:
                raise UsageError(f"${recalled} stands for a value in the last answer, and there is none")
            if recalled not in earlier:
                raise UsageError(f"the last answer has no variable {recalled}")
            built.append(to_node(earlier[recalled]))
            reached.update(variables(built[-1]))
        elif type(node) is tuple:
            stack += ([node[0], len(node) - 1], *node[:0:-1])
        elif type(node) is Var and node in name_of:
            used.add(name_of[node])
            built.append(given.get(name_of[node], node))
        else:
            built.append(node)
    for goal in reversed(_waiting_on(reached, waiting)):
        built[0] = (",", goal, built[0])
    return Goal(
        built[0], {name: var for name, var in read.names.items() if name in used and name not in given}
    )


def _waiting_on(reached: set[Var], goals: list[core.Term]) -> list[core.Term]:
    """The goals that share a variable with these, or with such a goal."""
    own = [set(variables(goal)) for goal in goals]
    while more := [each for each in own if each & reached and not each <= reached]:
        reached = reached.union(*more)
    return [goal for goal, each in zip(goals, own, strict=True) if each & reached]


def _recalled(node: Any, name_of: dict[Var, str]) -> str | None:
    """X, if the node is ``$X``."""
    if type(node) is tuple and len(node) == 2 and node[0] == "$" and type(node[1]) is Var:
        return name_of.get(node[1])
    return None
