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

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from math import inf
from typing import TYPE_CHECKING, Any

from ...errors import CoreplError, LimitReached, PrologError, lacks_input
from ...program.callgraph import call_graph
from ...program.database import Predicate, Program
from ...program.goals import unqualified
from ...program.kinds import BUILDER, ENDLESS, is_declared_to_loop, kind_of
from ...program.purity import natures_of
from ...program.sizes.growth import growth
from ...program.sizes.recursion import never_repeats
from ...program.ways import solved_ways
from ...terms.core import Key, Term, Var, deref, key_of
from ...terms.spines import spine_end
from ...terms.walk import copy, is_cyclic, unbound_in
from ..clauses.control import CALL
from ..core.frames import Call, Frame, Run
from ..core.machine import WouldHaveEffect
from ..loops.assumptions import count_loop
from ..loops.descent import DESCENT_BUDGET
from .agreeing import Check, agreement
from .outgrowing import TRIAL_FRAMES, outgrows
from .producers import Producer, feeds_itself, is_call, producer_of

if TYPE_CHECKING:
    from .machine import LazyMachine

ALWAYS_TRIED = 16  # calls of a predicate in a row; after so many trials in vain, ever fewer have one
STEPS_PER_MISS = 100  # a trial that is long counts as several
SHORT_SEARCH = {"steps": 300_000, "depth": 400}  # for a loop, which comes before the search for a lemma
LONGEST_PREFIX = 32  # cells of a source's output that a call may ask for, and still have its trial at once


def with_trials(program: Program, call: Call, run: Run) -> Run:
    """How a call from outside runs, given how it would with no lemmas."""
    predicate = call.predicate
    if predicate.in_library:
        return run
    producer = producer_of(program, predicate)
    if producer is None and is_declared_to_loop(program, predicate.key):
        run = partial(_call_on_streams, run)
    if _may_need_a_lemma(program, predicate):
        run = partial(_call_check, call, run)
    if producer is None:
        return partial(_call_network, run) if _ties_a_knot(program, predicate) else run
    is_for_prolog = _is_plain(program, producer) or kind_of(program, predicate.key) is ENDLESS
    may_grow = bool(growth(program, predicate.key)) or (is_for_prolog and not producer.endings)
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
    if (descent and descent.ends(m, goal, DESCENT_BUDGET)) or not _is_due(m, key):
        return run(m, frame)
    if natures_of(m.program, key) & {"effect", "output"} or _is_soon_settled(m, goal):
        return run(m, frame)  # a loop that soon closes costs far less than the search for a lemma
    lemma = lazy.prover.growing(m.program, goal, m.settings.verdict_work)
    if lemma is None and is_declared_to_loop(m.program, key):
        lemma = _relation(m, goal)
    return run(m, frame) if lemma is None else _by_lemma(m, lemma, frame)


def _call_on_streams(run: Run, m: LazyMachine, frame: Frame) -> Frame | None:
    """A declared goal that walks endless streams closes no loop, though a relation may prove it."""
    lazy, goal = m.lazy, frame[1]
    if lazy.start is None or lazy.step or m.ancestor.depth or m.is_deciding:
        return run(m, frame)
    unbound = unbound_in(m, [goal])
    if (
        unbound
        and all(map(lazy.resting_on, unbound))
        and _is_due(m, key_of(goal))
        and (lemma := _relation(m, goal))
    ):
        return _by_lemma(m, lemma, frame)
    return run(m, frame)


def _relation(m: LazyMachine, goal: Term) -> Any:
    """It takes the place of the goal's search, so it must account for all the solutions of that."""
    lemma = agreement(m, Check(goal), goal)
    return lemma if lemma and lemma.is_general and lemma.is_sole else None


def _by_lemma(m: LazyMachine, lemma: Any, frame: Frame) -> Frame:
    _, goal, rest = frame
    del m.lazy.misses[key_of(goal)]
    m.assign(m.lazy, "lemmas", (*m.lazy.lemmas, lemma))
    m.log_exit(("$rests", goal))
    count_loop(m, frozenset([key_of(goal)]))
    return rest


def _call_producer(
    producer: Producer, may_grow: bool, run: Run, m: LazyMachine, frame: Frame
) -> Frame | None:
    goal, parent = frame[1], m.ancestor
    if not _may_begin(m) or (parent.depth and key_of(parent.whole) in producer.component):
        return run(m, frame)
    may_go_on = may_grow and (not producer.endings or _as_a_source(m, producer, goal))
    if not ((may_go_on or feeds_itself(goal)) and _passes_trial(m, producer, goal)):
        return run(m, frame)
    m.lazy.begin()
    if producer.endings and is_source(m, producer, goal) and m.lazy.put_off(producer, goal):
        return frame[2]  # calling it again would repeat the trial
    return frame  # it is called again, and now rests


def _as_a_source(m: LazyMachine, producer: Producer, goal: Any) -> Any:
    """The goal without the first cells that are asked of its streams, if it reads none. Otherwise None."""
    bare = list(goal)
    for position in producer.streams:
        end, cells = deref(goal[position]), 0
        while type(end) is tuple and cells < LONGEST_PREFIX:
            end, cells = end[-1], cells + 1
            while type(end) is Var and end.ref is not None:
                end = end.ref
        if type(end) is not Var:
            return None
        bare[position] = end
    return tuple(bare) if is_source(m, producer, bare) else None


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
    return bool(may_grow and m.lazy.prover) and not m.is_dry and _passes_trial(m, producer, goal)


def _is_due(m: LazyMachine, key: Key) -> bool:
    """Whether this call has a trial. One that goes without has it in the lazy strategy's last turn."""
    lazy = m.lazy
    count = lazy.misses[key] = lazy.misses.get(key, 0) + 1
    is_due = lazy.tries_all or count < ALWAYS_TRIED or not count & (count - 1)
    lazy.passed_over |= not is_due
    return is_due


def _passes_trial(m: LazyMachine, producer: Producer | None, goal: Any) -> bool:
    key = key_of(goal)
    if m.is_deciding or not _is_due(m, key) or (type(goal) is tuple and not unbound_in(m, [goal])):
        return False
    source = (
        _as_a_source(m, producer, goal) if producer and producer.endings and not feeds_itself(goal) else None
    )
    if source and not _is_searched_in_vain(m, goal, TRIAL_FRAMES):
        return False  # as with most such goals, which are ordinary Prolog
    with _new_machine(m, may_loop=False) as trial:
        try:
            if not _begins_to_rest(trial, producer if source else None, copy(source or goal)):
                return False
            cannot_loop = producer and _cannot_loop(m.program, producer) and not is_cyclic(goal)
            is_clear = m.lazy.start or cannot_loop or outgrows(trial, goal)
            if not is_clear and kind_of(m.program, key) in (ENDLESS, BUILDER):  # no long cycle is waited for
                if _is_soon_settled(m, goal):
                    return False
                is_clear = True
            if not (is_clear or m.effects) or not trial.lazy.all() or trial.lazy.unproved() is not None:
                return False
        except CoreplError:
            return False
        finally:
            m.overhead += trial.steps
    # After a side effect no other strategy has a turn, so the search for a circular answer is made here.
    if not (is_clear or _is_searched_in_vain(m, goal, inf)):
        return False
    del m.lazy.misses[key]
    return True


def _begins_to_rest(trial: LazyMachine, source: Producer | None, goal: Any) -> bool:
    """Call the goal with every producer resting. A source that has a clause to end by is made to rest."""
    trial.lazy.begin()
    if source:
        return trial.lazy.rest(source, goal, is_new=True)
    call = trial.procedure(key_of(goal), False)
    return bool(trial.apart(lambda rest: (call, goal, rest), "bindings", TRIAL_FRAMES) and trial.lazy.all())


def _is_soon_settled(m: LazyMachine, goal: Term) -> bool:
    return not _is_searched_in_vain(m, goal, SHORT_SEARCH["steps"], **SHORT_SEARCH)


def _is_searched_in_vain(m: LazyMachine, goal: Term, frames: float, **limits: Any) -> bool:
    """Whether the usual search neither finds an answer nor fails, within so many frames."""
    with _new_machine(m, may_loop=True, **limits) as search, _shown_copy(m, goal) as goal:
        search.turns.may_start_again = True  # so it ends at a limit, and does not go on as Prolog
        search.ancestry.may_let_go = not limits
        # A dry run turns to its tables at once, so it is used only where a closure might have an effect.
        search.lazy.prover, search.is_dry = None, call_graph(m.program).is_opaque(key_of(goal))
        try:
            return (
                search.apart(search.afresh(lambda _, end: (CALL, ("call", goal), end[2])), frames=frames)
                is None
            )
        except LimitReached as limit:
            return limit.limit != "timeout"
        except PrologError as error:
            return lacks_input(error)
        except WouldHaveEffect:  # by way of a closure
            return False
        finally:
            m.overhead += search.steps if frames < inf else 0  # a whole search has a limit of its own
            misses, key = m.lazy.misses, key_of(goal)
            misses[key] = max(misses[key], min(misses[key] + search.steps // STEPS_PER_MISS, ALWAYS_TRIED))


@contextmanager
def _shown_copy(m: LazyMachine, goal: Term) -> Iterator[Term]:
    """A copy, whose variables stand for the query's in a display of the search so far."""
    renaming: dict[Var, Any] = {}
    copied, shown = copy(goal, renaming), dict(m.shown)
    try:
        m.shown |= {
            name: renaming[end]
            for name in shown
            if type(end := deref(shown[name])) is Var and end in renaming
        }
        yield copied
    finally:
        m.shown |= shown


@contextmanager
def _new_machine(m: LazyMachine, may_loop: bool, **limits: Any) -> Iterator[LazyMachine]:
    other = type(m)(m.program, replace(m.settings, **limits), m.console, may_loop=may_loop)
    other.lazy.prover, other.may_be_circular = m.lazy.prover, m.may_be_circular
    with closing(other):
        yield other


def _cannot_loop(program: Program, producer: Producer) -> bool:
    """A count may yet end in another producer, as ``down(0, X) :- zeros(X)`` does, and that one may loop."""
    graph, key = call_graph(program), producer.predicate.key
    if not (_is_plain(program, producer) or never_repeats(program, key)):
        return False
    others = map(program.predicate, set(graph.reachable([key])) - producer.component)
    return not (producer.endings and any(producer_of(program, each) for each in others))


def _is_plain(program: Program, producer: Producer) -> bool:
    kinds = [kind_of(program, key) for key in producer.component]
    return all(kind.name == "plain" or kind is BUILDER for kind in kinds)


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
