"""A clause as links, each from its head to one goal of its body.

Rewriting may pick any body goal, so an endless derivation is an endless chain of links. Control
constructs and meta-calls are looked through. ``maplist`` and its kin get links of their own that
walk down the list, so that the closure is called on the elements and on nothing else.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import PrologError
from ..program.clause import Clause
from ..program.goals import CONNECTIVES, META_CALLS, extend, unqualified
from ..syntax.dcg import translate_body
from ..terms.core import CONS, NIL, Key, Term, Var, deref, key_of, split_list
from ..terms.walk import rebuild

_FILTERS = {("include", 3), ("exclude", 3), ("partition", 4)}


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    clause: Clause
    head: Any  # the clause's head, or a call of a list walker such as maplist
    goal: Any  # None if the goal or its arguments are not known until run time
    target: Key | None  # the predicate called, if that is known
    walks: bool = False  # whether the target is a list walker

    @property
    def walked(self) -> bool:
        """Whether it starts from a list walker."""
        return self.head is not self.clause.head


def links_of(clause: Clause, replaced: Container[Key]) -> list[Link]:
    """The links of a rule, in order. ``replaced`` holds the meta-calls that the program defines itself."""
    links: list[Link] = []
    seen: dict[tuple[int, int], Term] = {}
    stack: list[tuple[Term, Term]] = [(clause.head, clause.body)]
    while stack:
        head, term = stack.pop()
        goal = unqualified(term)
        if type(goal) not in (tuple, str, Var) or (id(head), id(goal)) in seen:
            continue
        seen[id(head), id(goal)] = goal
        key = None if type(goal) is Var else key_of(goal)
        if key is None or key == (":", 2):
            links.append(Link(clause, head, None, None))
        elif key in CONNECTIVES:
            stack += [(head, part) for part in goal[:0:-1]]
        elif key in replaced or not is_meta_call(key):
            links.append(Link(clause, head, goal, key))
        elif key[0] in ("maplist", "foldl") or key in _FILTERS:
            walker, call, rest = _list_walk(goal)
            links += [Link(clause, head, goal, key, True), Link(clause, walker, rest, key, True)]
            stack.append((walker, call))
        else:
            links.append(Link(clause, head, goal, key))
            for inner, whole in _goals_of(goal):
                if whole:
                    stack.append((head, inner))
                else:
                    links.append(Link(clause, head, None, _called_by(inner)))
    return links


def is_meta_call(key: Key) -> bool:
    return key in META_CALLS or (key[0] == ">>" and key[1] >= 2)


def _called_by(goal: Any) -> Key | None:
    """The predicate of a goal whose last arguments are unknown, unless it may call anything."""
    if type(goal) is not tuple or key_of(goal) in CONNECTIVES or is_meta_call(key_of(goal)):
        return None
    return key_of(goal)


def _applied(closure: Term, extra: tuple[Any, ...]) -> Any:
    goal = unqualified(closure)
    if type(goal) is tuple and key_of(goal) == (":", 2):
        return Var()
    return extend(goal, extra) if type(goal) in (tuple, str) else goal


def _goals_of(goal: Any) -> Iterator[tuple[Any, bool]]:
    """The goals that a meta-call runs, each with whether all its arguments are known."""
    if goal[0] == "call":
        yield _applied(goal[1], goal[2:]), True
    elif goal[0] == ">>":
        yield _lambda_body(goal), True
    elif goal[0] == "phrase":
        yield _grammar_body(goal), True
    else:
        for position, gained in reversed(META_CALLS[key_of(goal)].items()):
            yield _applied(goal[position], tuple(Var() for _ in range(gained))), not gained


def _lambda_body(goal: Any) -> Term:
    """The goal that ``Parameters>>Body`` runs, or a variable unless the parameters are distinct variables."""
    written = deref(goal[1])
    parameters, end = split_list(
        written[2] if type(written) is tuple and key_of(written) == ("/", 2) else written
    )
    if not (type(end) is str and end == NIL) or any(type(parameter) is not Var for parameter in parameters):
        return Var()
    if len(set(parameters)) < len(parameters):
        return Var()
    values = dict(zip(parameters, goal[3:], strict=False))
    return _applied(
        rebuild(goal[2], lambda variable: values.get(variable, variable)), goal[3 + len(values) :]
    )


def _grammar_body(goal: Any) -> Term:
    body = unqualified(goal[1])
    if type(body) is Var:
        return body
    try:
        return translate_body(body, goal[2], goal[3] if len(goal) > 3 else NIL)
    except PrologError:
        return "fail"


def _list_walk(goal: Any) -> tuple[Term, Term, Term]:
    """A walker's clause for this closure: its head, the call on the first elements, and the next walk."""
    name, closure, count = goal[0], goal[1], len(goal) - 2
    lists = count if name == "maplist" else count - 2 if name == "foldl" else 1
    cells = [(CONS, Var(), Var()) for _ in range(lists)]
    firsts, tails = tuple(cell[1] for cell in cells), tuple(cell[2] for cell in cells)
    others = tuple(Var() for _ in range(count - lists))
    later = tuple(Var() for _ in others)
    if name == "foldl":
        firsts += (others[0], later[0])
        later = (later[0], others[1])
    return (name, closure, *cells, *others), _applied(closure, firsts), (name, closure, *tails, *later)
