"""Built-ins that read only a finite part of a term, which may be a stream.

For a call that succeeded, each function here gives a finite goal that the call is an instance of, and
that holds however its variables are bound; or None. Replay uses that as the fact. ``look`` follows the
bindings as they stood at the call's exit, and bounds the work.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from ..terms.core import CONS, Key, Var, key_of, make_list
from ..terms.rational import label_of
from ..terms.unify import identical
from ..terms.walk import copy, rebuild

Look: TypeAlias = Callable[[Any], Any]


def _root(term: Any) -> Any:
    return (term[0], *[Var() for _ in term[1:]]) if type(term) is tuple else term


def _is_bound(goal: Any, look: Look) -> Any:
    return (goal[0], _root(look(goal[1])))


def _functor(goal: Any, look: Look) -> Any:
    return (goal[0], _root(look(goal[1])), look(goal[2]), look(goal[3]))


def _argument(goal: Any, look: Look) -> Any:
    position, root = look(goal[1]), _root(look(goal[2]))
    return (goal[0], position, root, root[position])


def _univ(goal: Any, look: Look) -> Any:
    root = _root(look(goal[1]))
    return (goal[0], root, make_list(root if type(root) is tuple else [root]))


def _drop(goal: Any, look: Look) -> Any:
    count, rest = look(goal[1]), Var()
    return (goal[0], count, make_list([look(Var()) for _ in range(count)], rest), rest)


def _length(goal: Any, look: Look) -> Any:
    size = look(goal[2])
    return (goal[0], make_list([look(Var()) for _ in range(size)]), size)


def _member(goal: Any, look: Look) -> Any:
    element, before = Var(), 0
    cell = look(goal[2])
    while not _same(look(cell[1]), look(goal[1]), look):
        cell, before = look(cell[2]), before + 1
    return (goal[0], element, make_list([Var() for _ in range(before)], (CONS, element, Var())))


def _same(left: Any, right: Any, look: Look) -> bool:
    """Whether two terms were identical at the exit. Later bindings must not make them so."""
    renamed: dict[Var, Var] = {}
    return left is right or identical(
        *rebuild(("", left, right), lambda v: renamed.setdefault(v, Var()), look)[1:]
    )


def _clash(goal: Any, look: Look) -> Any:
    """The two terms down to the first place where their symbols differ, if there is one."""
    left, right = Var(), Var()
    queue, seen = [(goal[1], goal[2], left, right)], set()
    for first, second, first_copy, second_copy in queue:
        a, b = look(first), look(second)
        if type(a) is not Var and type(b) is not Var and (id(a), id(b)) not in seen:
            seen.add((id(a), id(b)))
            first_copy.ref, second_copy.ref = _root(a), _root(b)
            if label_of(a) != label_of(b):
                return copy((goal[0], left, right))
            if type(a) is tuple:
                queue += zip(a[1:], b[1:], first_copy.ref[1:], second_copy.ref[1:], strict=True)
    return None


def _negation(goal: Any, look: Look) -> Any:
    inner = look(goal[1])
    is_equation = type(inner) is tuple and key_of(inner) in (("=", 2), ("==", 2))
    clash = _clash(inner, look) if is_equation else None
    return clash and (goal[0], clash)


READERS: dict[Key, Callable[[Any, Look], Any]] = {
    ("nonvar", 1): _is_bound,
    ("compound", 1): _is_bound,
    ("callable", 1): _is_bound,
    ("functor", 3): _functor,
    ("arg", 3): _argument,
    ("=..", 2): _univ,
    ("\\=", 2): _clash,
    ("\\==", 2): _clash,
    ("\\+", 1): _negation,
    ("$drop", 3): _drop,
    ("length", 2): _length,
    ("memberchk", 2): _member,
}
