"""``print_message/2`` and ``debug/3``, which write to standard error."""

from __future__ import annotations

from typing import Any

from ...engine.machine import Machine
from ...program.registry import builtin
from ...syntax.shapes import has_functor
from ...terms.core import Term, deref
from ...terms.rational import variant_key
from ...terms.unify import subsumes
from ...terms.walk import copy
from ..arguments import bound, is_atom
from ..database.global_state import per_program
from .formatting import formatted
from .streams import streams

_MESSAGE_PREFIXES = {"error": "error: ", "warning": "warning: ", "informational": "% "}


@builtin("print_message", 2, "output")
def print_message(m: Machine, kind: Term, message: Term) -> bool:
    if not is_atom(kind, "silent"):
        prefix = _MESSAGE_PREFIXES.get(kind, "") if type(kind) is str else ""
        streams(m).user_error.write(f"{prefix}{_message_text(m, bound(message))}\n")
    return True


def _message_text(m: Machine, message: Any) -> str:
    from ..error_messages import describe_error, shorten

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
