"""Time, and ``halt``."""

from __future__ import annotations

import time
from collections.abc import Callable

from ...engine.machine import Machine
from ...errors import Halt
from ...program.registry import builtin
from ...terms.core import Term, make_list
from ..arguments import atom, integer, one_of
from ..arithmetic.evaluation import apply, evaluate
from ..database.global_state import per_program

_STARTED = time.monotonic()
_CLOCKS: dict[str, Callable[[], float]] = {
    "runtime": lambda: 1000 * time.process_time(),
    "walltime": lambda: 1000 * (time.monotonic() - _STARTED),
    "real_time": time.time,
}


@builtin("halt", 0, "effect", iso=True)
@builtin("halt", 1, "effect", iso=True)
def halt(m: Machine, status: Term = 0) -> bool:
    raise Halt(integer(status) % 256)


@builtin("get_time", 1, "effect")
def get_time(m: Machine, seconds: Term) -> bool:
    return m.unify(seconds, time.time())


@builtin("sleep", 1, "effect")
def sleep(m: Machine, seconds: Term) -> bool:
    end = time.monotonic() + apply("float", evaluate(seconds))
    while (left := end - time.monotonic()) > 0:
        m.check_limits()
        time.sleep(min(left, 0.05))
    return True


@builtin("statistics", 2, "effect")
def statistics(m: Machine, key: Term, value: Term) -> bool:
    """A clock gives its reading, and the change since it was last asked for."""
    name = atom(key)
    if name in ("cputime", "process_cputime"):
        return m.unify(value, time.process_time())
    if name == "inferences":
        return m.unify(value, m.inferences)
    now = int(_CLOCKS[one_of(name, _CLOCKS, "key")]())
    clocks = per_program(m, "clocks")
    before, clocks[name] = clocks.get(name, 0), now
    return m.unify(value, make_list([now, now - before]))


@builtin("garbage_collect", 0)
def garbage_collect(m: Machine) -> bool:
    """Memory is freed as it falls out of use, so there is nothing to do."""
    return True
