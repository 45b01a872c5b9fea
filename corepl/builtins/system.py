"""Time, messages and ``halt``."""

from __future__ import annotations

import time
from typing import Any

from ..engine.machine import Machine
from ..errors import Halt, domain_error
from ..program.registry import builtin
from ..syntax.shapes import has_functor
from ..terms.core import Term, deref, make_list
from ..terms.rational import variant_key
from ..terms.unify import subsumes
from ..terms.walk import copy
from .arguments import atom, bound, integer, is_atom
from .evaluation import apply, evaluate
from .formatting import formatted
from .state import per_program
from .streams import streams

_STARTED = time.monotonic()
_MESSAGE_PREFIXES = {"error": "error: ", "warning": "warning: ", "informational": "% "}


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
    """``runtime`` and ``walltime`` are milliseconds: in all, and since they were last asked for."""
    name = atom(key)
    if name in ("cputime", "process_cputime"):
        return m.unify(value, time.process_time())
    if name == "inferences":
        return m.unify(value, m.inferences)
    if name not in ("runtime", "walltime"):
        raise domain_error("key", name)
    now = round(1000 * (time.process_time() if name == "runtime" else time.monotonic() - _STARTED))
    clocks = per_program(m, "clocks")
    before, clocks[name] = clocks.get(name, 0), now
    return m.unify(value, make_list([now, now - before]))


@builtin("garbage_collect", 0)
def garbage_collect(m: Machine) -> bool:
    """Memory is freed as it falls out of use, so there is nothing to do."""
    return True


@builtin("print_message", 2, "output")
def print_message(m: Machine, kind: Term, message: Term) -> bool:
    if not is_atom(kind, "silent"):
        prefix = _MESSAGE_PREFIXES.get(kind, "") if type(kind) is str else ""
        streams(m).user_error.write(f"{prefix}{_message_text(m, bound(message))}\n")
    return True


def _message_text(m: Machine, message: Any) -> str:
    from .messages import describe_error, shorten

    if has_functor(message, "format", 2):
        return formatted(m, message[1], deref(message[2]))
    return (
        describe_error(message, m.program)
        if has_functor(message, "error", 2)
        else shorten(message, m.program)
    )


@builtin("debug", 1, "effect")
def debug_on(m: Machine, topic: Term) -> bool:
    per_program(m, "debug topics")[variant_key(topic)] = copy(topic)
    return True


@builtin("nodebug", 1, "effect")
def debug_off(m: Machine, topic: Term) -> bool:
    topics = per_program(m, "debug topics")
    for key in [key for key, known in topics.items() if subsumes(topic, known)]:
        del topics[key]
    return True


@builtin("debug", 3, "output")
def debug(m: Machine, topic: Term, template: Term, arguments: Term) -> bool:
    if any(subsumes(known, topic) for known in per_program(m, "debug topics").values()):
        print_message(m, "informational", ("format", template, arguments))
    return True
