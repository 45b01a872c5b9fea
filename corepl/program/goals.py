"""The goals that a clause body calls, looking through control constructs and known meta-calls."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..syntax.shapes import is_binary
from ..terms.core import Key, Term, Var, deref, key_of, split_list
from .registry import BUILTINS, LIBRARY, PROTECTED

CONNECTIVES = frozenset({(",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), ("\\+", 1)})
COMPARISONS = {"<": "<", ">": ">", "=<": "<=", ">=": ">=", "=:=": "==", "=\\=": "!="}
"""The arithmetic comparisons, each with Python's."""
PROTECTED.update(CONNECTIVES, {("!", 0), ("true", 0), (":-", 2), (":", 2)})

META_CALLS: dict[Key, dict[int, int]] = {
    **{("call", arity): {1: arity - 1} for arity in range(1, 12)},
    **{("maplist", arity): {1: arity - 1} for arity in range(2, 6)},
    **{("concurrent_maplist", arity): {1: arity - 1} for arity in range(2, 5)},
    **{("foldl", arity): {1: arity - 1} for arity in range(4, 7)},
    **{(name, 1): {1: 0} for name in ("not", "tnot", "once", "ignore", "time", "assertion", "distinct", "$")},
    **{(name, 3): {2: 0} for name in ("findall", "bagof", "setof", "aggregate_all", "aggregate")},
    **{(name, 2): {2: 0} for name in ("limit", "offset", "distinct", "^", "with_output_to")},
    **{(name, 2): {2: 0} for name in ("call_with_time_limit", "freeze", "when", "$as_set")},
    **{
        (name, 2): {1: 0, 2: 0}
        for name in ("forall", "concurrent_forall", "foreach", "call_cleanup", "$call_cleanup")
    },
    **{(name, 3): {1: 1} for name in ("include", "exclude")},
    **{(name, 3): {1: 2} for name in ("convlist", "map_list_to_pairs", "map_assoc")},
    ("map_assoc", 2): {1: 1},
    ("partition", 4): {1: 1},
    ("partition", 5): {1: 2},
    ("scanl", 4): {1: 3},
    **{(name, 2): {1: 0} for name in ("call_nth", "call_delays", "call_residual_program")},
    ("not_exists", 1): {1: 0},
    ("aggregate_all", 4): {3: 0},
    ("setup_call_cleanup", 3): {1: 0, 2: 0, 3: 0},
    ("predsort", 3): {1: 3},
    ("findall", 4): {2: 0},
    ("catch", 3): {1: 0, 3: 0},
    **{key: {3: 0} for key in (("findnsols", 4), ("findnsols", 5), ("aggregate", 4))},
    **{(name, 3): {1: 2} for name in ("max_member", "min_member")},
    ("order_by", 2): {2: 0},
    ("catch_with_backtrace", 3): {1: 0, 3: 0},
    **{(name, 3): {1: 0} for name in ("call_with_depth_limit", "call_with_inference_limit")},
    ("phrase_from_file", 2): {1: 2},
    ("phrase", 2): {1: 2},
    ("phrase", 3): {1: 2},
}
"""For each predicate that calls goals: the position of each goal, and how many arguments it gains."""

_LIBRARY_MODULES = frozenset({"system", "lists", "apply", "pairs", "assoc", "ordsets"})
_BUILD_THEIR_GOALS = {("apply", 2), ("main", 0), ("optional", 4), ("expand_term", 2)}
_BUILD_THEIR_GOALS |= {("sequence", 4), ("sequence", 5), ("sequence", 7)}
_LAMBDAS = {(">>", arity) for arity in range(2, 9)}
_GRAMMAR_BODIES = {"[]", "[|]", "{}", ",", ";", "|", "->", "\\+", "!", "call"}


class Call(NamedTuple):
    goal: Any  # an atom or a compound; a Var where the goal is not known until run time
    through: Key | None  # the innermost meta-call that it is an argument of

    @property
    def key(self) -> Key | None:
        return None if type(self.goal) is Var else key_of(self.goal)


def unqualified(term: Term) -> Any:
    """The term without its ``Module:`` prefixes: there is one namespace."""
    goal = deref(term)
    for _ in range(100):  # a circular chain of prefixes ends too
        if not (type(goal) is tuple and len(goal) == 3 and goal[0] == ":" and type(deref(goal[1])) is str):
            break
        goal = deref(goal[2])
    return goal


def operands(goal: Any) -> list[Any]:
    """The dereferenced goals that a connective joins. Any other goal has none."""
    return list(map(deref, goal[1:])) if type(goal) is tuple and key_of(goal) in CONNECTIVES else []


def conjuncts(body: Term) -> Iterator[Any]:
    """The goals of a conjunction from left to right, but for ``true``."""
    stack = [body]
    while stack:
        term = stack.pop()
        goal = unqualified(term)
        if is_binary(goal, ","):
            stack += (goal[2], goal[1])
        elif type(goal) is not str or goal != "true":
            yield term


def is_failure(goal: Any) -> bool:
    return type(goal) is str and goal in ("fail", "false")


def names_the_library(term: Any) -> bool:
    """Whether a goal is like ``lists:append(A,B,C)``, which passes over the user's own append/3."""
    term = deref(term)
    if not is_binary(term, ":") or type(module := deref(term[1])) is not str:
        return False
    goal = unqualified(term)
    key = key_of(goal) if type(goal) in (tuple, str) else None
    return module in _LIBRARY_MODULES and (key in LIBRARY or key in BUILTINS)


def resolved(term: Term, replaced: Callable[[Key], object] | None) -> Any:
    """A body's goal without its prefixes, unless one passes over a predicate that the program defines.

    So a goal whose key is one of the program's does call that predicate.
    """
    goal = unqualified(term)
    passes_over = goal is not term and replaced and names_the_library(term) and replaced(key_of(goal))
    return deref(term) if passes_over else goal


def extend(goal: Any, extra: tuple[Any, ...]) -> Any:
    """An atom or a compound with more arguments, as ``call/N`` makes it."""
    if not extra:
        return goal
    return goal + extra if type(goal) is tuple else (goal, *extra)


def add_arguments(closure: Term, extra: tuple[Any, ...]) -> Any:
    """The goal that ``call/N`` runs, under the closure's outermost module. What is no goal stays as it is."""
    closure, goal = deref(closure), unqualified(closure)
    if type(goal) is not tuple and type(goal) is not str:
        return goal
    return extend(goal, extra) if goal is closure else (":", deref(closure[1]), extend(goal, extra))


def calls(
    body: Term, replaced: Callable[[Key], object] | None = None, *, connectives: bool = False
) -> Iterator[Call]:
    """The calls in a body from left to right: a meta-call, then the goals that it is given.

    Arguments that a meta-call adds are fresh variables, except those of ``call/N``.
    ``replaced`` says which names the program defines for itself: its own ``partition/4`` is no meta-call.
    """
    stack: list[tuple[Any, Key | None]] = [(body, None)]
    seen: dict[int, Term] = {}
    while stack:
        term, through = stack.pop()
        goal = unqualified(term)
        if type(goal) not in (tuple, str, Var):
            continue
        call = Call(goal, through)
        key = call.key
        if key in CONNECTIVES or key in META_CALLS or key in _LAMBDAS:
            if id(goal) in seen:
                continue
            seen[id(goal)] = goal
        if key in CONNECTIVES:
            if connectives:
                yield call
            stack += [(part, through) for part in goal[:0:-1]]
            continue
        call = Call(resolved(term, replaced), through)
        is_users = call.key and replaced and replaced(call.key)
        yield call
        if (key in META_CALLS or key in _BUILD_THEIR_GOALS or key in _LAMBDAS) and not is_users:
            stack += [(inner, key) for inner in reversed(given_goals(goal))]


def given_goals(goal: Any) -> list[Any]:
    """The goals that a meta-call is given, in order. A Var stands for one that is not known yet."""
    key = key_of(goal)
    if key in _LAMBDAS:
        return [_applied(goal[:3], goal[3:])]
    goals: list[Any] = [Var()] if key in _BUILD_THEIR_GOALS else []
    for position, gained in META_CALLS.get(key, {}).items():
        inner = unqualified(goal[position])
        if type(inner) is tuple or type(inner) is str:
            if key[0] == "phrase" and key_of(inner)[0] in _GRAMMAR_BODIES:
                inner = Var()
            else:
                extra = goal[2:] if key[0] == "call" else tuple(Var() for _ in range(gained))
                inner = _applied(goal[position], extra)
        goals.append(inner)
    return goals


def _applied(closure: Any, arguments: tuple[Any, ...]) -> Any:
    """The goal that a closure runs on these arguments. A lambda's parameters are left unbound."""
    if key_of(function := unqualified(closure)) != (">>", 2):
        return add_arguments(closure, arguments)
    parameters, body = deref(function[1]), function[2]
    if type(parameters) is tuple and key_of(parameters) == ("/", 2):
        parameters = parameters[2]
    listed, tail = split_list(parameters)
    if type(tail) is not str or type(unqualified(body)) not in (tuple, str):
        return Var()
    return add_arguments(body, arguments[len(listed) :])
