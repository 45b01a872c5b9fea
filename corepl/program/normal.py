"""The normal form of a clause body, which the compiler, the analyses and the provers all read.

It has one spelling of each control construct, so that none of them need know the others.

    written                                 normal
    ( A | B )                               ( A ; B )
    ( C -> T ),  ( C *-> T )                the same with ``; fail``
    ( C *-> T ; E ), where C compares       ( C -> T ; E )
    ( C -> fail ; true )                    \\+ C
    once(G)                                 ( G -> true ; fail )
    forall(C, A)                            \\+ ( C, \\+ A )
    call(p(X), Y)                           p(X, Y)
    G = p(X), call(G, Y)                    G = p(X), p(X, Y)
    X, a variable                           call(X)
    user:G,  lists:append(A, B, C)          G,  system:append(A, B, C)

So the only prefix left is ``system:``, on a call that passes over the user's own predicate of that name. A
meta-call stays if part of its goal is not known yet, and so does any that a program may redefine.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import permutations
from typing import Any

from ..syntax.shapes import is_binary
from ..terms.core import Term, Var, deref, key_of
from ..terms.nesting import Nested, preorder, run_nested
from .goals import (
    COMPARISONS,
    CONNECTIVES,
    META_CALLS,
    add_arguments,
    calls,
    names_the_library,
    operands,
    unqualified,
)


def normal_body(body: Term, in_library: bool = False) -> Any:
    """The library's meta-calls all stay, because their goals are looked up among the user's names."""
    return run_nested(_Normaliser(body, in_library).of(body, {}))


class _Normaliser:
    def __init__(self, body: Term, in_library: bool) -> None:
        self._in_library = in_library
        self._called = {call.goal for call in calls(body) if call.key is None}  # the variables
        self._done: dict[Hashable, tuple[Term, Any]] = {}  # by identity, since a body may share its parts

    def of(self, term: Term, closures: dict[Var, Any]) -> Nested:
        """``closures`` has the variables that an earlier equation has made goals, and may gain more."""
        name = (id(term), *closures, *map(id, closures.values()))
        if name not in self._done:
            self._done[name] = (term, (yield self._rewritten(term, closures)))
        return self._done[name][1]

    def _rewritten(self, term: Term, closures: dict[Var, Any]) -> Nested:
        goal = unqualified(term)
        if type(goal) not in (tuple, str):
            goal = term = ("call", goal)
        key = key_of(goal)
        if key in CONNECTIVES:
            return (yield self._control(goal, closures))
        if key == ("=", 2):
            for variable, closure in permutations(map(deref, goal[1:])):
                if type(variable) is Var and variable in self._called and _is_known(closure):
                    closures[variable] = closure
        elif key in META_CALLS and not self._in_library and (written_out := _written_out(goal, closures)):
            return (yield self.of(written_out, {}))
        return "fail" if key == ("false", 0) else (":", "system", goal) if names_the_library(term) else goal

    def _control(self, goal: Any, closures: dict[Var, Any]) -> Nested:
        if goal[0] == ",":
            return (",", (yield self.of(goal[1], closures)), (yield self.of(goal[2], closures)))
        inside = dict(closures)  # what a branch binds does not hold outside it
        if goal[0] == "\\+":
            return ("\\+", (yield self.of(goal[1], inside)))
        first, otherwise = (unqualified(goal[1]), goal[2]) if goal[0] in (";", "|") else (goal, "fail")
        otherwise = yield self.of(otherwise, dict(closures))
        if not is_binary(first, "->", "*->"):
            return (";", (yield self.of(goal[1], inside)), otherwise)
        condition = yield self.of(first[1], inside)
        return _conditional(first[0], condition, (yield self.of(first[2], inside)), otherwise)


def _written_out(goal: Any, closures: dict[Var, Any]) -> Any:
    """What a meta-call comes to, if that is known."""
    key, first = key_of(goal), deref(goal[1])
    first = closures.get(first, first) if type(first) is Var else first
    if not _is_known(first):
        return None
    if key == ("once", 1):
        return ("->", first, "true")
    if key == ("forall", 2) and _is_known(goal[2]):
        return ("\\+", (",", first, ("\\+", goal[2])))
    called = add_arguments(first, goal[2:]) if key[0] == "call" else None
    return called if called and _is_known(called) and not cuts_its_clause(called) else None


def _conditional(arrow: str, condition: Any, then: Any, otherwise: Any) -> Any:
    if arrow == "->" and type(then) is type(otherwise) is str and (then, otherwise) == ("fail", "true"):
        return ("\\+", condition)
    has_one_solution = is_binary(condition, *COMPARISONS) or key_of(condition) == ("\\+", 1)
    return (";", ("->" if has_one_solution else arrow, condition, then), otherwise)


def _is_known(body: Term) -> bool:
    """Whether every goal in it is an atom or a compound, so that calling it is like writing it out."""
    parts = map(unqualified, preorder([body], lambda part: operands(unqualified(part))))
    return all(type(part) in (tuple, str) and key_of(part) != (":", 2) for part in parts)


def cuts_its_clause(body: Term) -> bool:
    """Whether it has a cut that is not inside a condition or a negation."""

    def transparent(goal: Any) -> list[Any]:
        parts = (
            goal[1:] if is_binary(goal, ",", ";", "|") else goal[2:] if is_binary(goal, "->", "*->") else ()
        )
        return list(map(unqualified, parts))

    return any(type(goal) is str and goal == "!" for goal in preorder([unqualified(body)], transparent))
