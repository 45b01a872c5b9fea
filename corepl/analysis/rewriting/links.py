"""A clause as links, each from its head to one goal of its body.

Rewriting may pick any body goal, so an endless derivation is an endless chain of links. Control
constructs and meta-calls are looked through. ``maplist`` and its kin get links of their own that
walk down the list, so that the closure is called on the elements and on nothing else.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ...errors import PrologError
from ...program.clause import Clause
from ...program.goals import CONNECTIVES, META_CALLS, add_arguments, names_the_library, unqualified
from ...syntax.dcg import translate_body
from ...terms.core import CONS, NIL, Key, String, Term, Var, deref, key_of, split_list
from ...terms.walk import rebuild

_FILTERS = {("include", 3), ("exclude", 3), ("partition", 4)}
_SEQUENCES = {("sequence", 4): 1, ("sequence", 5): 1, ("sequence", 7): 2}  # the position of the item
_FORMATS = {("format", 2), ("format", 3)}
_MOST_GAINED = 10  # arguments, as by call/11


class Parameter(NamedTuple):
    """An argument of a clause's head that is called, and how many arguments it gains."""

    position: int  # from 1
    gained: int


@dataclass(frozen=True, slots=True)
class _VariableCall:
    variable: Var
    gained: int


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    clause: Clause
    head: Any  # the clause's head, or a call of a list walker such as maplist
    goal: Any  # None if the goal or its arguments are not known until run time
    target: Key | None  # the predicate called, if that is known
    walks: bool = False  # whether the target is a list walker
    parameter: Parameter | None = None  # where an unknown goal comes from, if that is the head
    passed: bool = False  # whether the clause only hands the goal to a meta-predicate of the program

    @property
    def walked(self) -> bool:
        """Whether it starts from a list walker."""
        return self.head is not self.clause.head


def links_of(clause: Clause, replaced: Container[Key]) -> list[Link]:
    """The links of a rule, in order. ``replaced`` holds the meta-calls that the program defines itself."""
    return _links(clause, clause.normal, replaced)


def passed_links(call: Link, parameter: Parameter, replaced: Container[Key]) -> list[Link]:
    """Links, without their goals, for what a call hands to a parameter of its target."""
    goal = _applied(call.goal[parameter.position], _fresh(parameter.gained))
    return [
        replace(link, head=call.head, goal=None, passed=True)
        for link in _links(call.clause, goal, replaced)
        if not link.walks
    ]


def _links(clause: Clause, body: Term, replaced: Container[Key]) -> list[Link]:
    links: list[Link] = []
    seen: dict[tuple[int, int], Term] = {}
    stack: list[tuple[Term, Term]] = [(clause.head, body)]
    while stack:
        head, term = stack.pop()
        goal = unqualified(term)
        if type(goal) not in (tuple, str, Var, _VariableCall) or (id(head), id(goal)) in seen:
            continue
        seen[id(head), id(goal)] = goal
        if type(goal) in (Var, _VariableCall):
            links.append(Link(clause, head, None, None, parameter=_parameter(clause, goal)))
        elif (key := key_of(goal)) == (":", 2):
            links.append(Link(clause, head, None, None))
        elif key in CONNECTIVES:
            stack += [(head, part) for part in goal[:0:-1]]
        elif names_the_library(term) and not is_meta_call(key):
            continue
        elif names_the_library(term) and key in replaced:  # no link can name the library's meta-call
            links.append(Link(clause, head, None, None))
        elif key in replaced or not (is_meta_call(key) or _formats_a_goal(goal)):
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
    return key in META_CALLS or key in _SEQUENCES or key == ("apply", 2) or (key[0] == ">>" and key[1] >= 2)


def _formats_a_goal(goal: Any) -> bool:
    text = deref(goal[-2]) if key_of(goal) in _FORMATS else None
    return "~@" in (text.text if type(text) is String else text if type(text) is str else "")


def _parameter(clause: Clause, goal: Var | _VariableCall) -> Parameter | None:
    call = goal if isinstance(goal, _VariableCall) else _VariableCall(goal, 0)
    if type(clause.head) is tuple and call.gained <= _MOST_GAINED:
        for position, argument in enumerate(clause.head):
            if argument is call.variable:
                return Parameter(position, call.gained)
    return None


def _fresh(count: int) -> tuple[Var, ...]:
    return tuple(Var() for _ in range(count))


def _called_by(goal: Any) -> Key | None:
    """The predicate of a goal whose last arguments are unknown, unless it may call anything."""
    goal = unqualified(goal)
    if type(goal) is not tuple or key_of(goal) in CONNECTIVES or is_meta_call(key_of(goal)):
        return None
    return key_of(goal)


def _applied(closure: Term, extra: tuple[Any, ...]) -> Any:
    goal = unqualified(closure)
    if type(goal) is tuple and key_of(goal) == (":", 2):
        return Var()
    if type(goal) is Var:
        return _VariableCall(goal, len(extra))
    return add_arguments(closure, extra)


def _goals_of(goal: Any) -> Iterator[tuple[Any, bool]]:
    """The goals that a meta-call runs, each with whether all its arguments are known."""
    if goal[0] == "call":
        yield _applied(goal[1], goal[2:]), True
    elif goal[0] == ">>":
        yield _lambda_body(goal), True
    elif goal[0] == "phrase":
        yield _grammar_body(goal), True
    elif goal[0] == "apply":
        extra, end = split_list(goal[2])
        yield _applied(goal[1], tuple(extra)) if type(end) is str and end == NIL else Var(), True
    elif goal[0] == "format":
        yield Var(), False
    elif item := _SEQUENCES.get(key_of(goal)):
        yield _applied(goal[item], _fresh(3)), False
        for body in goal[1:item] + goal[item + 1 : -3]:
            yield _grammar_body(("phrase", body, *_fresh(2))), False
    else:
        for position, gained in reversed(META_CALLS[key_of(goal)].items()):
            yield _applied(goal[position], _fresh(gained)), not gained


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
        return Var()  # no parameter: it may come to hold a grammar body, which is not a closure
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
    others = _fresh(count - lists)
    later = _fresh(len(others))
    if name == "foldl":
        firsts += (others[0], later[0])
        later = (later[0], others[1])
    return (name, closure, *cells, *others), _applied(closure, firsts), (name, closure, *tails, *later)
