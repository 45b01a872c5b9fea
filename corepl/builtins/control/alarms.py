"""The alarms behind call_with_time_limit/2 and call_with_inference_limit/3."""

from __future__ import annotations

import time
from math import inf

from ...engine.core.limits import Alarm
from ...engine.machine import Machine
from ...program.registry import builtin
from ...terms.core import Term
from ..arguments import natural
from ..arithmetic.evaluation import evaluate

OVERHEAD = 8  # the frames that call the goal and switch the alarm off


@builtin("$time_alarm", 1, "test")
def time_alarm(m: Machine, seconds: Term) -> bool:
    due = time.monotonic() + evaluate(seconds)
    m.limits.set_alarms(m, (*m.limits.alarms, Alarm("time_limit_exceeded", due, inf)))
    m.limits.ring(m)
    return True


@builtin("$alarm_ball", 1, "test")
def alarm_ball(m: Machine, ball: Term) -> bool:
    """A ball that no alarm around this one throws."""
    return m.unify(ball, ("$inference_limit", len(m.limits.alarms)))


@builtin("$inference_alarm", 2, "test")
def inference_alarm(m: Machine, count: Term, ball: Term) -> bool:
    due = m.frames_run + natural(count) + OVERHEAD
    m.limits.set_alarms(m, (*m.limits.alarms, Alarm(ball, inf, due)))
    return True


@builtin("$alarm_off", 0, "test")
def alarm_off(m: Machine) -> bool:
    """A goal that ends late, as after one long built-in, has still passed its limit."""
    m.limits.ring(m)
    m.limits.set_alarms(m, m.limits.alarms[:-1])
    return True


@builtin("$choices", 1, "test")
def choices(m: Machine, count: Term) -> bool:
    return m.unify(count, len(m.choices))
