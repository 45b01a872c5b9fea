"""Checks: resting goals with no output, whose streams other goals make.

A goal such as ``bisim(A,B)`` is called as one. A producer becomes one when its output is unified with
another's. Checks are settled before anything relies on them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import LimitReached, PrologError
from ...terms.core import Term, deref, key_of
from ...terms.spines import first_cells, spine, spine_end
from ...terms.walk import unbound_in, variables
from ..core.frames import Frame, Procedure
from .agreeing import (
    FIRST_ROUNDS,
    agreement,
    are_equal,
    is_enough,
    makers_of,
    merge,
    most_frames,
    patience,
    upstream,
)
from .doubts import unagreed
from .stepping import all_cells, step, with_fresh_outputs

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .resting import Resting

BRIEF_SHARE = 50  # of the frames for comparing, for a first look
EARLY_LOOKS = 16  # in one search, so that a loop over candidates does not prove each
FIRST_CHASE = 64  # bindings of open tails, before one is looked at


def settle_checks(m: LazyMachine) -> bool:
    """Drop the checks that are proved, and run the others for long. False if one fails."""
    lazy = m.lazy
    if not lazy.left_checks or lazy.step or lazy.checked == lazy.claim:
        return True
    if (unproved := _unproved_checks(m)) is None:
        return False
    for check in unproved:
        if (count := _agreed_cells(m, check, is_brief=False)) is None:
            return False
        if not lazy.unproved(lazy.goals_of(makers_of(m, check.goal))):
            m.assign(lazy, "unagreed", lazy.unagreed or unagreed(_culprit(check), count, m.settings))
    m.assign(lazy, "checked", lazy.claim)
    return True


def with_early_look(m: LazyMachine, rest: Frame) -> Frame:
    """After a goal has begun to rest. A check is easiest to prove before its streams are read far."""
    lazy = m.lazy
    if not lazy.left_checks or lazy.step or lazy.is_on_the_side or lazy.early_looks == EARLY_LOOKS:
        return rest
    lazy.early_looks += 1
    return (_EARLY_LOOK, None, rest)


@Procedure
def _EARLY_LOOK(m: LazyMachine, frame: Frame) -> Frame | None:
    """It is too early if a goal that the same unification has woken has yet to make its cell."""
    inputs = [each.goal[at] for each in m.lazy.all() for at in each.producer.streams]
    is_too_early = not all(map(m.lazy.resting_on, unbound_in(m, inputs)))
    return frame[2] if is_too_early or _unproved_checks(m) is not None else None


def _unproved_checks(m: LazyMachine) -> list[Resting] | None:
    """Those that are left when the proved ones are dropped. None if one fails in its first cells."""
    lazy = m.lazy
    if lazy.sharing.still_loose() or lazy.doubt:
        return []
    checks = [each for each in lazy.all() if not each.outputs]
    if any(_agreed_cells(m, check, is_brief=True) is None for check in checks):
        return None
    if not checks or not lazy.unproved():
        return []  # the producers' lemma covers a check that any stream of a type meets
    left = [each for each in checks if each in lazy.unprovable or not _discharge(m, each)]
    lazy.unprovable.update(left)
    return left


def _culprit(check: Resting) -> Any:
    return ("=", 2) if check.made else key_of(check.goal)


def _discharge(m: LazyMachine, check: Resting) -> bool:
    """A goal that was called on a given stream is proved as it was called. One that had been left to make the
    stream is proved to make that one, and without tests the two come to the same."""
    lazy, producer, agreements = m.lazy, check.producer, m.lazy.agreements
    lemma = None if check.made else agreement(m, check, check.goal)
    if not (lemma or ((check.made or not producer.tests) and _makes_its_stream(m, check))):
        return False
    m.store.take(check)
    if lemma and not lemma.is_sole:
        m.assign(lazy.counting, "has_lost_solutions", True)
    streams = [check.goal[at] for at in producer.streams]
    if lemma and not (len(streams) == 2 and _are_one(m, *streams)):
        m.assign(lazy, "agreements", (*agreements, lemma))
    return True


def _makes_its_stream(m: LazyMachine, check: Resting) -> bool:
    outputs = check.made or check.producer.streams[-1:]
    own = with_fresh_outputs(check.goal, outputs)
    maker = m.lazy.park(check.producer, own, outputs)
    holds = are_equal(m, *[("", *[goal[at] for at in outputs]) for goal in (own, check.goal)])
    m.store.take(maker)
    return holds


def _are_one(m: LazyMachine, first: Term, second: Term) -> bool:
    """A check on two streams is often that they are equal, and the answer is then shorter."""
    count = max(len(spine(stream)[0]) for stream in (first, second))
    m.apart(lambda rest: all_cells([first, second], count, rest), "bindings", patience(m))
    return merge(m, first, second)


def _agreed_cells(m: LazyMachine, check: Resting, is_brief: bool) -> int | None:
    """Run a check for a while, and undo that. The cells that it has passed, or None if it fails."""
    lazy, older, began, passed = m.lazy, m.store.parkings, m.frames_run, 0
    stream, goals = check.goal[check.producer.streams[-1]], [*makers_of(m, check.goal), check]

    @Procedure
    def go_on(m: LazyMachine, frame: Frame) -> Frame:
        nonlocal passed
        _, rounds, rest = frame
        checks = [each for each in lazy.all() if not each.outputs and (each.number > older or each is check)]
        if checks and not rounds & (rounds - 1):
            ahead = checks[0].goal[checks[0].producer.streams[-1]]
            passed = max(passed, len(spine(stream)[0]) - len(spine(ahead)[0]))
            if rounds == 2**FIRST_ROUNDS if is_brief else is_enough(m, goals, m.frames_run - began, passed):
                return rest
        rest = (go_on, rounds + 1, rest) if checks else rest
        for each in reversed(checks):
            rest = step(m, each, rest)
        return rest

    frames = patience(m) // BRIEF_SHARE if is_brief else 2 * most_frames(m, goals)
    with lazy.on_the_side():
        try:
            if m.apart(lambda rest: (go_on, 0, rest), frames=frames) is False and not lazy.doubt:
                return None
        except LimitReached as limit:
            if limit.limit != "lemma":
                raise
        except PrologError:  # it may be a producer's, which was called elsewhere
            pass
    return passed


def is_chasing(m: LazyMachine, ends: list[Any]) -> bool:
    """Whether a producer's output has been bound to a circular stream, or to one that keeps just ahead.

    Its steps would then wake it for ever. That is looked for ever more seldom, as the stream may be long.
    """
    lazy = m.lazy
    if lazy.step or ends[1:]:
        return False
    count = lazy.bindings = lazy.bindings + 1
    if count < FIRST_CHASE or count & (count - 1):
        return False
    end = spine_end(ends[0])
    is_endless = (type(end) is tuple and len(end) > 1) or lazy.resting_on(first_cells(ends[0], 16)[-1])
    return bool(is_endless) and all(map(lazy.resting_on, variables(ends[0])))


def rival_to_displace(m: LazyMachine, woken: Resting) -> Resting | None:
    """The other producer of the woken one's output, if it reads that output or is the simpler to check."""
    for tail in () if m.lazy.step else woken.variables:
        rival = m.lazy.resting_on(value := deref(tail))
        if rival and rival.variables == (value,):
            bound, tail.ref = tail.ref, None  # to tell the two streams apart again
            try:
                reads = tail in upstream(rival.goal, lambda v: woken if v is tail else m.lazy.resting_on(v))  # noqa: B023
            finally:
                tail.ref = bound
            return rival if reads or woken.outputs[1:] else None
    return None
