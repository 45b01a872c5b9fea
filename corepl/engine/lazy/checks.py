"""Checks: resting goals with no output, whose streams other goals make.

A goal such as ``bisim(A,B)`` is called as one. A producer becomes one when its output is unified with
another's. Checks are settled before anything relies on them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...errors import LimitReached, PrologError
from ...terms.core import Term, deref, key_of
from ...terms.spines import first_cells, spine, spine_end
from ...terms.walk import variables
from ..core.frames import Frame, Procedure
from .agreeing import FIRST_ROUNDS, agreement, are_equal, makers_of, patience, upstream
from .doubts import unagreed
from .stepping import all_cells, step, with_fresh_outputs

if TYPE_CHECKING:
    from .machine import LazyMachine
    from .resting import Resting

FIRST_CHASE = 64  # bindings of open tails, before one is looked at


def settle_checks(m: LazyMachine) -> bool:
    """Drop the checks that are proved. False if one fails."""
    lazy = m.lazy
    if not lazy.left_checks or lazy.step or lazy.doubt or lazy.checked == lazy.claim:
        return True
    checks = [] if lazy.sharing.still_loose() else [each for each in lazy.all() if not each.outputs]
    if any(_agreed_cells(m, check, 2**FIRST_ROUNDS) is None for check in checks):
        return False
    if checks and lazy.unproved():  # the producers' own lemma covers a check that any stream of a type meets
        for check in [each for each in checks if not _discharge(m, each)]:
            if (count := _agreed_cells(m, check, patience(m))) is None:
                return False
            if not lazy.unproved(lazy.goals_of(makers_of(m, check.goal))):
                m.assign(lazy, "unagreed", lazy.unagreed or unagreed(_culprit(check), count, m.settings))
    m.assign(lazy, "checked", lazy.claim)
    return True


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
    streams = [check.goal[at] for at in producer.streams]
    if lemma and not (len(streams) == 2 and _merge(m, *streams)):
        m.assign(lazy, "agreements", (*agreements, lemma))
    return True


def _makes_its_stream(m: LazyMachine, check: Resting) -> bool:
    outputs = check.made or check.producer.streams[-1:]
    own = with_fresh_outputs(check.goal, outputs)
    maker = m.lazy.park(check.producer, own, outputs)
    holds = are_equal(m, *[("", *[goal[at] for at in outputs]) for goal in (own, check.goal)])
    m.store.take(maker)
    return holds


def _merge(m: LazyMachine, first: Term, second: Term) -> bool:
    """Whether two streams are proved equal. Then one producer makes both, if the other is free to go."""
    count = max(len(spine(stream)[0]) for stream in (first, second))
    m.apart(lambda rest: all_cells([first, second], count, rest), "bindings", patience(m))
    if not are_equal(m, second, first):
        return False
    for pair in m.unifier(second, first) or ():
        for tail, kept in (pair, pair[::-1]):
            maker = m.lazy.resting_on(tail)
            is_alone = maker and maker.variables == (tail,) and m.store.parked[tail] == (maker,)
            if maker and is_alone and tail not in upstream(kept, m.lazy.resting_on):
                m.store.take(maker)
                m.unify_with(tail, kept, False)
                break
    return True


def _agreed_cells(m: LazyMachine, check: Resting, rounds: int) -> int | None:
    """Run a check for a while, and undo that. The cells that it has passed, or None if it fails."""
    lazy, passed, older = m.lazy, [0], m.store.parkings
    stream = check.goal[check.producer.streams[-1]]

    @Procedure
    def go_on(m: LazyMachine, frame: Frame) -> Frame:
        _, done, rest = frame
        checks = [each for each in lazy.all() if not each.outputs and (each.number > older or each is check)]
        if checks and not done & (done - 1):
            ahead = checks[0].goal[checks[0].producer.streams[-1]]
            passed[0] = max(passed[0], len(spine(stream)[0]) - len(spine(ahead)[0]))
        rest = (go_on, done + 1, rest) if checks and done < rounds else rest
        for each in reversed(checks if done < rounds else []):
            rest = step(m, each, rest)
        return rest

    chose = lazy.chose
    try:
        found = m.apart(lambda rest: (go_on, 0, rest), frames=min(patience(m), 100 * rounds))
        return None if found is False and not lazy.doubt else passed[0]
    except LimitReached as limit:
        if limit.limit != "lemma":
            raise
        return passed[0]
    except PrologError:  # it may belong to a producer, which was called elsewhere
        return passed[0]
    finally:
        lazy.doubt, lazy.chose = None, chose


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
