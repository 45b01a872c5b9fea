"""The table of built-in predicates, which ``corepl.builtins`` fills and the solver reads."""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

from ..terms.core import Key, Term

Solutions: TypeAlias = Generator[bool, None, bool]
"""What a nondeterministic built-in returns.

It yields whether each attempt succeeded, as in ``yield m.unify(x, 1)``, and returns the outcome of
its last attempt, which leaves no choice point. The solver undoes the bindings between attempts.
"""

Nature: TypeAlias = Literal["logical", "test", "output", "effect", "guide"]
"""How a built-in stands to logic.

logical  a success stays true however its arguments are bound later; it raises an instantiation
         error where it lacks input (``is``, ``atom_length``, ``functor``)
test     the result depends on how far the arguments are bound (``var``, ``==``, ``sort``)
output   a side effect that binds nothing (``write``, ``nl``)
effect   any other side effect, or a look at state that can change (``assertz``, ``read``)
guide    binds nothing, and only steers library clauses that are true without it; proofs omit it
"""


@dataclass(frozen=True, slots=True)
class Builtin:
    key: Key
    function: Callable[..., Any]  # takes the machine, then the dereferenced arguments
    nature: Nature
    nondeterministic: bool


BUILTINS: dict[Key, Builtin] = {}

PROTECTED: set[Key] = set()
"""The predicates that a program may not define. It may replace any other built-in."""


LIBRARY: dict[Key, Callable[[], list[Term]]] = {}
"""The predicates written in Prolog, each with a function that reads its clauses when first needed."""


class _Draws(threading.local):
    count = 0
    on_draw: Callable[[], None] | None = None


DRAWS = _Draws()
"""How often arithmetic has read the random generator or the clock, which it does with no machine at hand."""


def nature_of(key: Key | None) -> Nature | None:
    """None for anything but a built-in."""
    return BUILTINS[key].nature if key in BUILTINS else None


def control(key: Key, nature: Nature) -> None:
    """Register a built-in that the engine runs itself."""
    BUILTINS[key] = Builtin(key, NotImplemented, nature, False)


F = TypeVar("F", bound=Callable[..., Any])


def builtin(name: str, arity: int, nature: Nature = "logical", *, iso: bool = False) -> Callable[[F], F]:
    """Register a function that returns a bool, or a generator function that returns ``Solutions``."""

    def register(function: F) -> F:
        is_generator = bool(function.__code__.co_flags & 0x20)
        BUILTINS[name, arity] = Builtin((name, arity), function, nature, is_generator)
        if iso:
            PROTECTED.add((name, arity))
        return function

    return register
