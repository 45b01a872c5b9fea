"""The control predicates that need the machine's stacks: call/N, catch/3 and throw/1."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import PrologError, instantiation_error, representation_error, resource_error, type_error
from ...program.clause import Clause
from ...program.goals import CONNECTIVES, add_arguments, extend, unqualified
from ...program.registry import PROTECTED
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.effort import spend
from ...terms.walk import is_cyclic
from ..core.frames import CATCHER, FAIL, Choice, Frame, Procedure, Run
from .resolution import apply

if TYPE_CHECKING:
    from ..core.machine import BaseMachine

MAX_GOALS = 200_000  # in one term given to call/1
MAX_SKELETONS = 10_000


class Bridge(Clause):
    """A clause that the engine makes so that a meta-call is one more resolution step in the proof."""

    __slots__ = ()


def _call(m: BaseMachine, frame: Frame) -> Frame | None:
    _, goal, rest = frame
    return apply(m, bridge_for(m.program.state, goal), goal, rest)


CALL = Procedure(_call)


def bridge_for(state: dict[str, Any], call: Any) -> Bridge:
    """``call((p(A),q(B))) :- p(A), q(B)``: the clause for a goal's skeleton, whatever its arguments."""
    shape = _shape(call[1])
    bridges = state.setdefault("bridges", {})
    bridge = bridges.get((shape, len(call)))
    if bridge is None:
        if len(bridges) > MAX_SKELETONS:
            bridges.clear()
        skeleton, extra = _skeleton(shape), tuple(Var() for _ in call[2:])
        body = add_arguments(skeleton, extra)
        if extra and key_of(unqualified(body)) in CONNECTIVES:  # the arguments are part of its skeleton
            body = ("call", body)
        bridge = bridges[shape, len(call)] = Bridge(("call", skeleton, *extra), body)
    return bridge


def _shape(goal: Term) -> tuple[Any, ...]:
    """The connectives and predicates of a goal in preorder. None is a variable; a str, a module."""
    shape: list[Any] = []
    stack = [goal]
    while stack:
        part = deref(stack.pop())
        if type(part) is Var:
            if all(type(entry) is str for entry in shape):
                raise instantiation_error()
            shape.append(None)
        elif type(part) is not tuple and type(part) is not str:
            raise type_error("callable", goal)
        elif (key := key_of(part)) == (":", 2):
            module = deref(part[1])
            if type(module) is str:
                shape.append(module)
                stack.append(part[2])
            elif all(type(entry) is str for entry in shape):
                raise instantiation_error() if type(module) is Var else type_error("module", module)
            else:
                shape.append(key)
        else:
            shape.append(key)
            if key in CONNECTIVES:
                stack += part[:0:-1]
        if len(shape) > MAX_GOALS:
            raise representation_error("acyclic_term") if is_cyclic(goal) else resource_error("goal_size")
    spend(6 * len(shape))
    return tuple(shape)


def _skeleton(shape: tuple[Any, ...]) -> Any:
    stack: list[Any] = []
    for entry in reversed(shape):
        if entry is None:
            stack.append(Var())
        elif type(entry) is str:
            stack.append((":", entry, stack.pop()))
        else:
            parts = [stack.pop() if entry in CONNECTIVES else Var() for _ in range(entry[1])]
            stack.append(extend(entry[0], tuple(parts)))
    return stack[0]


def _qualified(m: BaseMachine, frame: Frame) -> Frame:
    """``Module:Goal`` where the module was a variable when the clause was read."""
    m.log.append(_VIA_MODULE)
    return (CALL, ("call", frame[1]), frame[2])


_A, _B, _C = Var(), Var(), Var()
_VIA_MODULE = Bridge((":", _A, _B), ("call", (":", _A, _B)))
_VIA_CATCH = Bridge(("catch", _A, _B, _C), ("call", _A))


class Catch(NamedTuple):
    """The data of a catch/3's choice point."""

    goal: Any
    left: Var  # bound while the goal has exited, since the catcher is not in force then


def catch_of(choice: Choice) -> Catch | None:
    procedure, data, _ = choice[0]
    return data if procedure is CATCHER else None


def _catch(m: BaseMachine, frame: Frame) -> Frame:
    _, goal, rest = frame
    left = Var()
    m.push((CATCHER, Catch(goal, left), rest))
    m.log.append(_VIA_CATCH)
    return (CALL, ("call", goal[1]), (LEAVE_CATCH, (left, len(m.choices)), rest))


@Procedure
def LEAVE_CATCH(m: BaseMachine, frame: Frame) -> Frame:
    left, height = frame[1]
    if len(m.choices) == height:
        m.choices.pop()
    else:
        m.unify(left, "true")
    return frame[2]


def catches(choice: Choice) -> bool:
    """Whether it belongs to a catch/3 that is in force."""
    return (catch := catch_of(choice)) is not None and catch.left.ref is None


def _throw(m: BaseMachine, frame: Frame) -> None:
    ball = deref(frame[1][1])
    raise instantiation_error() if type(ball) is Var else PrologError(ball)


CONTROL: dict[Key, Run] = {
    **{("call", arity): _call for arity in range(1, 12)},
    (":", 2): _qualified,
    ("catch", 3): _catch,
    ("throw", 1): _throw,
    ("fail", 0): FAIL.run,
    ("false", 0): FAIL.run,
}
PROTECTED.update(CONTROL, {("=", 2)})
