"""When a call is left to a lemma, and is not searched for a loop.

A circular answer is the better one, so a goal that might close a loop runs as usual. But some plainly never
do:

    count(N, [N|T]) :- M is N + 1, count(M, T).         safe(N) :- N >= 0, M is N + 2, safe(M).

So the outermost call of a recursion that may grow first has a *trial*. A producer rests if its trial shows
that it will not repeat and has a lemma. A ground goal succeeds if a lemma proves it. Either result is true,
so a trial only chooses between two ways to it. A producer that is not chosen here may yet rest when the
query's lazy strategy has its turn (``strategies.py``).
"""

from __future__ import annotations

from contextlib import closing
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from ...errors import CoreplError, LimitReached, PrologError, lacks_input
from ...program.callgraph import call_graph
from ...program.database import Predicate, Program
from ...program.goals import unqualified
from ...program.kinds import kind_of
from ...program.purity import natures_of
from ...program.sizes.recursion import growth, never_repeats
from ...program.ways import solved_ways
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.spines import spine_end
from ...terms.walk import copy, is_cyclic, unbound_in
from ..clauses.control import CALL
from ..core.frames import Call, Frame, Run
from ..loops.assumptions import count_loop
from ..loops.descent import DESCENT_BUDGET
from .outgrowing import TRIAL_FRAMES, outgrows
from .producers import Producer, feeds_itself, is_call, producer_of
from .stepping import all_cells

if TYPE_CHECKING:
    from .machine import LazyMachine

WASTED_SHARE = 8  # a predicate's trials that come to nothing may take one part in this many of the steps
FREE_TRIALS = 16  # and the cost of so many failed lemmas besides
FAILED_LEMMA_COST = 4_000  # steps
TRIAL_COST = 1_000
FIRST_CELLS = 64  # that a source must make without ending, before a lemma is sought


def with_trials(program: Program, call: Call, run: Run) -> Run:
    """How a call from outside runs, given how it would with no lemmas."""
    predicate = call.predicate
    if predicate.in_library:
        return run
    if _may_need_a_lemma(program, predicate):
        run = partial(_call_check, call, run)
    producer = producer_of(program, predicate)
    if producer is None:
        return partial(_call_network, run) if _ties_a_knot(program, predicate) else run
    may_grow = bool(growth(program, predicate.key)) or (_is_plain(program, producer) and not producer.endings)
    return partial(_call_producer, producer, may_grow, run) if may_grow or producer.streams[1:] else run


def _may_need_a_lemma(program: Program, predicate: Predicate) -> bool:
    """An undeclared recursion on numbers is taken for ordinary Prolog."""
    kind = kind_of(program, predicate.key)
    found = growth(program, predicate.key) if kind.name == "coinductive" else frozenset()
    return "built" in found or (bool(found) and kind.declared)


def _call_check(call: Call, run: Run, m: LazyMachine, frame: Frame) -> Frame | None:
    _, goal, rest = frame
    lazy, key, descent = m.lazy, call.predicate.key, call.looping and call.looping.descent
    if not (lazy.prover and m.loop_rule) or m.ancestor.depth or m.is_deciding or unbound_in(m, [goal]):
        return run(m, frame)
    if (descent and descent.ends(m, goal, DESCENT_BUDGET)) or not _can_afford(m, key):
        return run(m, frame)
    if (lemma := lazy.prover.growing(m.program, goal, m.settings.verdict_work)) is None:
        lazy.wasted[key] = lazy.wasted.get(key, 0) + FAILED_LEMMA_COST
        return run(m, frame)
    m.assign(lazy, "lemmas", (*lazy.lemmas, lemma))
    m.log_exit(("$rests", goal))
    count_loop(m, frozenset([key]))
    return rest


def _call_producer(
    producer: Producer, may_grow: bool, run: Run, m: LazyMachine, frame: Frame
) -> Frame | None:
    goal, parent = frame[1], m.ancestor
    if not _may_begin(m) or (parent.depth and key_of(parent.whole) in producer.component):
        return run(m, frame)
    if may_grow and producer.endings and is_source(m, producer, goal):
        if _passes_trial(m, producer, goal):
            m.lazy.begin()
            m.lazy.put_off(producer, goal)
            return frame[2]
    elif ((may_grow and not producer.endings) or feeds_itself(goal)) and _passes_trial(m, producer, goal):
        m.lazy.begin()
        return frame
    return run(m, frame)


def _call_network(run: Run, m: LazyMachine, frame: Frame) -> Frame | None:
    if _may_begin(m) and _passes_trial(m, None, frame[1]):
        m.lazy.begin()
        return frame
    return run(m, frame)


def _may_begin(m: LazyMachine) -> bool:
    return m.lazy.prover is not None and m.lazy.start is None and m.settings.mode == "cos"


def is_source(m: LazyMachine, producer: Producer, goal: Any) -> bool:
    """Whether the goal reads no stream, so that only its own tests can end it."""
    ends = [deref(goal[position]) for position in producer.streams]
    return all(type(end) is Var and not m.lazy.resting_on(end) for end in ends)


def never_ends(m: LazyMachine, producer: Producer, goal: Any) -> bool:
    """Whether a source that has a clause to end by is proved not to. It is asked once others rest."""
    key = producer.predicate.key
    may_grow = not producer.predicate.in_library and growth(m.program, key)
    return bool(may_grow and m.lazy.prover) and _passes_trial(m, producer, goal)


def _can_afford(m: LazyMachine, key: Key) -> bool:
    lazy = m.lazy
    if lazy.tries_all or lazy.wasted.get(key, 0) <= FREE_TRIALS * FAILED_LEMMA_COST + m.steps // WASTED_SHARE:
        return True
    lazy.passed_over = True
    return False


def _passes_trial(m: LazyMachine, producer: Producer | None, goal: Any) -> bool:
    key = key_of(goal)
    if m.is_deciding or not _can_afford(m, key) or (type(goal) is tuple and not unbound_in(m, [goal])):
        return False
    with closing(_new_machine(m, may_loop=False)) as trial:
        try:
            passes = _trial(m, trial, producer, copy(goal))
        except CoreplError:
            passes = False
        m.overhead += trial.steps
        if not passes:
            m.lazy.wasted[key] = m.lazy.wasted.get(key, 0) + TRIAL_COST + trial.steps
    return passes


def _trial(m: LazyMachine, trial: LazyMachine, producer: Producer | None, goal: Any) -> bool:
    """Let a copy of the goal rest on a machine of its own, and see how its streams go on."""
    key, original = key_of(goal), copy(goal)
    trial.lazy.begin()
    if producer and producer.endings and is_source(trial, producer, goal):
        trial.lazy.rest(producer, goal, is_new=True)
        outputs = [goal[position] for position in producer.streams]
        started = trial.apart(partial(all_cells, outputs, FIRST_CELLS), "bindings", TRIAL_FRAMES)
    else:
        started = trial.apart(
            lambda rest: (trial.procedure(key, False), goal, rest), "bindings", TRIAL_FRAMES
        )
    if not started or not trial.lazy.all():
        return False
    cannot_loop = producer and _cannot_loop(m.program, producer) and not is_cyclic(original)
    is_clear = m.lazy.start or cannot_loop or outgrows(trial, original)
    if not (is_clear or m.effects) or not trial.lazy.all() or trial.lazy.unproved() is not None:
        return False
    return bool(is_clear) or _has_no_circular_answer(m, original)


def _has_no_circular_answer(m: LazyMachine, goal: Term) -> bool:
    """After a side effect no other strategy has a turn, so the usual search is tried here, to its limit."""
    with closing(_new_machine(m, may_loop=True)) as search:
        search.lazy.prover = None
        try:
            next(search.solve(lambda rest: (CALL, ("call", goal), rest)), None)
        except LimitReached as limit:
            return limit.limit != "timeout"
        except PrologError as error:
            return lacks_input(error)
    return False


def _new_machine(m: LazyMachine, may_loop: bool) -> LazyMachine:
    other = type(m)(m.program, m.settings, m.console, may_loop=may_loop)
    other.lazy.prover, other.may_be_circular = m.lazy.prover, m.may_be_circular
    return other


def _cannot_loop(program: Program, producer: Producer) -> bool:
    """A count may yet end in another producer, as ``down(0, X) :- zeros(X)`` does, and that one may loop."""
    graph, key = call_graph(program), producer.predicate.key
    if not (_is_plain(program, producer) or never_repeats(program, key)):
        return False
    others = map(program.predicate, set(graph.reachable([key])) - producer.component)
    return not (producer.endings and any(producer_of(program, each) for each in others))


def _is_plain(program: Program, producer: Producer) -> bool:
    return all(kind_of(program, key).name == "plain" for key in producer.component)


def _ties_a_knot(program: Program, predicate: Predicate) -> bool:
    """Whether it feeds a producer with cells of a stream that a later producer is to write."""
    if predicate.dynamic or predicate.size != 1 or call_graph(program).is_recursive(predicate.key):
        return False
    for _, goals in islice(solved_ways(predicate.clauses[0]), 1):
        read: list[Any] = []
        for goal in filter(is_call, map(unqualified, goals)):
            callee = program.find(key_of(goal))
            if goal[0] == "maplist" or (callee and producer_of(program, callee)):
                read += [spine_end(part) for part in goal[1:] if type(part) is tuple]
                if any(type(part) is Var and part in read for part in goal[1:]):
                    return natures_of(program, predicate.key).isdisjoint(("effect", "output"))
    return False
