"""freeze/2, when/2 and dif/2. Each parks its own goal, and waking it is calling it again."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...errors import domain_error, instantiation_error
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.walk import is_cyclic, variables
from ..clauses.resolution import apply
from ..control import CALL, CONTROL, Bridge
from ..frames import NOTE, Frame, Procedure, aside
from .parking import Waiter

if TYPE_CHECKING:
    from ..machine import Machine

_A, _B = Var(), Var()
_READY = {name: Bridge((name, _A, _B), ("call", _B)) for name in ("freeze", "when")}


class Coroutine(Waiter):
    __slots__ = ("condition",)
    condition: Any  # what is left of the condition of when/2

    def wake(self, m: Machine, rest: Frame) -> Frame:
        return (_RESUME, self, rest)

    def park_copy(self, m: Machine, goal: Any) -> None:
        _WAITS[goal[0]](m, goal, goal[1])


def _park(m: Machine, goal: Term, watched: list[Var], condition: Any = None) -> None:
    waiter = Coroutine()
    waiter.goal, waiter.condition = goal, condition
    m.waiting.park(waiter, dict.fromkeys(watched))
    if m.lazy.start and any(map(m.lazy.resting_on, watched)):
        m.lazy.need_lemma()


def unifier(m: Machine, left: Term, right: Term, check: bool = False) -> list[tuple[Var, Any]] | None:
    """The bindings that would unify two terms, or None."""
    mark = len(m.trail)
    try:
        unified = m.unify_with(left, right, check)
        return [(entry, entry.ref) for entry in m.trail[mark:] if type(entry) is Var] if unified else None
    finally:
        m.undo(mark)


def _deciding(bindings: list[tuple[Var, Any]]) -> list[Var]:
    """The variables whose binding may make two terms identical, or stop them unifying."""
    return [part for pair in bindings for part in pair if type(part) is Var]


def _freeze(m: Machine, goal: Any, condition: Term) -> bool | None:
    """Each of these three parks the goal and returns None, or says whether it may go on now."""
    variable = deref(goal[1])
    if type(variable) is not Var:
        return True
    _park(m, goal, [variable])
    return None


def _dif(m: Machine, goal: Any, condition: Term) -> bool | None:
    bindings = unifier(m, goal[1], goal[2])  # with no occurs check, since a loop may yet close a cycle
    if not bindings:
        return bindings is None
    sides = bindings[0] if len(bindings) == 1 else [("f", *side) for side in zip(*bindings, strict=True)]
    _park(m, ("dif", *sides), _deciding(bindings))
    return None


def _when(m: Machine, goal: Any, condition: Term) -> bool | None:
    watched: list[Var] = []
    left = _unmet(m, condition, watched)
    if left is None:
        return True
    _park(m, goal, watched, left)
    return None


def _unmet(m: Machine, condition: Any, watched: list[Var]) -> Any:
    """What is left of a condition, or None if it holds. ``watched`` gets the variables to wait on."""
    condition = deref(condition)
    name, first = condition[0], deref(condition[1])
    if name == ",":
        left = _unmet(m, first, watched)
        return _unmet(m, condition[2], watched) if left is None else (",", left, condition[2])
    if name == ";":
        mine: list[Var] = []
        sides = [_unmet(m, side, mine) for side in condition[1:]]
        if any(side is None for side in sides):
            return None
        watched += mine
        return (";", *sides)
    if name == "?=":
        bindings = unifier(m, first, condition[2])
        watched += _deciding(bindings or [])
        return condition if bindings else None
    if name == "nonvar":
        watched += [first] if type(first) is Var else []
        return condition if type(first) is Var else None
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
    parts = [condition]
    for part in map(deref, parts):
        if type(part) is Var:
            raise instantiation_error()
        key = key_of(part)
        if key in ((",", 2), (";", 2)) and (len(parts) != 101 or not is_cyclic(condition)):
            parts += part[1:]
        elif key not in (("nonvar", 1), ("ground", 1), ("?=", 2)):
            raise domain_error("when_condition", part)


_WAITS: dict[str, Callable[[Machine, Any, Term], bool | None]] = {
    "freeze": _freeze,
    "when": _when,
    "dif": _dif,
}


def _call(m: Machine, frame: Frame) -> Frame | None:
    _, goal, rest = frame
    if goal[0] == "when":
        _check_condition(goal[1])
    ready = _WAITS[goal[0]](m, goal, goal[1])
    m.builtin_calls += 1
    if m.tracer:
        m.tracer.emit("fail" if ready is False else "built-in", goal, detail="waits" if ready is None else "")
    if ready and goal[0] in _READY:
        return apply(m, _READY[goal[0]], goal, rest)
    return None if ready is False else (NOTE, goal, rest)


@Procedure
def _RESUME(m: Machine, frame: Frame) -> Frame | None:
    _, waiter, rest = frame
    goal = waiter.goal
    ready = _WAITS[goal[0]](m, goal, waiter.condition)
    if ready and goal[0] in _READY:
        m.waiting.note_woken()
        return (CALL, ("call", goal[2]), aside(m, rest))
    if ready is False and m.tracer:
        m.tracer.emit("fail", goal, detail="woken")
    return None if ready is False else rest


COROUTINES: tuple[Key, ...] = tuple((name, 2) for name in _WAITS)
CONTROL.update(dict.fromkeys(COROUTINES, _call))
