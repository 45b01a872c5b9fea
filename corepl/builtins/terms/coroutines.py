"""freeze/2, when/2 and dif/2, as clients of the engine's store."""

from __future__ import annotations

from typing import Any

from ...engine.store.clients import Client, Wait, add_client
from ...engine.store.machine import StoreMachine
from ...errors import domain_error, instantiation_error
from ...syntax.shapes import is_binary
from ...terms.core import Term, Var, deref, key_of
from ...terms.nesting import Nested, run_nested
from ...terms.walk import variables


def _freeze(m: StoreMachine, goal: Any, state: None) -> bool | Wait:
    variable = deref(goal[1])
    return Wait(goal, [variable]) if type(variable) is Var else True


def _dif(m: StoreMachine, goal: Any, state: None) -> bool | Wait:
    bindings = m.unifier(goal[1], goal[2])  # with no occurs check, since a loop may yet close a cycle
    if not bindings:
        return bindings is None
    sides = bindings[0] if len(bindings) == 1 else [("f", *side) for side in zip(*bindings, strict=True)]
    return Wait(("dif", *sides), _deciding(bindings))


def _deciding(bindings: list[tuple[Var, Any]]) -> list[Var]:
    """The variables whose binding may make two terms identical, or stop them unifying."""
    return [part for pair in bindings for part in pair if type(part) is Var]


def _when(m: StoreMachine, goal: Any, condition: Any) -> bool | Wait:
    """Its state is what is left of the condition."""
    if condition is None:
        _check_condition(condition := goal[1])
    watched: list[Var] = []
    left = run_nested(_unmet(m, condition, watched))
    return left is None or Wait(goal, watched, left)


def _unmet(m: StoreMachine, condition: Any, watched: list[Var]) -> Nested:
    """What is left of a condition, or None if it holds. ``watched`` gets the variables to wait on."""
    while is_binary(condition := deref(condition), ","):
        first, later = deref(condition[1]), condition[2]
        if is_binary(first, ","):  # nested to the right, the next wake-up finds its place at once
            condition = (",", first[1], (",", first[2], later))
        elif (left := (yield _unmet(m, first, watched))) is not None:
            return (",", left, later)
        else:
            condition = later
    if not is_binary(condition, ";"):
        return _unmet_test(m, condition, watched)
    before, sides = len(watched), []
    for side in condition[1:]:
        sides.append((yield _unmet(m, side, watched)))
        if sides[-1] is None:
            del watched[before:]
            return None
    return (";", *sides)


def _unmet_test(m: StoreMachine, test: Any, watched: list[Var]) -> Any:
    name, first = test[0], deref(test[1])
    if name == "?=":
        bindings = m.unifier(first, test[2])
        watched += _deciding(bindings or [])
        return test if bindings else None
    if name == "nonvar":
        watched += [first] if type(first) is Var else []
        return test if type(first) is Var else None
    chain = first if name == "$ground" else ("", first, "")  # the parts not yet seen to be ground
    while type(chain) is tuple:
        _, part, chain = chain
        found = variables(part)
        for variable in reversed(found):
            chain = ("", variable, chain)
        if found:
            watched.append(found[0])
            return ("$ground", chain)
    return None


def _check_condition(condition: Term) -> None:
    """Its tests may hold circular terms, but its connectives may not be circular themselves."""
    inside: set[int] = set()

    def check(part: Any) -> Nested:
        if type(part) is Var:
            raise instantiation_error()
        if is_binary(part, ",", ";") and id(part) not in inside:
            inside.add(id(part))
            yield check(deref(part[1]))
            yield check(deref(part[2]))
            inside.remove(id(part))
        elif key_of(part) not in (("nonvar", 1), ("ground", 1), ("?=", 2)):
            raise domain_error("when_condition", part)

    run_nested(check(deref(condition)))


add_client(("freeze", 2), Client(_freeze, runs=2, reads="root"))
add_client(("when", 2), Client(_when, runs=2))
add_client(("dif", 2), Client(_dif, reads="difference", is_symmetric=True))
