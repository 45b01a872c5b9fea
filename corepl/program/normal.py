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
    X, a variable                           call(X)
    user:G,  lists:append(A, B, C)          G,  system:append(A, B, C)

So the only prefix left is ``system:``, on a call that passes over the user's own predicate of that name. A
meta-call stays if part of its goal is not known yet, and so does any that a program may redefine.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from ..syntax.shapes import is_binary
from ..terms.core import Term, key_of
from .goals import COMPARISONS, CONNECTIVES, META_CALLS, add_arguments, names_the_library, unqualified

_Rewrite: TypeAlias = tuple[tuple[Any, ...], Callable[..., Any]]
"""The goals inside a construct, and what makes its normal form from theirs."""


def normal_body(body: Term, in_library: bool = False) -> Any:
    """The library's meta-calls all stay, because their goals are looked up among the user's names."""
    done: dict[int, Any] = {}  # by the identity of a part, which ``met`` keeps alive
    met: dict[int, tuple[Any, _Rewrite]] = {}
    stack = [body]
    while stack:
        term = stack[-1]
        if id(term) not in met:
            met[id(term)] = (term, _rewrite(term, in_library))
            stack += met[id(term)][1][0]
        elif id(stack.pop()) not in done:
            parts, build = met[id(term)][1]
            done[id(term)] = build(*[done[id(part)] for part in parts])
    return done[id(body)]


def _rewrite(term: Any, in_library: bool) -> _Rewrite:
    goal = unqualified(term)
    if type(goal) not in (tuple, str):
        return (), lambda: ("call", goal)
    key = name, _ = key_of(goal)
    if is_binary(goal, ";", "|"):
        if is_binary(test := unqualified(goal[1]), "->", "*->"):
            return (test[1], test[2], goal[2]), lambda *parts: _conditional(test[0], *parts)
        return goal[1:], lambda left, right: (";", left, right)
    if is_binary(goal, "->", "*->"):
        return goal[1:], lambda condition, then: _conditional(name, condition, then, "fail")
    if key in CONNECTIVES:
        return goal[1:], lambda *parts: (name, *parts)
    if key == ("false", 0):
        return (), lambda: "fail"
    if key in META_CALLS and not in_library:
        if key == ("once", 1) and _is_known(goal[1]):
            return goal[1:], lambda inner: _conditional("->", inner, "true", "fail")
        if key == ("forall", 2) and _is_known(goal[1]) and _is_known(goal[2]):
            return goal[1:], lambda condition, action: ("\\+", (",", condition, ("\\+", action)))
        if name == "call" and _is_known(goal[1]):
            called = add_arguments(goal[1], goal[2:])
            if _is_known(called) and not cuts_its_clause(called):
                return (called,), lambda inner: inner
    return (), lambda: (":", "system", goal) if names_the_library(term) else goal


def _conditional(arrow: str, condition: Any, then: Any, otherwise: Any) -> Any:
    if arrow == "->" and type(then) is type(otherwise) is str and (then, otherwise) == ("fail", "true"):
        return ("\\+", condition)
    has_one_solution = is_binary(condition, *COMPARISONS) or key_of(condition) == ("\\+", 1)
    return (";", ("->" if has_one_solution else arrow, condition, then), otherwise)


def _is_known(body: Term) -> bool:
    """Whether every goal in it is an atom or a compound, so that calling it is like writing it out."""
    parts, seen = [body], set()
    for part in map(unqualified, parts):
        if (type(part) is not tuple and type(part) is not str) or key_of(part) == (":", 2):
            return False
        if key_of(part) in CONNECTIVES and id(part) not in seen:
            seen.add(id(part))
            parts += part[1:]
    return True


def cuts_its_clause(body: Term) -> bool:
    """Whether it has a cut that is not inside a condition or a negation."""
    stack = [body]
    while stack:
        goal = unqualified(stack.pop())
        if is_binary(goal, ",", ";", "|"):
            stack += goal[1:]
        elif is_binary(goal, "->", "*->"):
            stack.append(goal[2])
        elif type(goal) is str and goal == "!":
            return True
    return False
